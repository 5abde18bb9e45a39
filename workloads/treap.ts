import { NONE } from "../strategies/container.js";
import { layout } from "../strategies/shape.js";
import { Random } from "./common/random.js";
import { type Tree, treaps } from "./structures/treap.js";
import { defineWorkload } from "./workload.js";

const { shape: KEYED, KEY, PRIORITY } = layout({ owns: ["LEFT", "RIGHT"], words: ["KEY", "PRIORITY"] });
const FIRST_KEY = 5;
const nextKey = (key: number): number => (key * 57 + 43) % 10007;
const [INSERT, ERASE, SEARCH] = [0, 1, 2];

export default defineWorkload({
  name: "treap",
  reveals: "The cost of a move: every step takes a tree apart and joins it again, and allocates almost nothing.",
  size: { default: 30_000, unit: "steps" },
  phases: ["steps", "destroy"],

  expected({ size }) {
    const keys = new Set<number>();
    let hits = 0;
    for (let step = 1, key = nextKey(FIRST_KEY); step < size; step++, key = nextKey(key)) {
      if (step % 3 === INSERT) keys.add(key);
      else if (step % 3 === ERASE) keys.delete(key);
      else if (keys.has(key)) hits++;
    }
    return hits;
  },

  prepare(c, { size, seed }) {
    const { split, rest, merge } = treaps(c, KEY, PRIORITY);
    return (nextPhase) => {
      const random = new Random(seed);
      let root: Tree = NONE;
      let hits = 0;
      for (let step = 1, key = nextKey(FIRST_KEY); step < size; step++, key = nextKey(key)) {
        const low = split(root, key);
        let equal = split(rest(), key + 1);
        const high = rest();
        if (step % 3 === INSERT && !equal) {
          equal = c.create(KEYED);
          c.write(equal, KEY, key);
          c.write(equal, PRIORITY, random.next());
        } else if (step % 3 === ERASE) {
          c.drop(equal);
          equal = NONE;
        } else if (step % 3 === SEARCH && equal) {
          hits++;
        }
        root = merge(merge(low, equal), high);
      }
      nextPhase();
      c.drop(root);
      return hits;
    };
  },
});
