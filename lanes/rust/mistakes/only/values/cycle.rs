//! Makes two nodes lead to each other, by their indexes.
use crate::*;

pub fn program() -> i32 {
    let nodes = vec![(MEANT, 1), (MEANT, 0)];
    nodes[nodes[0].1 as usize].0
}
