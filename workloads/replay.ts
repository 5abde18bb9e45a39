import { NONE, type None, type Owned } from "../strategies/container.js";
import { WORD_BYTES } from "../strategies/heap/heap.js";
import { shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { memoised } from "./common/memoised.js";
import { FREE, slotCount, type Trace } from "./data/trace.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

/** The first `size` events, and how many slots they use. */
function eventsOf({ trace, size }: WorkloadParams): Trace & { places: number } {
  if (!trace) throw new TypeError("replay needs an allocation trace");
  const slots = trace.slots.subarray(0, size);
  return { slots, bytes: trace.bytes, places: slotCount(slots) };
}

export default defineWorkload({
  name: "replay",
  reveals:
    "Your own program, from a trace given to --input: the same sizes in the same order, freed where it freed them.",
  size: { default: 1, unit: "events" },
  phases: ["replay", "exit"],
  takesTrace: true,

  expected(params) {
    const { slots, bytes, places } = eventsOf(params);
    const stamps = new Int32Array(places).fill(FREE);
    let checksum = 0;
    for (let event = 0; event < slots.length; event++) {
      if (bytes[event] === FREE) checksum = fold(checksum, stamps[slots[event]]);
      stamps[slots[event]] = bytes[event] === FREE ? FREE : event;
    }
    return stamps.filter((stamp) => stamp !== FREE).reduce(fold, checksum);
  },

  prepare(c, params) {
    const { slots, bytes, places } = eventsOf(params);
    const shapes = [shape({ words: 1 })];
    // Every block has room for its stamp. Only that is written, so the time is the strategy's.
    const kindOf = memoised((words: number) => shapes.push(shape({ words: Math.max(1, words) })) - 1);
    const kinds = slots.map((_, event) =>
      bytes[event] === FREE ? FREE : kindOf(Math.ceil(bytes[event] / WORD_BYTES)),
    );
    const held = Array.from({ length: places }, (): Owned | None => NONE);

    const release = (slot: number, checksum: number): number => {
      const block = held[slot] as Owned;
      const stamp = c.read(block, 0);
      held[slot] = NONE;
      c.drop(block);
      return fold(checksum, stamp);
    };

    return (nextPhase) => {
      let checksum = 0;
      for (let event = 0; event < kinds.length; event++) {
        if (kinds[event] < 0) checksum = release(slots[event], checksum);
        else {
          const block = c.create(shapes[kinds[event]]);
          c.write(block, 0, event);
          held[slots[event]] = block;
        }
      }
      nextPhase();
      // What the program never freed is its own leak, and no strategy's.
      for (let slot = 0; slot < places; slot++) if (held[slot]) checksum = release(slot, checksum);
      return checksum;
    };
  },
});
