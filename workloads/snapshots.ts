import { type Borrowed, NONE, type Owned, type Seen } from "../strategies/container.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { fixedArrays } from "./structures/fixed-array.js";
import { orderedMaps, pathCopier } from "./structures/ordered-map.js";
import { records } from "./structures/records.js";
import { defineWorkload } from "./workload.js";

const VERSIONS = 48;
/** The history is a ring of this many versions, so old ones die as new ones arrive. */
const KEPT = 16;
const CHANGES = 4;

export default defineWorkload({
  name: "snapshots",
  reveals:
    "Keeping versions of a map while little of it changes: with one owner each is a whole copy, and with sharing only a path.",
  size: { default: 1_000, unit: "entries" },
  phases: ["build", "versions", "check", "destroy"],
  form: ({ share, lazyCopy }) => (share === "alias" ? "path copying" : lazyCopy ? "lazy copies" : "whole copies"),

  expected({ size, seed }) {
    const random = new Random(seed);
    const current = Array.from({ length: size }, (_, key) => key);
    const history: number[][] = [];
    for (let version = 0; version < VERSIONS; version++) {
      history[version % KEPT] = [...current];
      for (let change = 0; change < CHANGES; change++) current[random.below(size)] = version;
    }
    return [...history, current].flat().reduce(fold, 0);
  },

  prepare(c, { size, seed }, capabilities) {
    const maps = orderedMaps(c, capabilities);
    const arrays = fixedArrays(c, { nullable: true });
    const { make, valueOf: read, setValue } = records(c);
    const aliases = capabilities.share === "alias";
    const withElement = pathCopier(c);
    const change = (map: Owned, key: number, value: number): Owned => {
      if (!aliases) {
        setValue(maps.edit(map, key) as Borrowed, value);
        return map;
      }
      const next = withElement(map, key, make(value));
      c.drop(map);
      return next;
    };

    return (nextPhase) => {
      const random = new Random(seed);
      let current = maps.create();
      for (let key = 0; key < size; key++) maps.insert(current, key, make(key));
      const history = arrays.create(KEPT, () => NONE);
      nextPhase();
      for (let version = 0; version < VERSIONS; version++) {
        c.drop(arrays.replace(history, version % KEPT, aliases ? c.share(current) : c.copy(current)));
        for (let i = 0; i < CHANGES; i++) current = change(current, random.below(size), version);
      }
      nextPhase();
      let checksum = 0;
      const add = (map: Seen): void =>
        maps.forEach(map, (_, record) => {
          checksum = fold(checksum, read(record));
        });
      arrays.forEach(history, (version) => add(version as Seen));
      add(current);
      nextPhase();
      c.drop(history);
      c.drop(current);
      return checksum;
    };
  },
});
