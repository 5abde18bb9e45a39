//! Moves a value into an owner, and then into a second one.
use crate::*;

pub fn program() -> i32 {
    let child = vec![MEANT];
    let (_one, other) = ([child], [child]);
    other[0][0]
}
