// Check it:    ownbench check -w ./new-workload.ts
// Measure it:  ownbench run -w ./new-workload.ts
import {
  defineWorkload,
  layout,
  NONE,
  type None,
  type Owned,
  Random,
  type Seen,
  scopeReturning,
  withDestructor,
} from "ownbench";

// A node type: one owning link and one data word. `points` would add non-owning links.
const { shape: ITEM, BELOW, VALUE } = layout({ owns: ["BELOW"], words: ["VALUE"] });

// A node type with a destructor. Each such node counts as one open resource until its destructor has run.
const { shape: BARE_FILE, DESCRIPTOR } = layout({ words: ["DESCRIPTOR"] });
const FILE = withDestructor(BARE_FILE, { destroy: (c, file) => c.write(file, DESCRIPTOR, -1) });

const ITEMS_PER_TURN = 1000;

export default defineWorkload({
  name: "new-workload",
  reveals: "What it costs to fill a stack from files, read it and drop it.",
  size: { default: 20_000, unit: "items" },
  phases: ["fill", "read", "drop"],

  // The right checksum, worked out without a container. A strategy that disagrees gets no time.
  expected({ size, seed }) {
    const random = new Random(seed);
    let sum = 0;
    for (let i = 0; i < size; i++) sum = (sum + random.next()) | 0;
    return sum;
  },

  // Runs once, off the clock.
  prepare(c, { size, seed }) {
    // A node dies with the scope that made it, unless it is the result of scopeReturning.
    const load = (value: number): Owned =>
      scopeReturning(c, () => {
        const file = c.create(FILE);
        c.write(file, DESCRIPTOR, 3);
        const item = c.create(ITEM);
        c.write(item, VALUE, value);
        c.drop(file);
        return item;
      });

    // One timed iteration, which must drop all that it makes. Without turns it can be a plain function.
    return function* (nextPhase) {
      const random = new Random(seed);
      let top: Owned | None = NONE;
      for (let i = 1; i <= size; i++) {
        const item = load(random.next());
        c.attach(item, BELOW, top);
        top = item;
        // A turn: here a real program would return to the event loop, and finalizers could run.
        if (i % ITEMS_PER_TURN === 0) yield;
      }
      nextPhase();

      let sum = 0;
      for (let item: Seen | None = top; item; item = c.peek(item, BELOW)) sum = (sum + c.read(item, VALUE)) | 0;
      nextPhase();

      c.drop(top);
      return sum;
    };
  },
});
