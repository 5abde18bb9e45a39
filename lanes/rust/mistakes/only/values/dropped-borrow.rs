//! Drops a value that it only borrowed.
use crate::*;

pub fn program() -> i32 {
    let nodes = vec![vec![MEANT]];
    drop(nodes[0]);
    nodes[0][0]
}
