//! A `Bump` for what a request or another inner scope makes for itself, and `Box` for what lasts.

use super::arena::Arena;
use super::unique::{self, Boxes};
use crate::driver::Strategy;
use crate::workloads::{binary_trees, server};

pub const SCRATCH_ARENA: Strategy = Strategy {
    name: "scratch-arena",
    summary: "A bumpalo::Bump for each request or other inner scope, and Box for what lasts",
    real_type: "a scratch bumpalo::Bump, and Box<T>",
    capabilities: "share=none reclaim=drop reclaims-cycles=no nodes=scratch",
    joins: "server binary-trees *",
    prepare: |workload, params| match workload {
        "server" => Some(server::prepare::<Boxes<true>, Arena>(params)),
        "binary-trees" => Some(binary_trees::prepare::<Boxes<true>, Arena>(params)),
        _ => unique::prepare::<Boxes<true>>(workload, params),
    },
};
