//! Panics between making a value and dropping it.
use crate::*;

pub fn program() -> i32 {
    let attempt = catch_unwind(|| {
        let nodes = vec![MEANT];
        assert_ne!(nodes[0], MEANT);
        drop(nodes);
    });
    attempt.map_or(MEANT, |()| 0)
}
