//! Looks a key up in another map of the same type.
use crate::*;
use slotmap::SlotMap;

pub fn program() -> i32 {
    let (mut own, mut other) = (SlotMap::new(), SlotMap::new());
    let key = own.insert(MEANT);
    other.insert(STRANGER);
    other[key]
}
