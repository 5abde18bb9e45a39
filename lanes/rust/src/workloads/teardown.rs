//! Builds, walks and destroys a long list.

use super::list::List;
use super::{cell, on_heap, Cell, Heap, Params, DIRECT};
use crate::driver::census::InlineNodes;
use std::hint::black_box;

pub fn prepare<H: Heap>(params: Params) -> Box<dyn Cell> {
    on_heap(DIRECT, move |heap: &H, clock| {
        let mut list = List::new(heap);
        (0..params.size).for_each(|value| list.push_front(value));
        clock.next_phase();
        let sum = list.fold(0, u32::wrapping_add);
        clock.next_phase();
        sum
    })
}

pub fn values(params: Params) -> Box<dyn Cell> {
    cell("a Vec", move |clock| {
        let mut list = Vec::new();
        (0..params.size).for_each(|value| list.push(value));
        let _nodes = InlineNodes::new(list.len());
        clock.next_phase();
        let sum = black_box(&list).iter().copied().fold(0, u32::wrapping_add);
        clock.next_phase();
        sum
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use crate::workloads::{linked_cell, list::keyed::List, slots::Slots, Cell, Params, DIRECT};

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let (mut list, mut items) = (List::default(), Slots::new());
            (0..params.size).for_each(|value| list.push_front(&mut items, value));
            clock.next_phase();
            let sum = list.values(&items).fold(0, u32::wrapping_add);
            clock.next_phase();
            sum
        })
    }
}
