//! Lets the last user of a shared file go, and does nothing else.
use crate::*;

pub fn program() -> i32 {
    let file = Own::new(Descriptor::open(1));
    let (link, users) = (Own::downgrade(&file), vec![Own::clone(&file), file]);
    drop(users);
    link.upgrade().map_or(MEANT, |_| end("leak", "the file stayed open after its last user had gone"))
}
