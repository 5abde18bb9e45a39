//! Puts a file in a `Vec`, and leaves its scope.
use crate::*;

pub fn program() -> i32 {
    let _files = vec![Descriptor::open(1)];
    MEANT
}
