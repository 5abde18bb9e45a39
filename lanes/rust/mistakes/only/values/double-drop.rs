//! Drops one value twice.
use crate::*;

pub fn program() -> i32 {
    let nodes = vec![MEANT];
    drop(nodes);
    drop(nodes);
    MEANT
}
