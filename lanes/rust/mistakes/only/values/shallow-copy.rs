//! Copies a container, and drops both.
use crate::*;

pub fn program() -> i32 {
    let list = vec![MEANT];
    let copy = list.clone();
    drop(list);
    copy[0]
}
