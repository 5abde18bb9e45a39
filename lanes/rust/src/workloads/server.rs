//! Answers requests, each with a connection and scratch data, from a bounded cache.

use super::arithmetic::{fold, Random};
use super::list::List;
use super::{cell, on_heap, Cell, Heap, Params, DIRECT};
use crate::driver::census::{Descriptor, InlineNodes};
use std::hint::black_box;

const HEADERS: u32 = 6;
const KEYS: usize = 512;
const CACHED: usize = 256;

type Body = [u32; 12];

fn render(key: usize) -> Body {
    std::array::from_fn(|word| (key + word) as u32)
}

/// Each request's number and key. Low keys are asked for most.
fn requests(params: &Params) -> impl Iterator<Item = (u32, usize)> {
    let mut random = Random(params.seed);
    (0..params.size).map(move |request| {
        let bound = 1 + random.below(KEYS);
        (request, random.below(bound))
    })
}

struct Connection {
    _socket: Descriptor,
    _peer: u32,
}

impl Connection {
    fn accept(request: u32, key: usize) -> Self {
        Self { _socket: Descriptor::open(request), _peer: key as u32 }
    }
}

/// Stands for the reading and parsing that a real server does. Without it, the compiler would remove a request's nodes
/// altogether, as it can see all that becomes of them.
fn show_to_parser<C, H>(connection: &C, headers: &H) {
    black_box((connection, headers));
}

/// The order in which the cached keys were last used: a circular list in two arrays, with `KEYS` as its head.
struct Recency {
    size: usize,
    newer: [usize; KEYS + 1],
    older: [usize; KEYS + 1],
}

impl Recency {
    fn new() -> Self {
        Self { size: 0, newer: [KEYS; KEYS + 1], older: [KEYS; KEYS + 1] }
    }

    fn remove(&mut self, key: usize) {
        self.newer[self.older[key]] = self.newer[key];
        self.older[self.newer[key]] = self.older[key];
        self.size -= 1;
    }

    /// Makes a key the newest, and returns the one to evict if there are too many.
    fn touch(&mut self, key: usize, was_cached: bool) -> Option<usize> {
        if was_cached {
            self.remove(key);
        }
        (self.older[key], self.newer[key]) = (self.older[KEYS], KEYS);
        self.newer[self.older[KEYS]] = key;
        self.older[KEYS] = key;
        self.size += 1;
        let oldest = self.newer[KEYS];
        (self.size > CACHED).then(|| {
            self.remove(oldest);
            oldest
        })
    }
}

struct Record<'a, H: Heap> {
    content: H::Own<'a, Body>,
    stamp: u32,
}

/// The cache is on the heap `H`, and what a request makes for itself on `Scratch`.
pub fn prepare<H: Heap, Scratch: Heap>(params: Params) -> Box<dyn Cell> {
    let mut scratch = Scratch::default();
    on_heap(DIRECT, move |lasting: &H, clock| {
        let mut cache = lasting.make_slice((0..KEYS).map(|_| None::<H::Own<'_, Record<H>>>));
        let records = H::get_mut(&mut cache);
        let (mut recency, mut checksum) = (Recency::new(), 0);
        for (request, key) in requests(&params) {
            let was_cached = records[key].is_some();
            scratch.scope(|scratch| {
                let connection = scratch.make_resource(Connection::accept(request, key));
                let mut headers = List::new(scratch);
                (0..HEADERS).for_each(|index| headers.push_front(request + index));
                show_to_parser(&connection, &headers);
                let record = records[key]
                    .get_or_insert_with(|| lasting.make(Record { content: lasting.make(render(key)), stamp: request }));
                checksum = fold(headers.fold(checksum, fold), record.stamp + record.content[11]);
            });
            if let Some(oldest) = recency.touch(key, was_cached) {
                records[oldest] = None;
            }
        }
        clock.next_phase();
        checksum
    })
}

pub fn values(params: Params) -> Box<dyn Cell> {
    struct Record {
        content: Body,
        stamp: u32,
    }

    cell("the stack and Vecs", move |clock| {
        let mut records: Vec<Option<Record>> = (0..KEYS).map(|_| None).collect();
        let _nodes = InlineNodes::new(CACHED + 1);
        let (mut headers, mut recency, mut checksum) = (Vec::new(), Recency::new(), 0);
        for (request, key) in requests(&params) {
            let was_cached = records[key].is_some();
            let connection = Connection::accept(request, key);
            headers.clear();
            (0..HEADERS).for_each(|index| headers.push(request + index));
            show_to_parser(&connection, &headers);
            let record = records[key].get_or_insert_with(|| Record { content: render(key), stamp: request });
            checksum = fold(headers.iter().rev().copied().fold(checksum, fold), record.stamp + record.content[11]);
            drop(connection);
            if let Some(oldest) = recency.touch(key, was_cached) {
                records[oldest] = None;
            }
        }
        clock.next_phase();
        checksum
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::slots::{Key, Slots};
    use crate::workloads::{linked_cell, list::keyed::List};

    struct Record {
        content: Key,
        stamp: u32,
    }

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let (mut connections, mut items) = (Slots::new(), Slots::new());
            let (mut records, mut bodies) = (Slots::new(), Slots::new());
            let (mut cache, mut recency, mut checksum) = (vec![None; KEYS], Recency::new(), 0);
            for (request, key) in requests(&params) {
                let was_cached = cache[key].is_some();
                let connection = connections.insert(Connection::accept(request, key));
                let mut headers = List::default();
                (0..HEADERS).for_each(|index| headers.push_front(&mut items, request + index));
                show_to_parser(&connections[connection], &headers);
                let found = *cache[key].get_or_insert_with(|| {
                    records.insert(Record { content: bodies.insert(render(key)), stamp: request })
                });
                let Record { content, stamp } = records[found];
                checksum = fold(headers.values(&items).fold(checksum, fold), stamp + bodies[content][11]);
                headers.remove(&mut items);
                connections.remove(connection);
                if let Some(evicted) = recency.touch(key, was_cached).and_then(|oldest| cache[oldest].take()) {
                    bodies.remove(records.remove(evicted).content);
                }
            }
            clock.next_phase();
            checksum
        })
    }
}
