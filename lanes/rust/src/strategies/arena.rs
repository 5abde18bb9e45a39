//! bumpalo: nodes are references into an arena, which is reset at the end of its scope and used again.

use crate::driver::{census, fail, Strategy};
use crate::workloads::{self, graph, hand_off, scene, shared_tails, Heap, Share};
use bumpalo::Bump;
use std::cell::Cell;

#[derive(Default)]
pub struct Arena {
    bump: Bump,
    /// The nodes that the census has been told of.
    counted: Cell<usize>,
}

impl Arena {
    #[inline]
    fn for_one_more(&self) -> &Bump {
        if census::is_on() {
            self.counted.set(self.counted.get() + 1);
            census::handed_out();
        }
        &self.bump
    }
}

impl Heap for Arena {
    type Own<'a, T: ?Sized + 'a> = &'a mut T;
    /// The arena runs no destructor, but its own `Box` does.
    type Resource<'a, T: 'a> = bumpalo::boxed::Box<'a, T>;
    const NEEDS_LOOP: bool = false;

    fn make<'a, T: 'a>(&'a self, node: T) -> &'a mut T {
        self.for_one_more().alloc(node)
    }

    fn make_slice<'a, T: 'a>(&'a self, items: impl ExactSizeIterator<Item = T>) -> &'a mut [T] {
        self.for_one_more().alloc_slice_fill_iter(items)
    }

    fn make_resource<'a, T: 'a>(&'a self, node: T) -> Self::Resource<'a, T> {
        bumpalo::boxed::Box::new_in(node, self.for_one_more())
    }

    fn get_mut<'s, 'a, T: ?Sized + 'a>(owner: &'s mut Self::Own<'a, T>) -> &'s mut T {
        owner
    }

    fn into_inner<'a, T: 'a>(_: Self::Own<'a, T>) -> Option<T> {
        None
    }

    #[inline]
    fn reset(&mut self) {
        self.bump.reset();
        if census::is_on() {
            census::taken_back(self.counted.take());
        }
    }
}

impl Share for Arena {
    type Shared<'a, T: 'a> = &'a T;

    fn make_shared<'a, T: 'a>(&'a self, node: T) -> &'a T {
        self.make(node)
    }

    fn into_last<'a, T: 'a>(_: Self::Shared<'a, T>) -> Option<T> {
        None
    }
}

/// A vertex whose edges are set after it is shared, through a `Cell`.
struct Vertex<'a> {
    id: u32,
    edges: Cell<&'a [&'a Vertex<'a>]>,
}

fn graph_of_references(plan: graph::Plan) -> Box<dyn crate::driver::Cell> {
    workloads::on_heap("references", move |arena: &Arena, clock| {
        let mut vertices = census::uncharged(|| Vec::with_capacity(plan.rows.len()));
        vertices.extend(plan.ids().map(|id| arena.make_shared(Vertex { id, edges: Cell::new(&[]) })));
        for (vertex, row) in vertices.iter().zip(&plan.rows) {
            let count = row.capacity::<&Vertex>();
            let edges = (0..count).map(|edge| row.targets.get(edge).map_or(*vertex, |&id| vertices[id as usize]));
            vertex.edges.set(&arena.make_slice(edges)[..row.targets.len()]);
        }
        clock.next_phase();
        let sum = plan.traverse(
            vertices.iter().copied(),
            |vertex| vertex.id,
            |vertex, visit| vertex.edges.get().iter().for_each(|target| visit.edge_to(target.id, || *target)),
        );
        clock.next_phase();
        sum
    })
}

pub const ARENA: Strategy = Strategy {
    name: "arena",
    summary: "A bumpalo::Bump for each scope, which is reset and used again",
    real_type: "bumpalo::Bump",
    capabilities: "share=alias reclaim=scope reclaims-cycles=yes",
    joins: "",
    prepare: |workload, params| {
        Some(match workload {
            "cyclic-graph" | "cyclic-graph-weak" => graph_of_references(graph::Plan::new(&params)),
            "shared-tails" => shared_tails::shared::<Arena>(params),
            "scene" => scene::with_table::<Arena>(params),
            "shared-reads" => {
                fail("unsupported", "nothing is allocated for a request, so an arena has no part to play")
            }
            "hand-off" => hand_off::in_vectors(params),
            _ => return workloads::with_one_owner::<Arena>(workload, params),
        })
    },
};
