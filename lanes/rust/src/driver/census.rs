//! The accounts of the counted pass. Without the feature `census`, every function here compiles to nothing.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::Mutex;

/// The figures of one iteration.
#[derive(Default, Clone, Copy)]
pub struct Figures {
    pub allocations: usize,
    pub frees: usize,
    /// What earlier iterations have kept, such as an arena's chunk. It is part of the next two.
    pub kept_bytes: usize,
    pub live_bytes: usize,
    pub peak_bytes: usize,
    pub live_nodes: usize,
    pub peak_nodes: usize,
    pub acquired: usize,
    pub open: usize,
    pub most_open: usize,
}

/// By their addresses.
type Blocks = BTreeMap<usize, Block>;

struct Block {
    bytes: usize,
    is_node: bool,
}

static ON: AtomicBool = AtomicBool::new(false);
static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);
static CENSUS: Mutex<Option<(Figures, Blocks)>> = Mutex::new(None);
thread_local!(static UNCHARGED: Cell<bool> = const { Cell::new(false) });

pub const IS_BUILT_IN: bool = cfg!(feature = "census");

#[inline(always)]
pub fn is_on() -> bool {
    IS_BUILT_IN && ON.load(Relaxed)
}

/// Past this many live bytes, the program ends with `out-of-memory`.
pub fn set_limit(bytes: usize) {
    LIMIT.store(bytes, Relaxed);
}

/// Counts all that `work` does.
pub fn take<T>(work: impl FnOnce() -> T) -> (T, Figures) {
    let (Figures { live_bytes, .. }, blocks) = CENSUS.lock().unwrap().take().unwrap_or_default();
    let start = Figures { kept_bytes: live_bytes, live_bytes, peak_bytes: live_bytes, ..Figures::default() };
    *CENSUS.lock().unwrap() = Some((start, blocks));
    ON.store(true, Relaxed);
    let result = work();
    ON.store(false, Relaxed);
    (result, CENSUS.lock().unwrap().as_ref().map_or(start, |(figures, _)| *figures))
}

/// For what is charged to nobody, such as a workload's own arrays.
pub fn uncharged<T>(work: impl FnOnce() -> T) -> T {
    with_flag(true, work)
}

/// For what is counted again, inside `uncharged`.
pub fn charged<T>(work: impl FnOnce() -> T) -> T {
    with_flag(false, work)
}

#[cfg_attr(feature = "census", inline(never))]
fn with_flag<T>(is_uncharged: bool, work: impl FnOnce() -> T) -> T {
    if !IS_BUILT_IN {
        return work();
    }
    let before = UNCHARGED.with(|flag| flag.replace(is_uncharged));
    let result = std::hint::black_box(work());
    UNCHARGED.with(|flag| flag.set(before));
    result
}

#[cold]
fn change(entry: impl FnOnce(&mut Figures, &mut Blocks)) {
    if UNCHARGED.with(Cell::get) {
        return;
    }
    uncharged(|| {
        let mut guard = CENSUS.lock().unwrap();
        let Some((census, blocks)) = guard.as_mut() else { return };
        entry(census, blocks);
        census.peak_bytes = census.peak_bytes.max(census.live_bytes);
        census.peak_nodes = census.peak_nodes.max(census.live_nodes);
        census.most_open = census.most_open.max(census.open);
        let limit = LIMIT.load(Relaxed);
        if census.peak_bytes > limit {
            super::fail("out-of-memory", &format!("needs more than the heap limit of {limit} bytes"));
        }
    })
}

pub(super) fn allocated(address: usize, bytes: usize) {
    change(|census, blocks| {
        blocks.insert(address, Block { bytes, is_node: false });
        census.allocations += 1;
        census.live_bytes += bytes;
    })
}

pub(super) fn freed(address: usize) {
    change(|census, blocks| {
        if let Some(Block { bytes, is_node }) = blocks.remove(&address) {
            census.frees += 1;
            census.live_bytes -= bytes;
            census.live_nodes -= usize::from(is_node);
        }
    })
}

/// The block that this value lies in is a node, until it is freed.
#[inline]
pub fn node_at<T: ?Sized>(node: &T) {
    let address = node as *const T as *const u8 as usize;
    if is_on() {
        change(move |census, blocks| {
            let found = blocks.range_mut(..=address).next_back();
            if let Some((_, block)) = found.filter(|(start, block)| address < *start + block.bytes) {
                census.live_nodes += usize::from(!std::mem::replace(&mut block.is_node, true));
            }
        })
    }
}

/// Nodes without blocks of their own have come to life, or with a negative number have died.
#[inline]
pub fn inline_nodes(nodes: isize) {
    if is_on() {
        change(move |census, _| census.live_nodes = census.live_nodes.wrapping_add_signed(nodes))
    }
}

/// Nodes without blocks of their own, which live for as long as this does.
pub struct InlineNodes(usize);

impl InlineNodes {
    pub fn new(nodes: usize) -> Self {
        inline_nodes(nodes as isize);
        Self(nodes)
    }
}

impl Drop for InlineNodes {
    fn drop(&mut self) {
        inline_nodes(-(self.0 as isize));
    }
}

/// An arena has handed out a node. Its bytes lie in a chunk, which is counted as any other block is.
#[cfg(feature = "bumpalo")]
pub fn handed_out() {
    change(|census, _| {
        census.allocations += 1;
        census.live_nodes += 1;
    })
}

/// An arena has been reset.
#[cfg(feature = "bumpalo")]
pub fn taken_back(nodes: usize) {
    change(|census, _| {
        census.frees += nodes;
        census.live_nodes -= nodes;
    })
}

/// A member of a node that stands for a socket or a texture.
pub struct Descriptor(u32);

impl Descriptor {
    #[inline]
    pub fn open(id: u32) -> Self {
        if is_on() {
            change(|census, _| {
                census.acquired += 1;
                census.open += 1;
            })
        }
        Self(id)
    }

    pub fn id(&self) -> u32 {
        self.0
    }
}

impl Drop for Descriptor {
    #[inline]
    fn drop(&mut self) {
        std::hint::black_box(self.0);
        if is_on() {
            change(|census, _| census.open -= 1)
        }
    }
}
