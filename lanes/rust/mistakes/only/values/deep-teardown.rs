//! Drops a long chain of indexes.
use crate::*;

pub fn program() -> i32 {
    let nodes: Vec<_> = (0..CHAIN).map(|next| (MEANT, next + 1)).collect();
    nodes[0].0
}
