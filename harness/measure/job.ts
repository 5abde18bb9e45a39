import type { Container } from "../../strategies/container.js";
import type { Strategy } from "../../strategies/strategy.js";
import type { Iteration, Workload, WorkloadParams } from "../../workloads/workload.js";
import { loadStrategy, loadWorkload, type StrategyRef } from "../modules/load.js";
import { WorkerFailure } from "../workers/failure.js";

// An import would load all that these modules can lead to, in every worker.
const { readFileSync } = process.getBuiltinModule("node:fs");
const { deserialize } = process.getBuiltinModule("node:v8");

/** What a worker needs to run one cell. */
export interface Job {
  readonly strategy: StrategyRef;
  readonly workloadUrl: string;
  readonly size: number;
  readonly seed: number;
  /** A `Graph`, in V8's serialisation. */
  readonly inputFile?: string;
  readonly heapLimitBytes: number;
}

export interface LoadedJob {
  readonly job: Job;
  readonly strategy: Strategy;
  readonly workload: Workload;
  readonly params: WorkloadParams;
}

export async function loadJob(job: Job): Promise<LoadedJob> {
  const input = job.inputFile ? deserialize(readFileSync(job.inputFile)) : undefined;
  const [strategy, workload] = [await loadStrategy(job.strategy), await loadWorkload(job.workloadUrl)];
  return { job, strategy, workload, params: { size: job.size, seed: job.seed, input } };
}

/** One whole iteration: the workload in a scope, and then whatever the strategy put off. */
export function runWhole(c: Container, iteration: Iteration, nextPhase: () => void = () => {}): number {
  let thrown: { error: unknown } | undefined;
  try {
    const checksum = c.scope(() => {
      try {
        return iteration(nextPhase);
      } catch (error) {
        thrown = { error };
        throw error;
      }
    });
    c.settle();
    return checksum >>> 0;
  } catch (error) {
    // Cleaning up after a failure may fail too. The first one is the cause.
    throw thrown ? thrown.error : error;
  }
}

export function wrongResult(checksum: number, expected: number): WorkerFailure {
  return new WorkerFailure("wrong-result", `checksum ${checksum}, but the model gives ${expected}`);
}
