import { NONE, type None, type Owned } from "../strategies/container.js";
import { chains } from "./structures/chain.js";
import { defineWorkload } from "./workload.js";

export default defineWorkload({
  name: "teardown",
  reveals: "What it costs to destroy a long list, and whether the destructor survives its length.",
  size: { default: 180_000, unit: "nodes" },
  phases: ["build", "walk", "destroy"],
  luck: 0.07,
  expected: ({ size }) => Number(((BigInt(size) * BigInt(size - 1)) / 2n) % 2n ** 32n),

  prepare(c, { size }) {
    const { prepend, sum } = chains(c);
    const build = (): Owned | None => {
      let head: Owned | None = NONE;
      for (let value = 0; value < size; value++) head = prepend(head, value);
      return head;
    };
    return (nextPhase) => {
      const head = build();
      nextPhase();
      const checksum = sum(head);
      nextPhase();
      c.drop(head);
      return checksum;
    };
  },
});
