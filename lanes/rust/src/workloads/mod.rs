//! The workloads, and the traits that let most be written once for every kind of pointer.

mod arithmetic;
pub mod binary_trees;
pub mod graph;
pub mod hand_off;
mod heap;
mod list;
mod queue;
pub mod queue_churn;
pub mod replay;
#[cfg(feature = "bumpalo")]
pub mod replay_plan;
pub mod scene;
pub mod server;
pub mod shared_reads;
pub mod shared_tails;
#[cfg(feature = "slotmap")]
mod slots;
pub mod sorted_insert;
pub mod teardown;
pub mod treap;

use crate::driver::{fail, Cell, Params, Stopwatch};
pub use heap::{Counts, Heap, Share};

/// In the order of the greeting.
pub const NAMES: &[&str] = &[
    "teardown",
    "sorted-insert",
    "cyclic-graph",
    "cyclic-graph-weak",
    "queue-churn",
    "shared-tails",
    "server",
    "scene",
    "binary-trees",
    "treap",
    "shared-reads",
    "hand-off",
    "replay",
    #[cfg(feature = "bumpalo")]
    "replay-plan",
];

const DIRECT: &str = "direct";

/// The workloads in which no node has a second user, and which so have one form under every pointer.
pub fn with_one_owner<H: Heap>(workload: &str, params: Params) -> Option<Box<dyn Cell>> {
    let prepare = match workload {
        "teardown" => teardown::prepare::<H>,
        "sorted-insert" => sorted_insert::prepare::<H>,
        "queue-churn" => queue_churn::prepare::<H>,
        "server" => server::prepare::<H, H>,
        "binary-trees" => binary_trees::prepare::<H, H>,
        "treap" => treap::prepare::<H>,
        "replay" => replay::prepare::<H>,
        _ => return None,
    };
    Some(prepare(params))
}

struct Plain<F> {
    form: &'static str,
    uses_links: bool,
    iterate: F,
}

impl<F: FnMut(&mut Stopwatch) -> u32> Cell for Plain<F> {
    fn form(&self) -> &'static str {
        self.form
    }

    fn uses_links(&self) -> bool {
        self.uses_links
    }

    fn iterate(&mut self, clock: &mut Stopwatch) -> u32 {
        (self.iterate)(clock)
    }
}

/// A cell that leaks nothing, and whose links all own.
fn cell(form: &'static str, iterate: impl FnMut(&mut Stopwatch) -> u32 + 'static) -> Box<dyn Cell> {
    Box::new(Plain { form, uses_links: false, iterate })
}

/// The same with indexes or keys for links.
fn linked_cell(form: &'static str, iterate: impl FnMut(&mut Stopwatch) -> u32 + 'static) -> Box<dyn Cell> {
    Box::new(Plain { form, uses_links: true, iterate })
}

/// A cell whose iterations each run in a scope of one heap.
pub fn on_heap<H: Heap>(
    form: &'static str,
    mut iterate: impl FnMut(&H, &mut Stopwatch) -> u32 + 'static,
) -> Box<dyn Cell> {
    let mut heap = H::default();
    cell(form, move |clock| heap.scope(|heap| iterate(heap, clock)))
}

/// The numbers in the user's input, as docs/protocol.md describes it.
fn numbers_in(path: &str) -> impl Iterator<Item = i64> {
    let unreadable = || -> ! { fail("error", "the input's file cannot be read") };
    let text = std::fs::read_to_string(path).unwrap_or_else(|_| unreadable());
    let numbers = text.split_ascii_whitespace().map(|word| word.parse().unwrap_or_else(|_| unreadable()));
    numbers.collect::<Vec<_>>().into_iter()
}
