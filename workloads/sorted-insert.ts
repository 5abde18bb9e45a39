import { NONE, type None, type Owned } from "../strategies/container.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { chains } from "./structures/chain.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

export function sortedKeysChecksum({ size, seed }: WorkloadParams): number {
  const random = new Random(seed);
  return Int32Array.from({ length: size }, () => random.next())
    .sort()
    .reduce(fold, 0);
}

export default defineWorkload({
  name: "sorted-insert",
  reveals: "The cost of following links: a step takes a few cycles, so one check, or one register move from V8, shows.",
  size: { default: 3_000, unit: "keys" },
  phases: ["insert", "walk", "destroy"],
  expected: sortedKeysChecksum,

  prepare(c, { size, seed }) {
    const { insertSorted, checksum } = chains(c);
    return (nextPhase) => {
      const random = new Random(seed);
      let head: Owned | None = NONE;
      for (let i = 0; i < size; i++) head = insertSorted(head, random.next());
      nextPhase();
      const result = checksum(head);
      nextPhase();
      c.drop(head);
      return result;
    };
  },
});
