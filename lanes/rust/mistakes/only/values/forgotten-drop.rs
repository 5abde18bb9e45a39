//! Leaves a scope still holding a value.
use crate::*;

pub fn program() -> i32 {
    let nodes = vec![MEANT];
    nodes[0]
}
