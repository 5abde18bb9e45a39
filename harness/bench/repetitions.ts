import type { Sample } from "../../reports/results/schema.js";
import { tell } from "../cli/output.js";
import { claimCpu } from "../measure/timing/cpu.js";
import type { Runner } from "../measure/timing/runner.js";
import { referenceRunner, Stage } from "../measure/timing/stage.js";
import type { Quota } from "../measure/timing/turns.js";
import { UsageError } from "../usage/error.js";

/** Runs a benchmark script on a stage of its own. */
export async function benchmark(script: (stage: Stage) => Promise<void>): Promise<void> {
  const stage = new Stage(await claimCpu(), referenceRunner);
  try {
    await script(stage);
    if (!stage.cpu.isPinned) tell("Note: the processes were not pinned to one CPU.");
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    tell(`error: ${error.message}`);
    process.exitCode = 2;
  } finally {
    await stage.close();
  }
}

/** Each launcher's samples from a fixed number of repetitions. */
export async function fixedRepetitions(
  stage: Stage,
  launchers: readonly ((repetition: number) => Runner)[],
  repetitions: number,
  quota: Quota,
  first = 0,
): Promise<Sample[][]> {
  const samples = launchers.map((): Sample[] => []);
  for (let repetition = first; repetition < first + repetitions; repetition++) {
    const bound = launchers.map((launch) => () => launch(repetition));
    for (const [index, outcome] of (await stage.repeat(repetition, bound, quota)).entries()) {
      if (outcome instanceof Error) throw new UsageError(`a process failed: ${outcome.message}`);
      samples[index].push(outcome);
    }
  }
  return samples;
}
