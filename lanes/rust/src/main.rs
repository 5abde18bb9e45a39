//! The Rust lane of ownbench: its workloads on plain values, `Box`, `Rc`, `Arc`, bumpalo and slotmap.
//!
//! Each workload mirrors the TypeScript file of its name, phase for phase, and gives the same checksum.
#![deny(missing_docs, unsafe_code)]

mod driver;
mod strategies;
mod workloads;

fn main() {
    driver::serve(strategies::ALL, workloads::NAMES);
}
