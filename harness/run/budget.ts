import { availableParallelism } from "node:os";
import { sum } from "../../reports/statistics/averages.js";
import { iterationMs } from "../../reports/statistics/ratios.js";
import { usesV8Heap } from "../../strategies/strategy.js";
import { laneStrategiesOn } from "../lanes/lane-strategies.js";
import { jobOf, plainJobOf, type Step } from "../measure/step.js";
import { type Effort, lengthened } from "../measure/timing/effort.js";
import { nodeRunner } from "../measure/timing/node-runner.js";
import { COLLECTOR_SLICE } from "../measure/timing/node-timeable.js";
import { SLICE_MS } from "../measure/timing/runner.js";
import { quietIterationsFor } from "../measure/timing/warm-up.js";
import { workerFlags } from "../measure/v8-flags.js";
import { asFailure } from "../system/processes/failure.js";
import { inParallel } from "../system/processes/pool.js";
import type { Supervision } from "../system/processes/subprocess.js";
import type { RunPlan } from "./plan.js";
import { spanOf } from "./schedule.js";

/** When a run must move on, in milliseconds from its start. */
export interface Budget {
  /** The end of a step's fewest repetitions, given when the step began. */
  endOfStep(index: number, beganMs: number): number;
  /**
   * The end of all timing, given when every step had had its turn.
   * @param repeatedMs What jobs without a step had by then spent on further repetitions.
   */
  endOfRun(firstRoundMs: number, repeatedMs: number): number;
}

/** What a step's untimed passes and fewest repetitions will take. */
interface Forecast {
  readonly ms: number;
  readonly isAlone?: boolean;
}

/** What a run without --budget may add after the fewest repetitions, for all its jobs together. */
const EXTRA_MS = { perCell: 200, least: 10_000 };
/** A gate goes on for longer, since it does so only while its verdict is open. */
const GATE_MS_PER_CELL = 10_000;
/** The rest of a budget is for starting up and for the report. */
const TIMED_SHARE = 0.88;

export function defaultBudget(cells: number, jobs = 1, perCellMs = EXTRA_MS.perCell): Budget {
  return {
    endOfStep: () => Number.POSITIVE_INFINITY,
    endOfRun: (firstRoundMs, repeatedMs) =>
      firstRoundMs + Math.max(0, Math.max(EXTRA_MS.least, perCellMs * cells) - repeatedMs) / jobs,
  };
}

/**
 * A budget that the forecast fits is kept even if the forecast was wrong, at the price of repetitions. One that it does not
 * fit is given up, since fewer repetitions would give no verdict at all.
 */
export function fixedBudget(
  budgetMs: number,
  forecasts: readonly Forecast[],
  spentMs = 0,
  jobs = 1,
): Budget & { readonly neededMs: number } {
  const spanFrom = (index: number): number => {
    const msOf = (alone: boolean): number[] =>
      forecasts.slice(index).flatMap(({ ms, isAlone = false }) => (isAlone === alone ? ms : []));
    return spanOf(msOf(false), jobs) + sum(msOf(true));
  };
  const neededMs = spentMs + spanFrom(0);
  return {
    neededMs,
    endOfStep: (index, beganMs) =>
      neededMs <= budgetMs
        ? beganMs + ((budgetMs - beganMs) * forecasts[index].ms) / spanFrom(index)
        : Number.POSITIVE_INFINITY,
    endOfRun: () => TIMED_SHARE * budgetMs,
  };
}

/** A step's passes for memory, pauses and counts cost about as much as this many starts of each of its cells. */
const UNTIMED_STARTS = 4;

/** What a step's untimed passes and fewest repetitions will take, from one start and one iteration of a cell. */
function forecastMs(
  { strategies, workload, threads }: Step,
  plan: RunPlan,
  jobs: number,
  effort: Effort,
  startMs: number,
  oneIterationMs: number,
): number {
  const laneStrategies = laneStrategiesOn(workload, plan.laneStrategies);
  const mayPause = [workload, ...strategies, ...laneStrategies.map(({ program }) => program)].some(
    ({ foreign }) => foreign,
  );
  const { fewestRepetitions, warmUpLimitMs } = effort;
  const { rounds, mostMs } = lengthened(mayPause ? effort.quotaWithPauses : effort.quota, fewestRepetitions);
  const warmMs = startMs + (mayPause ? Math.min(warmUpLimitMs, rounds * oneIterationMs) : 0);
  const turnsMs = (sliceMs: number, iterations = 1): number =>
    Math.max(iterations * oneIterationMs, Math.min(mostMs, rounds * Math.max(sliceMs, iterations * oneIterationMs)));
  const solos = strategies.filter(({ capabilities }) => usesV8Heap(capabilities)).length;
  const cpus = Math.max(1, Math.floor(availableParallelism() / (threads ? 1 : jobs)));
  // The reference loop takes part like one more cell. In another lane, a start is about as long as the turns.
  // A solo takes its time from every job.
  return (
    (fewestRepetitions + UNTIMED_STARTS) * warmMs * Math.ceil(strategies.length / cpus) +
    fewestRepetitions * turnsMs(SLICE_MS) * (strategies.length - solos + 2 * laneStrategies.length + 1) +
    fewestRepetitions * turnsMs(COLLECTOR_SLICE.ms, COLLECTOR_SLICE.iterations) * solos * (threads ? 0 : jobs)
  );
}

/** Tries each step's baseline once. It stops as soon as the budget is plainly too small, and scales up what it has. */
async function forecastSteps(
  plan: RunPlan,
  jobs: number,
  effort: Effort,
  budgetMs: number,
  supervision: Supervision,
): Promise<number[]> {
  const known: number[] = [];
  return inParallel(plan.steps, async (step) => {
    if (sum(known) > jobs * budgetMs) return sum(known) / known.length;
    const strategy = step.strategies.at(0);
    const warmUp = { quietIterations: quietIterationsFor(Number.POSITIVE_INFINITY), limitMs: effort.warmUpLimitMs };
    const start = performance.now();
    const runner = nodeRunner(
      { ...(strategy ? jobOf(step, strategy) : plainJobOf(step)), heapBytes: 0, warmUp },
      {
        ...supervision,
        timeoutSeconds: Math.min(supervision.timeoutSeconds, budgetMs / 1000),
        flags: workerFlags(strategy?.capabilities, step.heapLimitBytes),
      },
    );
    const slice = await runner.start().then(runner.slice).catch(asFailure).finally(runner.stop);
    const oneMs = slice instanceof Error ? 0 : iterationMs(slice);
    const forecast = forecastMs(step, plan, jobs, effort, performance.now() - start, oneMs);
    known.push(forecast);
    return forecast;
  });
}

/** Makes a run's budget, given the time that is already spent. It says once if a --budget cannot be kept. */
export async function budgetPlanner(
  plan: RunPlan,
  jobs: number,
  effort: Effort,
  supervision: Supervision,
  onNotice?: (message: string) => void,
): Promise<(spentMs: number) => Budget> {
  const { budgetSeconds, quick, timing } = plan.settings;
  const cellsOf = (step: Step): number =>
    step.strategies.length + laneStrategiesOn(step.workload, plan.laneStrategies).length;
  if (budgetSeconds === undefined || timing === false)
    return () => defaultBudget(sum(plan.steps.map(cellsOf)), jobs, plan.against && GATE_MS_PER_CELL);
  const lengths = await forecastSteps(plan, jobs, effort, 1000 * budgetSeconds, supervision);
  const forecasts = lengths.map((ms, index) => ({ ms, isAlone: plan.steps[index].threads !== undefined }));
  let hasTold = false;
  return (spentMs) => {
    const budget = fixedBudget(1000 * budgetSeconds, forecasts, spentMs, jobs);
    if (budget.neededMs <= 1000 * budgetSeconds || hasTold) return budget;
    hasTold = true;
    const needed = Math.ceil(budget.neededMs / 1000);
    const remedy = `fewer strategies or workloads${quick ? "" : ", or --quick"}`;
    onNotice?.(
      `A --budget of ${budgetSeconds} s cannot be kept: this run needs about ${needed} s, and will take them. It needs more if a strategy is far slower than the first. For less, choose ${remedy}.`,
    );
    return budget;
  };
}
