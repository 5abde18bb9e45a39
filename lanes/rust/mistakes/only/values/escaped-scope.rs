//! Keeps a reference past the scope of its value.
use crate::*;

pub fn program() -> i32 {
    let kept = {
        let node = vec![MEANT];
        &node
    };
    kept[0]
}
