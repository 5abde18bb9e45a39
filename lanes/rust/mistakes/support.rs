// What every mistake's program is built on. ownbench compiles this file once for each strategy, with that strategy's
// module and the programs that the compiler accepts. A run prints the outcome and its evidence.

#[path = "../src/driver/allocator.rs"]
mod allocator;
#[path = "../src/driver/census.rs"]
mod census;

use census::Descriptor;
use std::cell::{Cell, RefCell};
use std::panic::{catch_unwind, panic_any, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The value of the node that each program cares about.
const MEANT: i32 = 7;
/// The value of nodes that have nothing to do with it.
const STRANGER: i32 = 99;
/// What a program returns if it was told that a node is gone.
const EXPIRED: i32 = -2;
const CHAIN: usize = 180_000;
const REUSES: usize = 100_000;

/// Set by a container that is dropped with nodes still in it.
static HELD: AtomicBool = AtomicBool::new(false);

fn end(outcome: &str, evidence: &str) -> ! {
    println!("{outcome} {evidence}");
    std::process::exit(0)
}

fn fail(_status: &str, message: &str) -> ! {
    end("crash", message)
}

/// Only an arena has a type of its own for a node whose destructor must run.
#[cfg(not(strategy = "arena"))]
type Resource<'h, T> = Own<'h, T>;

#[cfg(not(strategy = "arena"))]
impl<'h, T> Heap<'h, T> {
    fn make_resource(&mut self, node: T) -> Resource<'h, T> {
        self.make(node)
    }
}

/// A node that may own another.
struct Node<'h> {
    value: i32,
    next: RefCell<Option<Own<'h, Node<'h>>>>,
}

fn node<'h>(value: i32, next: Option<Own<'h, Node<'h>>>) -> Node<'h> {
    Node { value, next: RefCell::new(next) }
}

impl Clone for Node<'_> {
    /// What `#[derive(Clone)]` writes, for a strategy that has deep copies.
    fn clone(&self) -> Self {
        node(self.value, self.next.borrow().as_ref().and_then(deep_copy))
    }
}

fn chain<'h>(heap: &mut Heap<'h, Node<'h>>) -> Own<'h, Node<'h>> {
    (1..CHAIN).fold(heap.make(node(MEANT, None)), |next, _| heap.make(node(MEANT, Some(next))))
}

/// Frees a node and all that it owns, in the way that the strategy's workloads do.
fn free_all<'h>(heap: &mut Heap<'h, Node<'h>>, first: Own<'h, Node<'h>>) {
    let mut next = Some(first);
    while let Some(owner) = next {
        next = heap.free(owner).filter(|_| !cfg!(strategy = "unique-recursive")).and_then(|node| node.next.take());
    }
}

/// The value of the node that a node owns.
fn value_below<'h>(heap: &Heap<'h, Node<'h>>, owner: &Own<'h, Node<'h>>) -> i32 {
    heap.get(heap.get(owner).next.borrow().as_ref().unwrap()).value
}

/// Time passes: a new node takes over any freed memory.
fn later_on<'h>(heap: &mut Heap<'h, Node<'h>>, action: impl FnOnce(&mut Heap<'h, Node<'h>>) -> i32) -> i32 {
    let stranger = heap.make(node(STRANGER, None));
    let value = action(heap);
    heap.free(stranger);
    value
}

/// Runs the program that the argument names. It runs on a spawned thread, whose stack is the smallest that is usual.
fn observe(programs: &'static [(&str, fn() -> i32)]) {
    let name = std::env::args().nth(1);
    let (_, program) = programs.iter().find(|(each, _)| Some(*each) == name.as_deref()).expect("a program's name");
    std::panic::set_hook(Box::new(|panic| census::uncharged(|| eprintln!("{panic}"))));
    let Ok((value, found)) = std::thread::spawn(move || census::take(program)).join() else { std::process::exit(101) };
    match value {
        MEANT | EXPIRED if found.live_bytes > 0 => end("leak", &format!("{} bytes were never freed", found.live_bytes)),
        MEANT | EXPIRED if found.open > 0 => end("leak", "a destructor never ran"),
        MEANT if HELD.load(Relaxed) => end("held", "the node stayed until its map was dropped"),
        MEANT => end("safe", &format!("read {MEANT} as meant")),
        EXPIRED => end("safe", "the link had expired, so nothing was read"),
        _ => end("corrupt", &format!("read {value} in place of {MEANT}")),
    }
}
