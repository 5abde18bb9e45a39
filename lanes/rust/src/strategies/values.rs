//! No node has a block of its own: values lie on the stack or in a collection, and a link is an index.

use crate::driver::Strategy;
use crate::workloads::{graph, queue_churn, scene, server, shared_tails, sorted_insert, teardown};

pub const VALUES: Strategy = Strategy {
    name: "values",
    summary: "Plain values on the stack, in a Vec or in a VecDeque, with indexes for links",
    real_type: "plain values",
    capabilities: "share=none reclaim=drop reclaims-cycles=yes nodes=inline",
    joins: "teardown sorted-insert cyclic-graph cyclic-graph-weak queue-churn shared-tails server scene",
    prepare: |workload, params| {
        Some(match workload {
            "teardown" => teardown::values(params),
            "sorted-insert" => sorted_insert::values(params),
            "cyclic-graph" | "cyclic-graph-weak" => graph::indexed(graph::Plan::new(&params)),
            "queue-churn" => queue_churn::values(params),
            "shared-tails" => shared_tails::indexed(params),
            "server" => server::values(params),
            "scene" => scene::values(params),
            _ => return None,
        })
    },
};
