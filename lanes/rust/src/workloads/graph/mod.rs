//! Builds, traverses and releases a graph. No two kinds of pointer can give it the same form.

mod counted;
mod plan;

use super::{linked_cell, on_heap, Cell, Heap, Params};
use crate::driver::census::{self, InlineNodes};
pub use counted::{owning, weak};
pub use plan::Plan;

/// The vertices lie in one `Vec` and their edges in another, and an edge is an index.
pub fn indexed(plan: Plan) -> Box<dyn Cell> {
    struct Vertex {
        id: u32,
        edges: std::ops::Range<u32>,
    }

    linked_cell("indexes into a Vec", move |clock| {
        let (mut vertices, mut edges) = (Vec::with_capacity(plan.rows.len()), Vec::<u32>::new());
        for (id, row) in plan.ids().zip(&plan.rows) {
            let first = edges.len();
            edges.extend_from_slice(&row.targets);
            edges.resize(first + row.capacity::<u32>(), 0);
            vertices.push(Vertex { id, edges: first as u32..(first + row.targets.len()) as u32 });
        }
        let _nodes = InlineNodes::new(vertices.len());
        clock.next_phase();
        let sum = plan.traverse(
            vertices.iter(),
            |vertex| vertex.id,
            |Vertex { edges: own, .. }, visit| {
                let targets = edges[own.start as usize..own.end as usize].iter().map(|&to| &vertices[to as usize]);
                targets.for_each(|to| visit.edge_to(to.id, || to))
            },
        );
        clock.next_phase();
        sum
    })
}

struct Branch<'a, H: Heap> {
    id: u32,
    children: Vec<H::Own<'a, Branch<'a, H>>>,
}

/// An ownership tree if the user's graph is a forest, and otherwise the other form. Each branch's `Vec` must be dropped,
/// so this is not for an arena.
pub fn tree_or<H: Heap>(params: &Params, otherwise: fn(Plan) -> Box<dyn Cell>) -> Box<dyn Cell> {
    let plan = Plan::new(params);
    let (owners_first, kept) = plan.fates();
    if !kept.is_empty() || !plan.owns_all() || plan.owner_counts().iter().any(|&owners| owners > 1) {
        return otherwise(plan);
    }
    on_heap("ownership tree", move |heap: &H, clock| {
        let mut made: Vec<Option<H::Own<'_, Branch<H>>>> = census::uncharged(|| plan.ids().map(|_| None).collect());
        for &id in owners_first.iter().rev() {
            let children = plan.rows[id as usize].edges(|(_, &child)| made[child as usize].take().unwrap());
            made[id as usize] = Some(heap.make(Branch { id, children }));
        }
        clock.next_phase();
        let sum = plan.traverse(
            made.iter().flatten().map(|root| &**root),
            |branch| branch.id,
            |branch, visit| branch.children.iter().for_each(|child| visit.edge_to(child.id, || child)),
        );
        clock.next_phase();
        // It has room for every branch, and so serves as the stack.
        while let Some(branch) = made.pop().filter(|_| H::NEEDS_LOOP) {
            made.extend(branch.and_then(H::into_inner).into_iter().flat_map(|branch| branch.children).map(Some));
        }
        sum
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::slots::{Key, Slots};

    struct Vertex {
        id: u32,
        edges: Vec<Key>,
    }

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        let plan = Plan::new(&params);
        linked_cell("owner table", move |clock| {
            let mut vertices = Slots::with_capacity(plan.rows.len());
            let mut keys = census::uncharged(|| Vec::with_capacity(plan.rows.len()));
            keys.extend(plan.ids().map(|id| vertices.insert(Vertex { id, edges: Vec::new() })));
            for (&key, row) in keys.iter().zip(&plan.rows) {
                vertices[key].edges = row.edges(|(_, &to)| keys[to as usize]);
            }
            clock.next_phase();
            let sum = plan.traverse(
                keys.iter().map(|&key| &vertices[key]),
                |vertex| vertex.id,
                |vertex, visit| {
                    vertex.edges.iter().map(|&key| &vertices[key]).for_each(|to| visit.edge_to(to.id, || to))
                },
            );
            clock.next_phase();
            sum
        })
    }
}
