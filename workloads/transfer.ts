import type { Owned } from "../strategies/container.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { load, serialise } from "./structures/archive.js";
import { hashTables } from "./structures/hash-table.js";
import { doublyLinkedLists } from "./structures/list.js";
import { orderedMaps } from "./structures/ordered-map.js";
import { RECORD_KINDS, records } from "./structures/records.js";
import { vectors } from "./structures/vector.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

const REPLACE_EVERY = 8;
const isWanted = (key: number): boolean => key % 3 !== 0;

function startingValues({ size, seed }: WorkloadParams): number[] {
  const random = new Random(seed);
  return Array.from({ length: size }, () => random.below(size));
}

export default defineWorkload({
  name: "transfer",
  reveals: "Elements that change hands between sequences and maps without being copied, then a save and a load.",
  size: { default: 4_000, unit: "elements" },
  phases: ["build", "sequences", "maps", "archive", "destroy"],

  expected(params) {
    const values = startingValues(params).map((value, index) => (index % REPLACE_EVERY === 0 ? index : value));
    return [...new Set(values)]
      .sort((a, b) => a - b)
      .filter(isWanted)
      .flatMap((value) => [value, value, value % RECORD_KINDS])
      .reduce(fold, 0);
  },

  prepare(c, params, capabilities) {
    const vector = vectors(c, capabilities);
    const list = doublyLinkedLists(c);
    const table = hashTables(c, capabilities);
    const tree = orderedMaps(c, capabilities);
    const { make, valueOf: read, compare } = records(c);
    const values = startingValues(params);
    const record = (value: number): Owned => make(value, value % RECORD_KINDS);

    return (nextPhase) => {
      const [all, half, hashed, sorted] = [vector.create(), list.create(), table.create(), tree.create()];
      for (const value of values) vector.pushBack(all, record(value));
      nextPhase();

      for (let index = 0; index < values.length; index += REPLACE_EVERY) {
        c.drop(vector.replace(all, index, record(index)));
      }
      list.transfer(half, 0, { kit: vector, sequence: all }, 0, values.length >> 1);
      vector.sort(all, compare);
      list.sort(half, compare);
      vector.merge(all, { kit: list, sequence: half }, compare);
      vector.unique(all, compare);
      nextPhase();

      while (vector.size(all) > 0) {
        const element = vector.popBack(all);
        table.insert(hashed, read(element), element);
      }
      tree.transfer(sorted, { kit: table, map: hashed }, isWanted);
      nextPhase();

      const loaded = load(c, serialise(c, capabilities, sorted));
      let checksum = 0;
      tree.forEach(loaded, (key, element) => {
        checksum = fold(fold(fold(checksum, key), read(element)), element ? c.shapeOf(element).kind : -1);
      });
      nextPhase();

      for (const container of [all, half, hashed, sorted, loaded]) c.drop(container);
      return checksum;
    };
  },
});
