import { mostUrgent, type Prioritised } from "../measure/timing/priority.js";
import type { Budget } from "./budget.js";
import type { Task } from "./schedule.js";

/** A step that has had its fewest repetitions. */
export interface Measured<Job> {
  readonly need: Prioritised;
  /** Gives it one more. `leftMs` is what the run has for those, which is infinite while other steps are unfinished. */
  repeat(job: Job, leftMs: number): Promise<void>;
}

export interface Work<Job> {
  readonly isAlone: boolean;
  measure(job: Job, endMs: number): Promise<Measured<Job>>;
}

/**
 * Says what a free job is to do next: the first step that nobody has begun, or else the most urgent further repetition
 * that there is time for. So a job that has run out of steps narrows intervals while the others finish theirs.
 * @param now The time since the run began.
 */
export function agenda<Job>(
  steps: readonly Work<Job>[],
  budget: Budget,
  now: () => number,
): () => Task<Job> | undefined {
  /** Those that no job is at. */
  const resting = new Map<Prioritised, Measured<Job> & Pick<Work<Job>, "isAlone">>();
  let [begun, done, repeatedMs] = [0, 0, 0];
  let endMs = budget.endOfRun(Number.POSITIVE_INFINITY, 0);

  const first = (index: number): Task<Job> => ({
    isAlone: steps[index].isAlone,
    async run(job) {
      const measured = await steps[index].measure(job, budget.endOfStep(index, now()));
      resting.set(measured.need, { ...measured, isAlone: steps[index].isAlone });
      if (++done === steps.length) endMs = budget.endOfRun(now(), repeatedMs);
    },
  });

  return () => {
    if (begun < steps.length) return first(begun++);
    const need = mostUrgent([...resting.keys()], endMs - now());
    const step = need && resting.get(need);
    if (!step) return undefined;
    resting.delete(step.need);
    return {
      isAlone: step.isAlone,
      async run(job) {
        const beganMs = now();
        await step.repeat(job, endMs - beganMs);
        repeatedMs += now() - beganMs;
        resting.set(step.need, step);
      },
    };
  };
}
