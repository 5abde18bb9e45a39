import { atSize, jobOf, type Step } from "../../harness/measure/step.js";
import { untimed } from "../../harness/measure/untimed/reference.js";
import { COLLECTING_FLAGS } from "../../harness/measure/v8-heap.js";
import type { ResolvedStrategy } from "../../harness/system/modules/resolve.js";
import { built } from "../../harness/system/own-files.js";
import { asFailure } from "../../harness/system/processes/failure.js";
import { withWorker } from "../../harness/system/processes/worker.js";
import type { SoakApi } from "./soak-worker.js";

// Decides whether a mutant is broken, without any rule of `check`.

/** A mutant that loops for ever should not hold up the others for long. */
export const TIMEOUT_SECONDS = 20;
const supervision = { timeoutSeconds: TIMEOUT_SECONDS };

/** For each workload: how it ended, its checksum, and what it left behind. Every workload is cut to a quarter. */
export function outcomesOf(
  strategy: ResolvedStrategy,
  steps: readonly Step[],
  wanted?: readonly string[],
): Promise<string[]> {
  return untimed({ ...supervision, flags: COLLECTING_FLAGS }, async (worker) => {
    const outcomes: string[] = [];
    for (const [index, whole] of steps.entries()) {
      const step = atSize(whole, whole.workload.info.exponential ? whole.size - 2 : whole.size >> 2);
      const census = await worker
        .call("load", jobOf(step, strategy))
        .then(() => worker.call("census", undefined))
        .catch(asFailure);
      if (census instanceof Error) outcomes.push(census.status);
      else {
        const { checksum, memory, resources } = census;
        const unreleased = resources ? resources.unreleased - resources.late : 0;
        outcomes.push(
          `checksum ${checksum}, leak ${memory.leakedNodes + memory.leakedBytes > 0}, unreleased ${unreleased}`,
        );
      }
      if (wanted && wanted[index] !== outcomes[index]) break;
    }
    return outcomes;
  });
}

/**
 * What shows that a mutant is broken, if anything does.
 * @param usual The outcomes of the strategy as it is. Where that cannot run a workload, nothing is asked of the mutant.
 */
export async function breakageOf(
  mutant: ResolvedStrategy,
  all: readonly Step[],
  usual: readonly string[],
): Promise<string | undefined> {
  const ran = (_: unknown, index: number): boolean => usual[index].startsWith("checksum");
  const [steps, wanted] = [all.filter(ran), usual.filter(ran)];
  const outcomes = await outcomesOf(mutant, steps, wanted);
  const differing = outcomes.findIndex((outcome, index) => outcome !== wanted[index]);
  if (differing >= 0) return `${steps[differing].workload.name}: ${outcomes[differing]}`;
  const options = { timeoutSeconds: 3 * TIMEOUT_SECONDS, flags: COLLECTING_FLAGS };
  return withWorker<SoakApi, void>(built("bench/mutants/soak-worker.js"), options, (worker) =>
    worker.call("soak", mutant),
  ).then(
    () => undefined,
    (error) => `the soak: ${asFailure(error).message.split("\n")[0]}`,
  );
}
