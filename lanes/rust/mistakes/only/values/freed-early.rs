//! Drops a value by hand, although its variable would drop it.
use crate::*;

pub fn program() -> i32 {
    let nodes = vec![MEANT];
    let value = nodes[0];
    drop(nodes);
    value
}
