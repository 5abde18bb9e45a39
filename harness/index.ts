// The library. Everything here is a promise to strategy authors, workload authors and scripts.

export type { ReportFormat } from "../reports/export/formats.js";
export type { Cell, Check, Mistake, Results } from "../reports/results/schema.js";
export { type Allocator, type BlockSource, defineAllocator, type Space } from "../strategies/allocators/allocator.js";
export {
  type Borrowed,
  type Container,
  type Destructor,
  NONE,
  type None,
  type Owned,
  OwnershipError,
  type Seen,
  type Shape,
} from "../strategies/container.js";
export { withDestructor } from "../strategies/destructor.js";
export { HEADER_FLAGS, headerOf } from "../strategies/heap/header.js";
export { type CountingHeap, type Heap, OutOfMemoryError } from "../strategies/heap/heap.js";
export type { Table } from "../strategies/heap/table.js";
export { CountedContainer } from "../strategies/memory/counted-container.js";
export { Finalizers } from "../strategies/memory/finalizers.js";
export { LinearContainer } from "../strategies/memory/linear-container.js";
export { ScopedContainer } from "../strategies/memory/scoped-container.js";
export { SoleOwnerContainer } from "../strategies/memory/sole-owner-container.js";
export { scopeReturning } from "../strategies/scope-result.js";
export { layout, shape } from "../strategies/shape.js";
export { type Capabilities, defineStrategy, type Strategy } from "../strategies/strategy.js";
export { Random } from "../workloads/common/random.js";
export type { Graph } from "../workloads/data/graph.js";
export { load, serialise } from "../workloads/structures/archive.js";
export {
  ArchiveError,
  BadIndexError,
  BadKeyError,
  EmptyContainerError,
  InvalidationError,
  NullElementError,
} from "../workloads/structures/errors.js";
export { fixedArrays } from "../workloads/structures/fixed-array.js";
export { hashTables, hashViews } from "../workloads/structures/hash-table.js";
export type { Maps } from "../workloads/structures/keyed.js";
export { circularLists, doublyLinkedLists, singlyLinkedLists } from "../workloads/structures/list.js";
export { naryTrees } from "../workloads/structures/nary-tree.js";
export { orderedMaps, orderedSets } from "../workloads/structures/ordered-map.js";
export type { Sequences } from "../workloads/structures/sequence.js";
export { deques, vectors } from "../workloads/structures/vector.js";
export { defineWorkload, type IterationWithTurns, type Workload } from "../workloads/workload.js";
export { allocators, strategies } from "./library/built-ins.js";
export { type CheckedContainer, checkedContainer } from "./library/checked-container.js";
export { check, report, run, stress } from "./library/scripting.js";
export { UsageError } from "./system/error.js";
