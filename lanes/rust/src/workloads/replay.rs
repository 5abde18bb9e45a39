//! Allocates and frees as the user's own program did.

use super::arithmetic::fold;
use super::{numbers_in, on_heap, Cell, Heap, Params, Stopwatch, DIRECT};
use crate::driver::census;
use std::mem::MaybeUninit;

type Byte = MaybeUninit<u8>;

struct Trace {
    /// Each has its block's slot, and its bytes unless it is a free.
    events: Vec<(u32, Option<u32>)>,
    slots: usize,
}

impl Trace {
    fn read(params: &Params) -> Self {
        let mut numbers = numbers_in(params.input.as_deref().unwrap_or_default());
        let event = |_| Some((numbers.next()? as u32, numbers.next()?.try_into().ok()));
        let events: Vec<_> = (0..params.size).map_while(event).collect();
        Self { slots: events.iter().map(|&(slot, _)| slot as usize + 1).max().unwrap_or(0), events }
    }

    fn replay<S, B>(
        &self,
        clock: &mut Stopwatch,
        store: &mut S,
        allocate: impl Fn(&mut S, usize) -> B,
        free: impl Fn(&mut S, B),
    ) -> u32 {
        let mut held: Vec<Option<(u32, B)>> = census::uncharged(|| (0..self.slots).map(|_| None).collect());
        let mut checksum = 0;
        let mut release = |store: &mut S, (stamp, block)| {
            checksum = fold(checksum, stamp);
            free(store, block);
        };
        for (stamp, &(slot, bytes)) in (0..).zip(&self.events) {
            let place = &mut held[slot as usize];
            match bytes {
                Some(bytes) => *place = Some((stamp, allocate(store, bytes.max(1) as usize))),
                None => place.take().into_iter().for_each(|block| release(store, block)),
            }
        }
        clock.next_phase();
        held.into_iter().flatten().for_each(|block| release(store, block));
        checksum
    }
}

/// Only a block's first byte is written, so the time is the strategy's.
fn untouched(bytes: usize) -> impl ExactSizeIterator<Item = Byte> {
    (0..bytes).map(|_| Byte::uninit())
}

pub fn prepare<H: Heap>(params: Params) -> Box<dyn Cell> {
    let trace = Trace::read(&params);
    on_heap(DIRECT, move |heap: &H, clock| {
        let allocate = |_: &mut (), bytes| {
            let mut block = heap.make_slice(untouched(bytes));
            H::get_mut(&mut block)[0].write(0);
            block
        };
        trace.replay(clock, &mut (), allocate, |_, block| drop(block))
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::{linked_cell, slots::Slots};

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        let trace = Trace::read(&params);
        linked_cell("boxed blocks", move |clock| {
            let allocate = |blocks: &mut Slots<Box<[Byte]>>, bytes| {
                let mut block: Box<[Byte]> = untouched(bytes).collect();
                block[0].write(0);
                blocks.insert(block)
            };
            trace.replay(clock, &mut Slots::new(), allocate, |blocks, key| drop(blocks.remove(key)))
        })
    }
}
