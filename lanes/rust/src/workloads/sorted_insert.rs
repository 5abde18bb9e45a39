//! Inserts random keys into a sorted list.

use super::arithmetic::{fold, Random};
use super::list::List;
use super::{cell, on_heap, Cell, Heap, Params, DIRECT};
use crate::driver::census::InlineNodes;

pub fn prepare<H: Heap>(params: Params) -> Box<dyn Cell> {
    on_heap(DIRECT, move |heap: &H, clock| {
        let (mut list, mut random) = (List::new(heap), Random(params.seed));
        (0..params.size).for_each(|_| list.insert_in_order(random.next()));
        clock.next_phase();
        let checksum = list.fold(0, fold);
        clock.next_phase();
        checksum
    })
}

pub fn values(params: Params) -> Box<dyn Cell> {
    cell("a sorted Vec, with a binary search", move |clock| {
        let (mut list, mut random) = (Vec::new(), Random(params.seed));
        for _ in 0..params.size {
            let value = random.next();
            list.insert(list.partition_point(|&other| other < value), value);
        }
        let _nodes = InlineNodes::new(list.len());
        clock.next_phase();
        let checksum = list.iter().copied().fold(0, fold);
        clock.next_phase();
        checksum
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::{linked_cell, list::keyed::List, slots::Slots};

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let (mut list, mut items, mut random) = (List::default(), Slots::new(), Random(params.seed));
            (0..params.size).for_each(|_| list.insert_in_order(&mut items, random.next()));
            clock.next_phase();
            let checksum = list.values(&items).fold(0, fold);
            clock.next_phase();
            checksum
        })
    }
}
