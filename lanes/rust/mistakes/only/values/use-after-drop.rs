//! Keeps a reference to an element while its `Vec` is cleared.
use crate::*;

pub fn program() -> i32 {
    let mut nodes = vec![MEANT];
    let kept = &nodes[0];
    nodes.clear();
    *kept
}
