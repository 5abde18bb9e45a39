import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { RECORD_KINDS, records } from "./structures/records.js";
import { deques } from "./structures/vector.js";
import { defineWorkload } from "./workload.js";

const LIVE = 1_000;
const OVERWRITE_EVERY = 4;

export default defineWorkload({
  name: "queue-churn",
  reveals:
    "A constant live size under endless traffic in mixed sizes: an arena grows without bound, and free lists age.",
  size: { default: 50_000, unit: "steps" },
  phases: ["fill", "churn", "destroy"],

  expected({ size, seed }) {
    const random = new Random(seed);
    const values = Array.from({ length: LIVE }, (_, value) => value);
    let checksum = 0;
    for (let step = 0; step < size; step++) {
      const value = random.next();
      values.push(value);
      checksum = fold(checksum, values[step]);
      if (step % OVERWRITE_EVERY === 0) values[step + 1 + random.below(LIVE)] = step;
    }
    return checksum;
  },

  prepare(c, { size, seed }, capabilities) {
    const { create, pushBack, popFront, replace } = deques(c, capabilities);
    const { make, consume } = records(c);
    return (nextPhase) => {
      const random = new Random(seed);
      const queue = create();
      for (let value = 0; value < LIVE; value++) pushBack(queue, make(value, value % RECORD_KINDS));
      nextPhase();
      let checksum = 0;
      for (let step = 0; step < size; step++) {
        const value = random.next();
        pushBack(queue, make(value, value % RECORD_KINDS));
        checksum = fold(checksum, consume(popFront(queue)));
        if (step % OVERWRITE_EVERY === 0) c.drop(replace(queue, random.below(LIVE), make(step, value % RECORD_KINDS)));
      }
      nextPhase();
      c.drop(queue);
      return checksum;
    };
  },
});
