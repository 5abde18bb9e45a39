import { StrategyProcess } from "../../harness/check/strategy-process.js";
import { atSize, jobOf, type Step } from "../../harness/measure/step.js";
import { untimed } from "../../harness/measure/untimed/reference.js";
import { COLLECTING_FLAGS } from "../../harness/measure/v8-heap.js";
import type { ResolvedStrategy } from "../../harness/system/modules/resolve.js";
import { asFailure } from "../../harness/system/processes/failure.js";

// Decides whether a mutant is broken, without any rule of `check`.

/** A mutant that loops for ever should not hold up the others for long. */
export const TIMEOUT_SECONDS = 20;
const supervision = { timeoutSeconds: TIMEOUT_SECONDS };
/** More than twice as long as `check`, and with other programs. */
const SOAK = { seed: 1_000_001, operations: 30_000 };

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
  // Without lines, which cost a stack trace at every allocation.
  const plain = { ...mutant, foreign: false };
  const failed = await new StrategyProcess(plain, { ...supervision, seed: SOAK.seed }).during(async (tried) => {
    const structures = await tried.structures();
    return structures.passed ? (await tried.randomOperations(SOAK)).check : structures;
  });
  return failed.passed ? undefined : `${failed.rule}: ${failed.detail.split("\n")[0]}`;
}
