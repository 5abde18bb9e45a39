//! A `SlotMap` that tells the census of its nodes.

use crate::driver::census;
pub use slotmap::DefaultKey as Key;
use slotmap::SlotMap;
use std::ops::{Index, IndexMut};

pub struct Slots<T>(SlotMap<Key, T>);

impl<T> Slots<T> {
    pub fn new() -> Self {
        Self(SlotMap::new())
    }

    pub fn with_capacity(nodes: usize) -> Self {
        Self(SlotMap::with_capacity(nodes))
    }

    pub fn insert(&mut self, node: T) -> Key {
        census::inline_nodes(1);
        self.0.insert(node)
    }

    pub fn remove(&mut self, key: Key) -> T {
        census::inline_nodes(-1);
        self.0.remove(key).expect("the key is live")
    }
}

/// What is left at the end goes with the map.
impl<T> Drop for Slots<T> {
    fn drop(&mut self) {
        census::inline_nodes(-(self.0.len() as isize));
    }
}

impl<T> Index<Key> for Slots<T> {
    type Output = T;

    fn index(&self, key: Key) -> &T {
        &self.0[key]
    }
}

impl<T> IndexMut<Key> for Slots<T> {
    fn index_mut(&mut self, key: Key) -> &mut T {
        &mut self.0[key]
    }
}
