import type { Owned } from "../strategies/container.js";
import { shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { defineWorkload } from "./workload.js";

const LIVE = 600;
/** The least size of a new buffer, in words, drifts from 2 to 62, and each is up to 7 words larger. */
const [FEWEST_WORDS, DRIFT, SPREAD] = [2, 60, 8];

const wordsAt = (step: number, steps: number, random: Random): number =>
  FEWEST_WORDS + Math.floor((DRIFT * step) / steps) + random.below(SPREAD);

export default defineWorkload({
  name: "fragmentation",
  reveals:
    "A cache whose entries slowly get larger: an allocator that never merges free blocks takes many times what is live.",
  size: { default: 50_000, unit: "steps" },
  phases: ["fill", "replace", "destroy"],

  expected({ size, seed }) {
    const random = new Random(seed);
    const entries = new Array<number>(LIVE).fill(FEWEST_WORDS);
    let checksum = 0;
    for (let step = 0; step < size; step++) {
      const slot = random.below(LIVE);
      checksum = fold(checksum, entries[slot]);
      entries[slot] = step + wordsAt(step, size, random);
    }
    return checksum;
  },

  prepare(c, { size, seed }) {
    const CACHE = shape({ owns: LIVE });
    const buffers = Array.from({ length: FEWEST_WORDS + DRIFT + SPREAD }, (_, words) => shape({ words }));
    /** Only its ends are written, so that the time is the allocator's. */
    const buffer = (words: number, stamp: number): Owned => {
      const node = c.create(buffers[words]);
      c.write(node, 0, words);
      c.write(node, words - 1, stamp);
      return node;
    };
    return (nextPhase) => {
      const random = new Random(seed);
      const cache = c.create(CACHE);
      for (let slot = 0; slot < LIVE; slot++) c.attach(cache, slot, buffer(FEWEST_WORDS, 0));
      nextPhase();
      let checksum = 0;
      for (let step = 0; step < size; step++) {
        const slot = random.below(LIVE);
        const old = c.detach(cache, slot) as Owned;
        const words = c.read(old, 0);
        checksum = fold(checksum, words + c.read(old, words - 1));
        c.drop(old);
        c.attach(cache, slot, buffer(wordsAt(step, size, random), step));
      }
      nextPhase();
      c.drop(cache);
      return checksum;
    };
  },
});
