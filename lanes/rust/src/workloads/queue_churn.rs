//! Pushes, pops and overwrites a thousand records of mixed sizes.

use super::arithmetic::{fold, Random};
use super::{cell, on_heap, Cell, Heap, Params, Stopwatch, DIRECT};
use crate::driver::census::InlineNodes;
use std::collections::VecDeque;
use std::mem::replace;

const LIVE: u32 = 1000;
const OVERWRITE_EVERY: u32 = 4;
/// The words in each of the four types of record.
const WORDS: [usize; 4] = [1, 2, 6, 14];

/// `make` takes a value and a number of words. `consume` frees a record, and returns its value.
fn churn<S, R>(
    params: &Params,
    clock: &mut Stopwatch,
    store: &mut S,
    make: impl Fn(&mut S, u32, usize) -> R,
    consume: impl Fn(&mut S, R) -> u32,
) -> u32 {
    let make = |store: &mut S, value, chooser: u32| make(store, value, WORDS[chooser as usize % WORDS.len()]);
    let mut queue = VecDeque::with_capacity(LIVE as usize + 1);
    queue.extend((0..LIVE).map(|value| make(store, value, value)));
    clock.next_phase();
    let (mut random, mut checksum) = (Random(params.seed), 0);
    for step in 0..params.size {
        let value = random.next();
        queue.push_back(make(store, value, value));
        checksum = fold(checksum, queue.pop_front().map_or(0, |oldest| consume(store, oldest)));
        if step % OVERWRITE_EVERY == 0 {
            let replaced = replace(&mut queue[random.below(LIVE as usize)], make(store, step, value));
            consume(store, replaced);
        }
    }
    clock.next_phase();
    checksum
}

pub fn prepare<H: Heap>(params: Params) -> Box<dyn Cell> {
    on_heap(DIRECT, move |heap: &H, clock| {
        let make = |_: &mut (), value, words| heap.make_slice((0..words).map(|_| value));
        churn(&params, clock, &mut (), make, |_, record| record[0])
    })
}

/// Each has room for the largest.
enum Record {
    Tiny([u32; WORDS[0]]),
    Small([u32; WORDS[1]]),
    Medium([u32; WORDS[2]]),
    Large([u32; WORDS[3]]),
}

impl Record {
    fn new(value: u32, words: usize) -> Self {
        match words {
            1 => Self::Tiny([value; WORDS[0]]),
            2 => Self::Small([value; WORDS[1]]),
            6 => Self::Medium([value; WORDS[2]]),
            _ => Self::Large([value; WORDS[3]]),
        }
    }

    fn value(&self) -> u32 {
        match *self {
            Self::Tiny([value]) | Self::Small([value, _]) => value,
            Self::Medium([value, ..]) | Self::Large([value, ..]) => value,
        }
    }
}

pub fn values(params: Params) -> Box<dyn Cell> {
    cell("a VecDeque of enums", move |clock| {
        let _nodes = InlineNodes::new(LIVE as usize + 1);
        churn(&params, clock, &mut (), |_, value, words| Record::new(value, words), |_, record| record.value())
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::{linked_cell, slots::Slots};

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let make = |records: &mut Slots<Record>, value, words| records.insert(Record::new(value, words));
            let mut records = Slots::with_capacity(LIVE as usize + 1);
            churn(&params, clock, &mut records, make, |records, key| records.remove(key).value())
        })
    }
}
