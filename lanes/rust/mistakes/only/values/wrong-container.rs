//! Looks an index up in another `Vec`.
use crate::*;

pub fn program() -> i32 {
    let (own, other) = (vec![MEANT], vec![STRANGER]);
    other[own.len() - 1]
}
