import { Interpreter } from "../../harness/check/random/interpreter.js";
import { ACTIONS } from "../../harness/check/random/operations.js";
import { tryStructures } from "../../harness/check/random/structures.js";
import { TestBed } from "../../harness/check/test-bed.js";
import { loadStrategy, type StrategyRef } from "../../harness/system/modules/load.js";
import { serve } from "../../harness/system/processes/serve.js";
import { Random } from "../../workloads/common/random.js";

/** Five times as long as the longest program of `check`, and twice as many operations in all. */
const [PROGRAMS, STEPS] = [40, 1000];
const SEED = 1_000_001;

const handlers = {
  /** The containers, and long random programs on the checked heap and on one long-lived real heap. */
  async soak(ref: StrategyRef): Promise<void> {
    const subject = { ...ref, strategy: await loadStrategy(ref), foreign: false };
    tryStructures(subject, SEED);
    const [random, longLived] = [new Random(SEED), TestBed.real(subject)];
    for (let index = 0; index < PROGRAMS; index++) {
      const steps = Array.from(
        { length: STEPS },
        () => [ACTIONS[random.below(ACTIONS.length)], random.next()] as const,
      );
      const program = { pointing: index % 2 === 0, churns: index < 2, steps };
      for (const bed of [TestBed.checked(subject), longLived]) new Interpreter(bed, program).run();
    }
    await longLived.finish();
  },
};

export type SoakApi = typeof handlers;
serve(handlers);
