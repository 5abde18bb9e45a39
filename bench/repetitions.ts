import { tell } from "../harness/cli/output.js";
import type { LaneStrategy } from "../harness/lanes/lane-strategies.js";
import type { Step } from "../harness/measure/step.js";
import { Cpu, claimCpus } from "../harness/measure/timing/cpu.js";
import { FULL_EFFORT } from "../harness/measure/timing/effort.js";
import type { PreparedCell, Timeable } from "../harness/measure/timing/repetitions.js";
import { referenceRunner, Stage } from "../harness/measure/timing/stage.js";
import type { Quota } from "../harness/measure/timing/turns.js";
import type { Census } from "../harness/measure/untimed/census.js";
import { prepareCells } from "../harness/run/prepare-cells.js";
import { UsageError } from "../harness/system/error.js";
import type { Sample } from "../reports/results/schema.js";
import { USUAL } from "../reports/results/settings.js";

export const supervision = { timeoutSeconds: USUAL.timeoutSeconds };

/** The cells of a step, none of which may fail. */
export async function timeableCells(
  step: Step,
  laneStrategies: readonly LaneStrategy[] = [],
): Promise<(PreparedCell & Timeable & { census?: Census })[]> {
  return (await prepareCells(step, laneStrategies, FULL_EFFORT, supervision)).map(({ timeable, cell, census }) => {
    if (!timeable) throw new UsageError(`${cell.strategy} failed on ${cell.workload}: ${cell.detail}`);
    return { ...timeable, cell, census };
  });
}

/** Runs a benchmark script on a stage of its own. */
export async function benchmark(script: (stage: Stage) => Promise<void>): Promise<void> {
  const { held, release } = await claimCpus();
  const stage = new Stage(new Cpu(held), referenceRunner);
  try {
    await script(stage);
    if (!stage.cpu.isPinned) tell("Note: the processes were not pinned to one CPU.");
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    tell(`error: ${error.message}`);
    process.exitCode = 2;
  } finally {
    await stage.close();
    release();
  }
}

/** Each launcher's samples from a fixed number of repetitions. */
export async function fixedRepetitions(
  stage: Stage,
  launchers: readonly Timeable["launch"][],
  repetitions: number,
  quota: Quota,
  first = 0,
): Promise<Sample[][]> {
  const samples = launchers.map((): Sample[] => []);
  for (let repetition = first; repetition < first + repetitions; repetition++) {
    const bound = launchers.map((launch) => () => launch({ repetition, setbacks: 0 }));
    for (const [index, outcome] of (await stage.repeat(repetition, bound, quota)).entries()) {
      if (outcome instanceof Error) throw new UsageError(`a process failed: ${outcome.message}`);
      samples[index].push(outcome);
    }
  }
  return samples;
}
