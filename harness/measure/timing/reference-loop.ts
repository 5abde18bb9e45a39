import type { Workload } from "../../../workloads/workload.js";

/** Raise it with any change to this file or to how times are taken: `compare` judges no time across versions. */
export const METHOD_VERSION = 4;

const NODES = 1 << 15;
const TREE_DEPTH = 14;

/**
 * Fixed work that is timed in the same slices as every cell, and tells how fast the machine was just then. It uses no
 * code that it might be measuring, but does the same kind of thing, so that a busy neighbour slows both alike.
 */
const referenceLoop: Workload = {
  name: "reference-loop",
  reveals: "How fast the machine is at the moment.",
  size: { default: 1, unit: "runs" },
  phases: ["run"],
  expected: () => 2 ** (TREE_DEPTH + 1) - 1 + NODES,

  prepare() {
    const words = new Int32Array(4 * NODES + 4);
    const state = new Int32Array(2);
    const [TOP, FREE] = [0, 1];
    const make = (left: number, right: number): number => {
      let node = state[FREE];
      if (node === 0) node = state[TOP] += 3;
      else state[FREE] = words[node];
      words[node] = left;
      words[node + 1] = right;
      words[node + 2] = 1;
      return node;
    };
    const free = (node: number): number => {
      words[node] = state[FREE];
      state[FREE] = node;
      return words[node + 2];
    };
    const grow = (depth: number): number => (depth === 0 ? make(0, 0) : make(grow(depth - 1), grow(depth - 1)));
    const fell = (node: number): number => (node === 0 ? 0 : fell(words[node]) + fell(words[node + 1]) + free(node));

    return () => {
      state.fill(0);
      let count = fell(grow(TREE_DEPTH));
      let head = 0;
      for (let i = 0; i < NODES; i++) head = make(0, head);
      for (; head !== 0; head = words[head + 1]) count += free(head);
      return count;
    };
  },
};

export default referenceLoop;
