import type { Borrowed, Owned } from "../strategies/container.js";
import { fold, mix } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { naryTrees, TREE_KINDS } from "./structures/nary-tree.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

/** The change to the copy: negate every value that this divides. */
const CHANGE_EVERY = 5;

/** Node `i` has the value `i`, and an earlier node as its parent. */
function parents({ size, seed }: WorkloadParams): Int32Array {
  const random = new Random(seed);
  return Int32Array.from({ length: size }, (_, node) => (node === 0 ? -1 : random.below(node)));
}

export default defineWorkload({
  name: "tree-clone",
  reveals: "A deep copy that keeps each node's type and redirects its parent links, which no strategy can put off.",
  size: { default: 20_000, unit: "nodes" },
  phases: ["build", "copy", "change", "check", "destroy"],

  expected(params) {
    const parentOf = parents(params);
    const depths = new Int32Array(params.size);
    // The copy loses the root's newest child, with all below it.
    const pruned = new Set([parentOf.lastIndexOf(0)]);
    let original = 0;
    let copy = 0;
    parentOf.forEach((parent, node) => {
      depths[node] = parent < 0 ? 0 : depths[parent] + 1;
      if (parent > 0 && pruned.has(parent)) pruned.add(node);
      const place = depths[node] * TREE_KINDS + (node % TREE_KINDS);
      original = (original + mix(node, place)) | 0;
      if (!pruned.has(node)) copy = (copy + mix(node % CHANGE_EVERY === 0 ? -node : node, place)) | 0;
    });
    return fold(original, copy);
  },

  prepare(c, params) {
    const { create, adopt, releaseFirst, valueOf: read, setValue, walk } = naryTrees(c);
    const parentOf = parents(params);

    const build = (): Owned => {
      const nodes = new Array<Owned>(params.size);
      for (let node = 0; node < params.size; node++) {
        nodes[node] = create(node % TREE_KINDS, node);
        if (node > 0) adopt(nodes[parentOf[node]], nodes[node]);
      }
      return nodes[0];
    };
    const sum = (root: Borrowed): number => {
      let total = 0;
      walk(root, (node, depth) => {
        total = (total + mix(read(node), depth * TREE_KINDS + c.shapeOf(node).kind)) | 0;
      });
      return total;
    };

    return (nextPhase) => {
      const original = build();
      nextPhase();
      const copy = c.copy(original);
      nextPhase();
      c.drop(releaseFirst(copy));
      walk(copy, (node) => {
        if (read(node) % CHANGE_EVERY === 0) setValue(node, 0 - read(node));
      });
      nextPhase();
      const checksum = fold(sum(original), sum(copy));
      nextPhase();
      c.drop(copy);
      c.drop(original);
      return checksum;
    };
  },
});
