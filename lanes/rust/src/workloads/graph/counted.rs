//! The graph under reference counts: with edges that own, or with a table of owners and `Weak` edges.

use super::Plan;
use crate::driver::{Cell, Stopwatch};
use crate::workloads::Counts;
use std::mem::take;

struct Vertex<H: Counts, E: Edge<H>> {
    edges: H::Lock<Vec<E>>,
    id: u32,
}

type Strong<H, E> = <H as Counts>::Strong<Vertex<H, E>>;

/// Each kind of graph has its own kind of edge, as it would in a program written for it.
trait Edge<H: Counts>: Sized + 'static {
    fn to(target: &Strong<H, Self>, owns: bool) -> Self;
    fn with_target(&self, action: impl FnOnce(&Strong<H, Self>));
    fn into_owner(self) -> Option<Strong<H, Self>>;
}

struct Owning<H: Counts>(Strong<H, Self>);
struct Pointing<H: Counts>(H::Weak<Vertex<H, Self>>);
enum Either<H: Counts> {
    Owning(Strong<H, Self>),
    Pointing(H::Weak<Vertex<H, Self>>),
}

impl<H: Counts> Edge<H> for Owning<H> {
    fn to(target: &Strong<H, Self>, _: bool) -> Self {
        Self(target.clone())
    }

    fn with_target(&self, action: impl FnOnce(&Strong<H, Self>)) {
        action(&self.0)
    }

    fn into_owner(self) -> Option<Strong<H, Self>> {
        Some(self.0)
    }
}

impl<H: Counts> Edge<H> for Pointing<H> {
    fn to(target: &Strong<H, Self>, _: bool) -> Self {
        Self(H::downgrade(target))
    }

    fn with_target(&self, action: impl FnOnce(&Strong<H, Self>)) {
        action(&H::upgrade(&self.0).expect("the table owns every vertex"))
    }

    fn into_owner(self) -> Option<Strong<H, Self>> {
        None
    }
}

impl<H: Counts> Edge<H> for Either<H> {
    fn to(target: &Strong<H, Self>, owns: bool) -> Self {
        match owns {
            true => Self::Owning(target.clone()),
            false => Self::Pointing(H::downgrade(target)),
        }
    }

    fn with_target(&self, action: impl FnOnce(&Strong<H, Self>)) {
        match self {
            Self::Owning(target) => action(target),
            Self::Pointing(link) => action(&H::upgrade(link).expect("the program holds every vertex")),
        }
    }

    fn into_owner(self) -> Option<Strong<H, Self>> {
        match self {
            Self::Owning(target) => Some(target),
            Self::Pointing(_) => None,
        }
    }
}

struct Counted<H: Counts, E: Edge<H>> {
    plan: Plan,
    /// Whether a table of the strategy's owns the vertices. Otherwise `held` is the workload's own array.
    has_table: bool,
    held: Vec<Strong<H, E>>,
    /// The vertices that cycles keep, and a way to find them again.
    kept: Vec<u32>,
    leaked: Vec<H::Weak<Vertex<H, E>>>,
}

impl<H: Counts, E: Edge<H>> Counted<H, E> {
    fn boxed(plan: Plan, has_table: bool) -> Box<dyn Cell> {
        let kept = if has_table { Vec::new() } else { plan.fates().1 };
        let held = Vec::with_capacity(if has_table { 0 } else { plan.rows.len() });
        Box::new(Self { leaked: Vec::with_capacity(kept.len()), plan, has_table, held, kept })
    }

    /// Gives up every vertex. A loop frees what dies with each, so that a long path needs no stack.
    fn release(&mut self) {
        let mut dying = Vec::new();
        for first in self.held.drain(..) {
            let mut next = H::last_of(first);
            while let Some(vertex) = next {
                dying.extend(
                    take(&mut *H::write(&vertex.edges)).into_iter().filter_map(E::into_owner).filter_map(H::last_of),
                );
                next = dying.pop();
            }
        }
        if self.has_table {
            self.held = Vec::new();
        }
    }
}

impl<H: Counts, E: Edge<H>> Cell for Counted<H, E> {
    fn form(&self) -> &'static str {
        if self.has_table {
            "owner table and Weak edges"
        } else {
            "owning edges"
        }
    }

    fn uses_links(&self) -> bool {
        self.has_table || !self.plan.owns_all()
    }

    fn iterate(&mut self, clock: &mut Stopwatch) -> u32 {
        let Self { plan, held, kept, leaked, .. } = self;
        held.extend(plan.ids().map(|id| H::make_strong(Vertex { id, edges: Default::default() })));
        for (vertex, row) in held.iter().zip(&plan.rows) {
            *H::write(&vertex.edges) = row.edges(|(edge, &to)| E::to(&held[to as usize], edge < row.owning));
        }
        clock.next_phase();
        let sum = plan.traverse(
            held.iter().cloned(),
            |vertex| vertex.id,
            |vertex, visit| {
                for edge in H::read(&vertex.edges).iter() {
                    edge.with_target(|target| visit.edge_to(target.id, || target.clone()));
                }
            },
        );
        clock.next_phase_after(|| leaked.extend(kept.iter().map(|&id| H::downgrade(&held[id as usize]))));
        self.release();
        sum
    }

    fn sweep(&mut self) {
        let leaked: Vec<_> = self.leaked.drain(..).filter_map(|link| H::upgrade(&link)).collect();
        leaked.iter().for_each(|vertex| H::write(&vertex.edges).clear());
    }
}

pub fn owning<H: Counts>(plan: Plan) -> Box<dyn Cell> {
    match plan.owns_all() {
        true => Counted::<H, Owning<H>>::boxed(plan, false),
        false => Counted::<H, Either<H>>::boxed(plan, false),
    }
}

pub fn weak<H: Counts>(plan: Plan) -> Box<dyn Cell> {
    Counted::<H, Pointing<H>>::boxed(plan, true)
}
