//! Lists that share their tails, and a ladder of diamonds.

use super::arithmetic::{fold, Random};
use super::{cell, linked_cell, on_heap, Cell, Params, Share};
use crate::driver::census::{self, InlineNodes};

const RECENT: usize = 64;
const READ_DEPTH: usize = 8;

/// Each node's two links, as indexes of earlier nodes: first the lists, then the ladder.
fn plan(params: &Params) -> Vec<[Option<usize>; 2]> {
    let (size, mut random) = (params.size as usize, Random(params.seed));
    let lists = (1..size).map(|node| [Some(node - 1 - random.below(node.min(RECENT))), None]);
    let ladder = (0..size.ilog2() as usize).map(|rung| [(rung > 0).then(|| size + rung - 1); 2]);
    [[None; 2]].into_iter().chain(lists).chain(ladder).collect()
}

/// Follows the links from every head. `open` gives a node's value, its tail and its other link.
fn read<N>(heads: impl Iterator<Item = N>, open: impl Fn(N) -> (u32, [Option<N>; 2])) -> u32 {
    let mut checksum = 0;
    for mut at in heads {
        for depth in 0..READ_DEPTH {
            let (value, [tail, other]) = open(at);
            checksum = fold(checksum, value);
            at = match (other, tail) {
                (Some(other), _) if depth % 2 == 1 => other,
                (_, Some(tail)) => tail,
                _ => break,
            };
        }
    }
    checksum
}

struct Cons<'a, H: Share> {
    links: [Option<H::Shared<'a, Cons<'a, H>>>; 2],
    value: u32,
}

pub fn shared<H: Share>(params: Params) -> Box<dyn Cell> {
    let plan = plan(&params);
    on_heap("shared nodes", move |heap: &H, clock| {
        let mut table: Vec<H::Shared<'_, Cons<H>>> = Vec::with_capacity(plan.len());
        for (value, links) in (0..).zip(&plan) {
            let links = links.map(|link| link.map(|index| table[index].clone()));
            table.push(heap.make_shared(Cons { links, value }));
        }
        clock.next_phase();
        let heads = table.iter().map(|head| &**head);
        let checksum =
            read(heads, |Cons { links: [tail, other], value }| (*value, [tail.as_deref(), other.as_deref()]));
        clock.next_phase();
        for head in table.into_iter().filter(|_| H::NEEDS_LOOP) {
            // The other link is the tail again, if there is one.
            let mut next = Some(head);
            while let Some(Cons { links: [tail, _], .. }) = next.and_then(H::into_last) {
                next = tail;
            }
        }
        checksum
    })
}

#[derive(Clone)]
struct Value {
    links: [Option<Boxed>; 2],
    value: u32,
}

/// A `Box` that shows the census its copies too.
struct Boxed(Box<Value>);

impl Boxed {
    fn new(value: Value) -> Self {
        let node = Box::new(value);
        census::node_at(&*node);
        Self(node)
    }
}

impl Clone for Boxed {
    fn clone(&self) -> Self {
        Self::new(Value::clone(&self.0))
    }
}

pub fn copied(params: Params) -> Box<dyn Cell> {
    let plan = plan(&params);
    cell("copied nodes", move |clock| {
        let mut table: Vec<Boxed> = Vec::with_capacity(plan.len());
        for (value, links) in (0..).zip(&plan) {
            let links = links.map(|link| link.map(|index| table[index].clone()));
            table.push(Boxed::new(Value { links, value }));
        }
        clock.next_phase();
        let checksum = read(table.iter(), |Boxed(node)| (node.value, [node.links[0].as_ref(), node.links[1].as_ref()]));
        clock.next_phase();
        checksum
    })
}

pub fn indexed(params: Params) -> Box<dyn Cell> {
    /// An index that `get` finds nothing at, so that one test serves for the bounds and for the end of a list.
    const EMPTY: u32 = u32::MAX;

    let plan = plan(&params);
    linked_cell("indexes into a Vec", move |clock| {
        let nodes = plan
            .iter()
            .enumerate()
            .map(|(value, links)| (value as u32, links.map(|link| link.map_or(EMPTY, |to| to as u32))));
        let table: Vec<(u32, [u32; 2])> = nodes.collect();
        let _nodes = InlineNodes::new(table.len());
        clock.next_phase();
        let mut checksum = 0;
        for mut at in &table {
            for depth in 0..READ_DEPTH {
                let &(value, [tail, other]) = at;
                checksum = fold(checksum, value);
                let link = if depth % 2 == 1 && other != EMPTY { other } else { tail };
                let Some(next) = table.get(link as usize) else { break };
                at = next;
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

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        let plan = plan(&params);
        linked_cell("owner table", move |clock| {
            let (mut nodes, mut table) = (Slots::with_capacity(plan.len()), Vec::<Key>::with_capacity(plan.len()));
            for (value, links) in (0..).zip(&plan) {
                let links = links.map(|link| link.map(|index| table[index]));
                table.push(nodes.insert((value, links)));
            }
            clock.next_phase();
            let checksum = read(table.iter().copied(), |key| nodes[key]);
            clock.next_phase();
            checksum
        })
    }
}
