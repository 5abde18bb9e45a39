//! Splits and merges a treap for every insert, erase and search.

use super::arithmetic::Random;
use super::{on_heap, Cell, Heap, Params, DIRECT};

const INSERT: u32 = 0;
const ERASE: u32 = 1;

/// Each step's action and key.
fn steps(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (1..size).scan(5, |key, step| {
        *key = (*key * 57 + 43) % 10007;
        Some((step % 3, *key))
    })
}

type Tree<'a, H> = Option<<H as Heap>::Own<'a, Node<'a, H>>>;

struct Node<'a, H: Heap> {
    left: Tree<'a, H>,
    right: Tree<'a, H>,
    key: u32,
    priority: u32,
}

/// The keys below `key`, and the rest.
fn split<H: Heap>(mut tree: Tree<H>, key: u32) -> (Tree<H>, Tree<H>) {
    let (mut low, mut high) = (None, None);
    let (mut low_end, mut high_end) = (&mut low, &mut high);
    while let Some(node) = tree {
        if node.key < key {
            low_end = &mut H::get_mut(low_end.insert(node)).right;
            tree = low_end.take();
        } else {
            high_end = &mut H::get_mut(high_end.insert(node)).left;
            tree = high_end.take();
        }
    }
    (low, high)
}

/// Every key in `high` is larger than those in `low`.
fn merge<'a, H: Heap>(mut low: Tree<'a, H>, mut high: Tree<'a, H>) -> Tree<'a, H> {
    let mut tree = None;
    let mut end = &mut tree;
    loop {
        match (low, high) {
            (Some(node), Some(other)) if node.priority < other.priority => {
                end = &mut H::get_mut(end.insert(node)).right;
                (low, high) = (end.take(), Some(other));
            }
            (Some(other), Some(node)) => {
                end = &mut H::get_mut(end.insert(node)).left;
                (low, high) = (Some(other), end.take());
            }
            (rest, None) | (None, rest) => {
                *end = rest;
                return tree;
            }
        }
    }
}

pub fn prepare<H: Heap>(params: Params) -> Box<dyn Cell> {
    on_heap(DIRECT, move |heap: &H, clock| {
        let (mut root, mut random, mut hits) = (None, Random(params.seed), 0);
        for (action, key) in steps(params.size) {
            let (low, rest) = split::<H>(root, key);
            let (mut equal, high) = split::<H>(rest, key + 1);
            match action {
                INSERT if equal.is_some() => {}
                INSERT => equal = Some(heap.make(Node { left: None, right: None, key, priority: random.next() })),
                ERASE => equal = None,
                _ => hits += u32::from(equal.is_some()),
            }
            root = merge::<H>(merge::<H>(low, equal), high);
        }
        clock.next_phase();
        hits
    })
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::{steps, Cell, Params, Random, DIRECT, ERASE, INSERT};
    use crate::workloads::linked_cell;
    use crate::workloads::slots::{Key, Slots};

    type Tree = Option<Key>;

    struct Node {
        left: Tree,
        right: Tree,
        key: u32,
        priority: u32,
    }

    fn split(nodes: &mut Slots<Node>, mut tree: Tree, key: u32) -> (Tree, Tree) {
        let (mut low, mut high) = (None, None);
        let (mut low_end, mut high_end): (Tree, Tree) = (None, None);
        while let Some(top) = tree {
            let node = &mut nodes[top];
            if node.key < key {
                tree = node.right.take();
                *low_end.replace(top).map_or(&mut low, |end| &mut nodes[end].right) = Some(top);
            } else {
                tree = node.left.take();
                *high_end.replace(top).map_or(&mut high, |end| &mut nodes[end].left) = Some(top);
            }
        }
        (low, high)
    }

    fn merge(nodes: &mut Slots<Node>, mut low: Tree, mut high: Tree) -> Tree {
        // The node that takes the next one, and whether on its right.
        let (mut tree, mut end) = (None, None::<(Key, bool)>);
        loop {
            let (next, goes_on) = match (low, high) {
                (Some(a), Some(b)) if nodes[a].priority < nodes[b].priority => {
                    low = nodes[a].right;
                    (Some(a), Some((a, true)))
                }
                (Some(_), Some(b)) => {
                    high = nodes[b].left;
                    (Some(b), Some((b, false)))
                }
                (rest, None) | (None, rest) => (rest, None),
            };
            match end {
                None => tree = next,
                Some((parent, true)) => nodes[parent].right = next,
                Some((parent, false)) => nodes[parent].left = next,
            }
            end = goes_on;
            if end.is_none() {
                return tree;
            }
        }
    }

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell(DIRECT, move |clock| {
            let nodes = &mut Slots::new();
            let (mut root, mut random, mut hits) = (None, Random(params.seed), 0);
            for (action, key) in steps(params.size) {
                let (low, rest) = split(nodes, root, key);
                let (mut equal, high) = split(nodes, rest, key + 1);
                match action {
                    INSERT if equal.is_some() => {}
                    INSERT => {
                        equal = Some(nodes.insert(Node { left: None, right: None, key, priority: random.next() }))
                    }
                    ERASE => _ = equal.take().map(|top| nodes.remove(top)),
                    _ => hits += u32::from(equal.is_some()),
                }
                let low = merge(nodes, low, equal);
                root = merge(nodes, low, high);
            }
            clock.next_phase();
            hits
        })
    }
}
