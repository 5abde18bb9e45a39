import { NONE, type None, type Owned } from "../strategies/container.js";
import { WORD_BYTES } from "../strategies/heap/heap.js";
import { shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { memoised } from "./common/memoised.js";
import { FREE, Route, slotCount, type Trace } from "./data/trace.js";
import { defineWorkload } from "./workload.js";

const wordsOf = (bytes: number): number => Math.max(1, Math.ceil(bytes / WORD_BYTES));

function arenaWords({ bytes }: Trace, routes: Uint8Array): number {
  let [taken, most] = [0, 1];
  for (const [event, route] of routes.entries()) {
    if (route === Route.EmptiedArena) taken = 0;
    if (bytes[event] !== FREE && (route === Route.Arena || route === Route.EmptiedArena))
      taken += wordsOf(bytes[event]);
    most = Math.max(most, taken);
  }
  return most;
}

// It is in no registry: a run on a trace measures the trace's plan with it, and always whole.
export default defineWorkload({
  name: "replay-plan",
  reveals: "A trace in which some blocks come from an arena or a pool, and the others from the allocator.",
  size: { default: 1, unit: "events" },
  phases: ["replay", "exit"],
  takesTrace: true,

  expected({ trace }) {
    const { slots, bytes } = trace as Trace;
    const stamps = new Int32Array(slotCount(slots));
    return slots.reduce((checksum, slot, event) => {
      if (bytes[event] === FREE) return fold(checksum, stamps[slot]);
      stamps[slot] = event;
      return checksum;
    }, 0);
  },

  prepare(c, params) {
    const trace = params.trace as Trace;
    const { slots, bytes, routes = new Uint8Array(slots.length) } = trace;
    const shapes = [shape({ words: arenaWords(trace, routes) })];
    const kindOf = memoised((words: number) => shapes.push(shape({ words })) - 1);
    const kinds = bytes.map((each) => (each === FREE ? FREE : kindOf(wordsOf(each))));
    const held = Array.from({ length: slotCount(slots) }, (): Owned | None => NONE);
    const offsets = new Int32Array(held.length);
    const pool = [...held];

    return (nextPhase) => {
      const arena = c.create(shapes[0]);
      let [checksum, top, pooled] = [0, 0, 0];
      for (let event = 0; event < kinds.length; event++) {
        const slot = slots[event];
        const route = routes[event];
        if (route === Route.Arena || route === Route.EmptiedArena) {
          if (route === Route.EmptiedArena) top = 0;
          if (kinds[event] < 0) checksum = fold(checksum, c.read(arena, offsets[slot]));
          else {
            c.write(arena, top, event);
            offsets[slot] = top;
            top += shapes[kinds[event]].slots;
          }
        } else if (kinds[event] < 0) {
          const block = held[slot] as Owned;
          checksum = fold(checksum, c.read(block, 0));
          held[slot] = NONE;
          if (route === Route.Pool) pool[pooled++] = block;
          else c.drop(block);
        } else {
          const block = route === Route.Pool && pooled > 0 ? (pool[--pooled] as Owned) : c.create(shapes[kinds[event]]);
          c.write(block, 0, event);
          held[slot] = block;
        }
      }
      nextPhase();
      for (let slot = 0; slot < held.length; slot++) {
        c.drop(held[slot]);
        held[slot] = NONE;
      }
      while (pooled > 0) c.drop(pool[--pooled]);
      c.drop(arena);
      return checksum;
    };
  },
});
