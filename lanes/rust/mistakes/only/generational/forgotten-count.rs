//! Lets the last user of a shared file go, and forgets to lower its count.
use crate::*;
use slotmap::SlotMap;

pub fn program() -> i32 {
    let (mut files, mut users) = (SlotMap::new(), SlotMap::new());
    let file = files.insert((Descriptor::open(1), 1));
    let user = users.insert(file);
    users.remove(user);
    files.retain(|_, (_, count)| *count > 0);
    files.get(file).map_or(MEANT, |_| end("leak", "the file stayed open after its last user had gone"))
}
