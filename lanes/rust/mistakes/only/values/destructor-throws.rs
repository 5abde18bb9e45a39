//! Has a destructor panic, and catches that around the drop.
use crate::*;

struct Failing(Descriptor);

impl Drop for Failing {
    fn drop(&mut self) {
        panic!("a destructor failed");
    }
}

pub fn program() -> i32 {
    let nodes = vec![Failing(Descriptor::open(1))];
    catch_unwind(|| drop(nodes)).map_or(MEANT, |()| 0)
}
