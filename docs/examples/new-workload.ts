// Measure it:  ownbench run -w ./new-workload.ts
import { defineWorkload, layout, NONE, type None, type Owned, Random, type Seen } from "ownbench";

// A node type: one owning link and one data word. `points` would add non-owning links.
const { shape: ITEM, BELOW, VALUE } = layout({ owns: ["BELOW"], words: ["VALUE"] });

export default defineWorkload({
  name: "new-workload",
  reveals: "What it costs to fill a stack, read it and drop it.",
  size: { default: 50_000, unit: "items" },
  phases: ["fill", "read", "drop"],

  // The right checksum, worked out without a container. A strategy that disagrees gets no time.
  expected({ size, seed }) {
    const random = new Random(seed);
    let sum = 0;
    for (let i = 0; i < size; i++) sum = (sum + random.next()) | 0;
    return sum;
  },

  // Runs once, off the clock. The function that it returns is one timed iteration, and must drop all that it makes.
  prepare(c, { size, seed }) {
    return (nextPhase) => {
      const random = new Random(seed);
      let top: Owned | None = NONE;
      for (let i = 0; i < size; i++) {
        const item = c.create(ITEM);
        c.write(item, VALUE, random.next());
        c.attach(item, BELOW, top);
        top = item;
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
