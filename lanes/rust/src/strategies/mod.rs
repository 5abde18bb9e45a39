//! The strategies. Each file says which form its types give to each workload.

#[cfg(feature = "bumpalo")]
mod arena;
mod clone;
#[cfg(feature = "slotmap")]
mod generational;
mod refcount;
#[cfg(feature = "bumpalo")]
mod scratch_arena;
mod unique;
mod values;

use crate::driver::Strategy;

/// In the order of the greeting.
pub const ALL: &[Strategy] = &[
    unique::UNIQUE,
    unique::UNIQUE_RECURSIVE,
    refcount::REFCOUNT,
    refcount::REFCOUNT_ATOMIC,
    clone::CLONE,
    #[cfg(feature = "bumpalo")]
    arena::ARENA,
    #[cfg(feature = "slotmap")]
    generational::GENERATIONAL,
    #[cfg(feature = "bumpalo")]
    scratch_arena::SCRATCH_ARENA,
    values::VALUES,
];
