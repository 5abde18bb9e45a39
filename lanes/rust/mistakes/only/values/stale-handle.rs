//! Keeps an index while its place is used again.
use crate::*;

pub fn program() -> i32 {
    let mut nodes = vec![MEANT];
    let stale = nodes.len() - 1;
    nodes.pop();
    nodes.push(STRANGER);
    nodes[stale]
}
