//! slotmap. Owners and links are both keys.

use crate::{end, Relaxed, HELD};
use slotmap::{DefaultKey, SlotMap};
use std::marker::PhantomData;

pub struct Key<'h, T>(DefaultKey, PhantomData<fn(&'h T)>);
pub type Own<'h, T> = Key<'h, T>;
pub type Link<'h, T> = Key<'h, T>;
pub struct Heap<'h, T>(SlotMap<DefaultKey, T>, PhantomData<fn(&'h T)>);

impl<T> Clone for Key<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<'_, T> {}

impl<T> Drop for Heap<'_, T> {
    fn drop(&mut self) {
        HELD.fetch_or(!self.0.is_empty(), Relaxed);
    }
}

impl<'h, T> Heap<'h, T> {
    pub fn make(&mut self, node: T) -> Key<'h, T> {
        Key(self.0.insert(node), PhantomData)
    }

    pub fn get(&self, key: &Key<T>) -> &T {
        self.0.get(key.0).unwrap_or_else(|| end("refused", "SlotMap::get gave None for the stale key"))
    }

    pub fn free(&mut self, key: Key<T>) -> Option<T> {
        self.0.remove(key.0).or_else(|| end("refused", "SlotMap::remove gave None for the stale key"))
    }

    pub fn link(&self, key: &Key<'h, T>) -> Key<'h, T> {
        *key
    }

    pub fn follow<R>(&self, link: &Key<T>, read: impl FnOnce(&T) -> R) -> Option<R> {
        self.0.get(link.0).map(read)
    }

    pub fn for_destructor<Other>(&self) -> Heap<'h, Other> {
        end("inexpressible", "a destructor cannot reach the map that holds its node")
    }
}

/// What an assignment does.
macro_rules! second_owner {
    ($owner:expr) => {
        $owner
    };
}

pub fn deep_copy<'h, T>(_: &Key<'h, T>) -> Option<Key<'h, T>> {
    None
}

#[derive(Default)]
pub struct Scope;

impl Scope {
    pub fn heap<'h, T>(&self) -> Heap<'h, T> {
        Heap(SlotMap::new(), PhantomData)
    }
}
