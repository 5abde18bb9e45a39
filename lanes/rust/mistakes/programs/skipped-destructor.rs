//! Puts a file in a node, and leaves its scope.
use crate::*;

pub fn program() -> i32 {
    let scope = Scope::default();
    let heap = &mut scope.heap();
    let owner = heap.make(Descriptor::open(1));
    heap.free(owner);
    MEANT
}
