import type { Cell } from "../../reports/results/schema.js";
import type { ResolvedStrategy, ResolvedWorkload } from "../modules/resolve.js";
import type { WorkerFailure } from "../workers/failure.js";
import type { Job } from "./job.js";
import type { Planted } from "./timing/planter.js";

export type Entrant = ResolvedStrategy & { readonly planted?: Planted };

/** One workload at one size, and the strategies that are compared on it. The first is the baseline. */
export interface Step extends Pick<Job, "size" | "seed" | "inputFile" | "heapLimitBytes"> {
  readonly workload: ResolvedWorkload;
  readonly entrants: readonly Entrant[];
  /** Leaves out the pauses and the timeline. */
  readonly brief: boolean;
}

export function jobOf({ workload, size, seed, inputFile, heapLimitBytes }: Step, { url, options }: Entrant): Job {
  return { strategy: { url, options }, workloadUrl: workload.url, size, seed, inputFile, heapLimitBytes };
}

/** A cell that has failed keeps no figures. */
export function failed({ workload, strategy, size, form, checksum }: Cell, { status, message }: WorkerFailure): Cell {
  return { workload, strategy, size, form, status, detail: message, checksum, samples: [] };
}
