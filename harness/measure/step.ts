import { type Place, placeIn } from "../../reports/results/key.js";
import type { Cell } from "../../reports/results/schema.js";
import { defaultStrategies } from "../../strategies/registry.js";
import { withDefaults } from "../../strategies/strategy.js";
import type { StrategyRef } from "../system/modules/load.js";
import { builtInUrl, type ResolvedStrategy, type ResolvedWorkload } from "../system/modules/resolve.js";
import type { WorkerFailure } from "../system/processes/failure.js";
import type { Job } from "./job.js";

/** One workload at one place, and the TypeScript strategies that are compared on it. The first is the baseline. */
export interface Step
  extends Pick<Job, "size" | "threads" | "workloadOptions" | "seed" | "inputFile" | "heapLimitBytes"> {
  readonly workload: ResolvedWorkload;
  readonly strategies: readonly ResolvedStrategy[];
  /** The values that `--vary` has given it. */
  readonly varied?: Cell["options"];
  /** The workload that the old version of a strategy runs, where that is an old one too. */
  readonly oldWorkloadUrl?: string;
  /** The input, as the programs of other lanes read it. */
  readonly laneInputFile?: string;
  /** The noise threshold, as a share, where it is not the default. */
  readonly noise?: number;
  /** Leaves out the pauses and the timeline. */
  readonly brief: boolean;
  /** Leaves out the counts, growth and the needs of the work too. */
  readonly isForTimeAlone?: boolean;
  /** Whether the cells of the built-in lanes are counted, under valgrind. */
  readonly countsInstructions?: boolean;
}

export function jobOf(step: Step, strategy: StrategyRef & { readonly isOld?: boolean }): Job {
  const { workload, oldWorkloadUrl, size, threads, workloadOptions, seed, inputFile, heapLimitBytes } = step;
  const workloadUrl = (strategy.isOld && oldWorkloadUrl) || workload.url;
  return { strategy, workloadUrl, size, threads, workloadOptions, seed, inputFile, heapLimitBytes };
}

/** For what needs only the workload, and so must not depend on the step's strategies, which may all be of other lanes. */
export function plainJobOf(step: Step): Job {
  return jobOf(step, { url: builtInUrl("strategies", defaultStrategies[0].name), options: {} });
}

/** A cell that has failed keeps no figures. */
export function failed(cell: Cell, { failure, ...blamed }: Diagnosis): Cell {
  const { strategy, lane, options, form, checksum } = cell;
  const { status, message: detail } = failure;
  return { ...placeIn(cell), strategy, lane, options, form, status, detail, checksum, samples: [], ...blamed };
}

export const placeOfStep = (step: Step): Place => placeIn({ ...step, workload: step.workload.name });

/** @param strategy One of another lane has only a name. */
export function blankCell(
  step: Step,
  strategy: Pick<ResolvedStrategy, "name"> & Partial<ResolvedStrategy>,
  lane?: string,
): Cell {
  const values = {
    ...step.varied,
    ...withDefaults(step.workload.declared, step.workloadOptions),
    ...withDefaults(strategy.declared),
    ...strategy.assigned,
  };
  const options = Object.keys(values).length > 0 ? values : undefined;
  return {
    ...placeOfStep(step),
    strategy: strategy.name,
    lane,
    options,
    form: "direct",
    status: "ok",
    noise: step.noise,
    samples: [],
  };
}

/** Why a cell failed, and whose code is to blame, where that can be told. */
export interface Diagnosis extends Pick<Cell, "fault" | "misuse"> {
  readonly failure: WorkerFailure;
}

/** Large enough for buffers to grow, for collectors to run, and for threads to meet. An exponential size is a depth. */
const SMALL = { size: 300, depth: 6, withThreads: 30_000 };

/** The step at a size that is no larger. A graph then gives way to the workload's own data. */
export function atSize(step: Step, size: number): Step {
  if (size >= step.size) return step;
  return step.workload.takesTrace
    ? { ...step, size }
    : { ...step, size, inputFile: undefined, laneInputFile: undefined };
}

/** The step at a size that a sanitizer usually finishes at once. */
export function smallStep(step: Step): Step {
  return atSize(step, step.workload.info.exponential ? SMALL.depth : step.threads ? SMALL.withThreads : SMALL.size);
}

/** The step with half the work, if it can be halved. */
export function halved(step: Step): Step | undefined {
  return step.size > 1 ? atSize(step, step.workload.info.exponential ? step.size - 1 : step.size >> 1) : undefined;
}
