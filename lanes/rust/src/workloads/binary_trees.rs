//! Many short-lived trees, each in a scope, beside one that lasts.

use super::{on_heap, Cell, Heap, Params, DIRECT};

const SHALLOWEST: u32 = 4;

/// The depth of each short-lived tree.
fn depths(levels: u32) -> impl Iterator<Item = u32> {
    (SHALLOWEST..=levels)
        .step_by(2)
        .flat_map(move |depth| (0..1u64 << (levels - depth + SHALLOWEST)).map(move |_| depth))
}

struct Branch<'a, H: Heap> {
    children: Option<[H::Own<'a, Branch<'a, H>>; 2]>,
}

fn grow<H: Heap>(heap: &H, depth: u32) -> H::Own<'_, Branch<'_, H>> {
    let children = (depth > 0).then(|| [grow(heap, depth - 1), grow(heap, depth - 1)]);
    heap.make(Branch { children })
}

fn count<H: Heap>(branch: &Branch<H>) -> u32 {
    branch.children.as_ref().map_or(1, |[left, right]| 1 + count(left) + count(right))
}

/// The tree that lasts is on the heap `H`, and the others on `Scratch`.
pub fn prepare<H: Heap, Scratch: Heap>(params: Params) -> Box<dyn Cell> {
    let mut scratch = Scratch::default();
    on_heap(DIRECT, move |heap: &H, clock| {
        let mut count_temporary = |depth| scratch.scope(|heap| count(&grow(heap, depth)));
        let stretch = count_temporary(params.size + 1);
        clock.next_phase();
        let long_lived = grow(heap, params.size);
        let sum = depths(params.size).map(count_temporary).fold(stretch, u32::wrapping_add);
        let sum = sum.wrapping_add(count(&long_lived));
        clock.next_phase();
        sum
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::{depths, Cell, Params, DIRECT};
    use crate::workloads::linked_cell;
    use crate::workloads::slots::{Key, Slots};

    type Branches = Slots<Option<[Key; 2]>>;

    fn grow(branches: &mut Branches, depth: u32) -> Key {
        let children = (depth > 0).then(|| [grow(branches, depth - 1), grow(branches, depth - 1)]);
        branches.insert(children)
    }

    fn count(branches: &Branches, key: Key) -> u32 {
        branches[key].map_or(1, |[left, right]| 1 + count(branches, left) + count(branches, right))
    }

    fn remove(branches: &mut Branches, key: Key) {
        branches.remove(key).into_iter().flatten().for_each(|child| remove(branches, child));
    }

    fn count_temporary(branches: &mut Branches, depth: u32) -> u32 {
        let tree = grow(branches, depth);
        let nodes = count(branches, tree);
        remove(branches, tree);
        nodes
    }

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let branches = &mut Slots::new();
            let stretch = count_temporary(branches, params.size + 1);
            clock.next_phase();
            let long_lived = grow(branches, params.size);
            let sum =
                depths(params.size).map(|depth| count_temporary(branches, depth)).fold(stretch, u32::wrapping_add);
            let sum = sum.wrapping_add(count(branches, long_lived));
            clock.next_phase();
            sum
        })
    }
}
