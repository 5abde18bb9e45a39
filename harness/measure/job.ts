import { type Container, OwnershipError } from "../../strategies/container.js";
import { type Capabilities, type Strategy, withDefaults } from "../../strategies/strategy.js";
import { enforceInvalidation } from "../../workloads/structures/invalidation.js";
import {
  type AnyIteration,
  type AnyWorkload,
  hasTurns,
  type Iteration,
  type WorkloadParams,
} from "../../workloads/workload.js";
import { loadStrategy, loadWorkload, type StrategyRef } from "../system/modules/load.js";
import { WorkerFailure } from "../system/processes/failure.js";
import { nodeV8 } from "./v8-heap.js";

// An import would load all that these modules can lead to, in every worker.
const { readFileSync } = process.getBuiltinModule("node:fs");

/** What a worker needs to run one cell. */
export interface Job {
  readonly strategy: StrategyRef;
  readonly workloadUrl: string;
  readonly size: number;
  readonly seed: number;
  readonly threads?: number;
  /** Those that are not at their defaults. */
  readonly workloadOptions?: Readonly<Record<string, number>>;
  /** The `input` or the `trace` of its parameters, in V8's serialisation. */
  readonly inputFile?: string;
  readonly heapLimitBytes: number;
}

export interface LoadedJob {
  readonly job: Job;
  readonly strategy: Strategy;
  readonly workload: AnyWorkload;
  readonly params: WorkloadParams;
}

export async function loadJob(job: Job): Promise<LoadedJob> {
  const data = job.inputFile ? nodeV8().deserialize(readFileSync(job.inputFile)) : {};
  const [strategy, workload] = [await loadStrategy(job.strategy), await loadWorkload(job.workloadUrl)];
  const options = withDefaults(workload.options, job.workloadOptions);
  return {
    job,
    strategy,
    workload,
    params: { size: job.size, seed: job.seed, threads: job.threads, options, ...data },
  };
}

class AsyncError extends TypeError {
  override readonly name = "AsyncError";
}

/** Nothing in a workload may be async: its scope would end, and the clock stop, at its first `await`. */
export function demandSync<T>(result: T, what: string): T {
  if (Symbol.asyncIterator in Object(result))
    throw new AsyncError(`${what} must not be async. For turns of the event loop, use a plain function*`);
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
  // What it goes on to do, and how it fails then, no longer matters.
  (result as PromiseLike<unknown>).then(undefined, () => {});
  throw new AsyncError(
    `${what} must not be async: its nodes would be freed, and the clock stopped, at its first await`,
  );
}

export const CANNOT_SHARE =
  'the workload calls share(), and this strategy cannot share. Test capabilities.share, the third argument of prepare(): where it is "none", build another form and name it in form(), or give a reason in unsupported()';

function cannotShare(): never {
  throw new OwnershipError(CANNOT_SHARE);
}

/** A container that stops a workload as soon as it needs what the strategy lacks. */
function refusing(
  c: Container,
  { destructors, results }: NonNullable<StrategyRef["lacks"]>,
  { share }: Capabilities,
): Container {
  const refuse = (reason: string): never => {
    throw new WorkerFailure("unsupported", reason);
  };
  return {
    ...c,
    share: share === "none" ? cannotShare : c.share,
    create: destructors ? (shape) => (shape.destructor ? refuse(destructors) : c.create(shape)) : c.create,
    scopeReturning: results ? () => refuse(results) : c.scopeReturning,
  };
}

/** For the passes that are not timed, in which the structures also enforce their rules. */
export function prepare(
  observed: Container,
  loaded: LoadedJob,
  capabilities: Capabilities = loaded.strategy.capabilities,
): AnyIteration {
  const { lacks = {} } = loaded.job.strategy;
  const c = refusing(observed, lacks, loaded.strategy.capabilities);
  const iteration = demandSync(
    loaded.workload.prepare(enforceInvalidation(c), loaded.params, capabilities),
    "prepare()",
  );
  if (typeof iteration !== "function") throw new TypeError("prepare() must return the function that is one iteration");
  if (hasTurns(iteration)) return iteration;
  return (nextPhase) => {
    const checksum = demandSync(iteration(nextPhase), "an iteration");
    if (typeof checksum === "object" && Symbol.iterator in Object(checksum))
      throw new TypeError("an iteration with turns must itself be a function*, and not return a generator");
    return checksum;
  };
}

export function modelChecksum({ workload, params }: LoadedJob): number {
  const checksum = demandSync(workload.expected(params), "expected()");
  if (!Number.isInteger(checksum)) throw new TypeError(`expected() returned ${checksum}, which is not an integer`);
  return checksum >>> 0;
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

export function wrongResult(checksum: number, expected: number, when = ""): WorkerFailure {
  return new WorkerFailure("wrong-result", `checksum ${checksum}${when}, but the model gives ${expected}`);
}
