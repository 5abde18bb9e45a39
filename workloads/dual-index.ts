import type { Borrowed, Container, None, Owned } from "../strategies/container.js";
import type { Capabilities } from "../strategies/strategy.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { type HashViews, hashTables, hashViews } from "./structures/hash-table.js";
import { orderedMaps } from "./structures/ordered-map.js";
import { records } from "./structures/records.js";
import { defineWorkload } from "./workload.js";

const RECORD_KIND = 2;
const ERASE_EVERY = 3;

/** The hash table is a second owner where there are aliases. A copy would not see updates, so others only point. */
function secondIndex(c: Container, capabilities: Capabilities): HashViews {
  if (capabilities.share !== "alias") return hashViews(c, capabilities);
  const { create, insert, edit, erase } = hashTables(c, capabilities);
  return {
    create,
    add: (table, key, record) => insert(table, key, c.share(record)),
    get: (table, key): Borrowed | None => edit(table as Borrowed, key),
    erase,
  };
}

export default defineWorkload({
  name: "dual-index",
  reveals: "Records that a search tree and a hash table both lead to, each of which must be freed exactly once.",
  size: { default: 10_000, unit: "steps" },
  phases: ["steps", "walk", "destroy"],
  form: ({ share }) => (share === "alias" ? "both indexes own" : "the tree owns, the table points"),

  expected({ size, seed }) {
    const random = new Random(seed);
    const values = new Map<number, number>();
    for (let step = 0; step < size; step++) {
      const key = random.below(Math.ceil(size / 2));
      const value = values.get(key);
      if (value === undefined) values.set(key, step);
      else if (step % ERASE_EVERY === 0) values.delete(key);
      else values.set(key, value + 1);
    }
    return [...values]
      .sort(([a], [b]) => a - b)
      .flat()
      .reduce(fold, 0);
  },

  prepare(c, { size, seed }, capabilities) {
    const trees = orderedMaps(c, capabilities);
    const tables = secondIndex(c, capabilities);
    const { make, valueOf: read, setValue } = records(c);
    const keys = Math.ceil(size / 2) | 0;

    return (nextPhase) => {
      const random = new Random(seed);
      const tree = trees.create();
      const table = tables.create();
      for (let step = 0; step < size; step++) {
        const key = random.below(keys);
        const found = tables.get(table, key);
        if (!found) {
          const record: Owned = make(step, RECORD_KIND);
          tables.add(table, key, record);
          trees.insert(tree, key, record);
        } else if (step % ERASE_EVERY === 0) {
          tables.erase(table, key);
          trees.erase(tree, key);
        } else {
          setValue(found, read(found) + 1);
        }
      }
      nextPhase();
      let checksum = 0;
      trees.forEach(tree, (key, record) => {
        checksum = fold(fold(checksum, key), read(record));
      });
      nextPhase();
      c.drop(table);
      c.drop(tree);
      return checksum;
    };
  },
});
