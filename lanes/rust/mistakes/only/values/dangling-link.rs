//! Removes an element, and then follows the index of it.
use crate::*;

pub fn program() -> i32 {
    let mut nodes = vec![MEANT, STRANGER];
    let link = 0;
    nodes.swap_remove(link);
    nodes[link]
}
