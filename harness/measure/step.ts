import type { Cell } from "../../reports/results/schema.js";
import { defaultStrategies } from "../../strategies/registry.js";
import type { LaneStrategy } from "../lanes/lane-strategies.js";
import type { StrategyRef } from "../modules/load.js";
import { builtInUrl, type ResolvedStrategy, type ResolvedWorkload } from "../modules/resolve.js";
import type { WorkerFailure } from "../workers/failure.js";
import type { Job } from "./job.js";

/** One workload at one size, and the strategies that are compared on it. The first is the baseline. */
export interface Step extends Pick<Job, "size" | "seed" | "inputFile" | "heapLimitBytes"> {
  readonly workload: ResolvedWorkload;
  readonly strategies: readonly ResolvedStrategy[];
  /** The strategies of other lanes. Each lane's first is its baseline. */
  readonly laneStrategies: readonly LaneStrategy[];
  /** The input, as their programs read it. */
  readonly laneInputFile?: string;
  /** The noise threshold, as a share, where it is not the default. */
  readonly noise?: number;
  /** Leaves out the pauses and the timeline. */
  readonly brief: boolean;
}

export function jobOf({ workload, size, seed, inputFile, heapLimitBytes }: Step, strategy: StrategyRef): Job {
  return { strategy, workloadUrl: workload.url, size, seed, inputFile, heapLimitBytes };
}

/** For what needs only the workload, and so must not depend on the step's strategies, which may all be of other lanes. */
export function plainJobOf(step: Step): Job {
  return jobOf(step, { url: builtInUrl("strategies", defaultStrategies[0].name), options: {} });
}

/** A cell that has failed keeps no figures. */
export function failed(
  { workload, strategy, lane, size, form, checksum }: Cell,
  { status, message }: WorkerFailure,
): Cell {
  return { workload, strategy, lane, size, form, status, detail: message, checksum, samples: [] };
}

export function blankCell({ workload, size, noise }: Step, strategy: string, lane?: string): Cell {
  return { workload: workload.name, strategy, lane, size, form: "direct", status: "ok", noise, samples: [] };
}
