import type { Owned, Seen } from "../strategies/container.js";
import { layout } from "../strategies/shape.js";
import { defineWorkload } from "./workload.js";

const { shape: BRANCH, LEFT, RIGHT } = layout({ owns: ["LEFT", "RIGHT"] });
const SHALLOWEST = 4;

export default defineWorkload({
  name: "binary-trees",
  reveals: "Raw allocation: many short-lived trees, each in a scope of its own, beside one that lives throughout.",
  size: { default: 12, unit: "levels", max: 25, exponential: true },
  phases: ["stretch", "churn", "destroy"],

  expected({ size }) {
    const nodes = (depth: number): number => 2 ** (depth + 1) - 1;
    let sum = nodes(size + 1) + nodes(size);
    for (let depth = SHALLOWEST; depth <= size; depth += 2) sum += 2 ** (size - depth + SHALLOWEST) * nodes(depth);
    return sum;
  },

  prepare(c, { size }) {
    const grow = (depth: number): Owned => {
      const node = c.create(BRANCH);
      if (depth > 0) {
        c.attach(node, LEFT, grow(depth - 1));
        c.attach(node, RIGHT, grow(depth - 1));
      }
      return node;
    };
    const count = (node: Seen): number => {
      const left = c.peek(node, LEFT);
      return left ? 1 + count(left) + count(c.peek(node, RIGHT) as Seen) : 1;
    };
    const countTemporary = (depth: number): number =>
      c.scope(() => {
        const tree = grow(depth);
        const nodes = count(tree);
        c.drop(tree);
        return nodes;
      });

    return (nextPhase) => {
      let sum = countTemporary(size + 1);
      nextPhase();
      const longLived = grow(size);
      for (let depth = SHALLOWEST; depth <= size; depth += 2) {
        for (let i = 1 << (size - depth + SHALLOWEST); i > 0; i--) sum += countTemporary(depth);
      }
      sum += count(longLived);
      nextPhase();
      c.drop(longLived);
      return sum;
    };
  },
});
