//! slotmap: nodes lie in one map for each type, links are keys, and a node that dies before its map is removed by hand.
//!
//! A key is no pointer, so each workload has a second spelling for it, in its module `keyed`.

use crate::driver::{fail, Strategy};
use crate::workloads::{
    binary_trees, graph, queue_churn, replay, scene, server, shared_tails, sorted_insert, teardown, treap,
};

pub const GENERATIONAL: Strategy = Strategy {
    name: "generational",
    summary: "A slotmap::SlotMap for each type, with keys for links, and nodes removed by hand",
    real_type: "slotmap::SlotMap",
    capabilities: "share=none reclaim=drop reclaims-cycles=no",
    joins: "arena",
    prepare: |workload, params| {
        let prepare = match workload {
            "teardown" => teardown::keyed::prepare,
            "sorted-insert" => sorted_insert::keyed::prepare,
            "cyclic-graph" | "cyclic-graph-weak" => graph::keyed::prepare,
            "queue-churn" => queue_churn::keyed::prepare,
            "shared-tails" => shared_tails::keyed::prepare,
            "server" => server::keyed::prepare,
            "scene" => scene::keyed::prepare,
            "binary-trees" => binary_trees::keyed::prepare,
            "treap" => treap::keyed::prepare,
            "replay" => replay::keyed::prepare,
            "shared-reads" | "hand-off" => fail("unsupported", "a key is of no use to a thread that lacks its map"),
            _ => return None,
        };
        Some(prepare(params))
    },
};
