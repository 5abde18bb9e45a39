import type { Container } from "../strategies/container.js";
import type { Capabilities, StrategyOption } from "../strategies/strategy.js";
import type { Graph } from "./data/graph.js";
import type { Trace } from "./data/trace.js";

export interface WorkloadParams {
  readonly size: number;
  readonly seed: number;
  /** The user's structure, for a workload that takes input. `size` is then its number of nodes. */
  readonly input?: Graph;
  /** The user's allocation trace, for a workload that takes one. `size` is then how many of its events to replay. */
  readonly trace?: Trace;
  /** For a workload that takes threads. The checksum must not depend on it. */
  readonly threads?: number;
  /** The value of each option that the workload declares. */
  readonly options?: Readonly<Record<string, number>>;
}

/**
 * One whole iteration: it builds, uses and drops everything, and returns a checksum. It calls `nextPhase`
 * between phases. The harness runs it inside a scope.
 */
export type Iteration = (nextPhase: () => void) => number;

/**
 * The iteration of a program that keeps running: a generator, which yields wherever the program would return to the
 * event loop. Finalizers run only there. No scope of the workload's can be open at a `yield`.
 */
export type IterationWithTurns = (nextPhase: () => void) => Generator<void, number, void>;

export type AnyIteration = Iteration | IterationWithTurns;
export type AnyWorkload = Workload<AnyIteration>;

export function hasTurns(iteration: AnyIteration): iteration is IterationWithTurns {
  return Object.prototype.toString.call(iteration) === "[object GeneratorFunction]";
}

export interface Workload<Run extends AnyIteration = Iteration, Params extends WorkloadParams = WorkloadParams> {
  readonly name: string;
  /** One sentence on what the comparison shows. */
  readonly reveals: string;
  readonly size: {
    readonly default: number;
    readonly unit: string;
    readonly max?: number;
    /** Whether the work doubles with each step of the size, as with the depth of a binary tree. */
    readonly exponential?: boolean;
  };
  readonly phases: readonly string[];
  /** Numbers that users set with `-w name:option=value` or `--vary`. */
  readonly options?: Readonly<Record<string, StrategyOption>>;
  readonly takesInput?: boolean;
  /** Such a workload runs only with a trace. */
  readonly takesTrace?: boolean;
  /**
   * Such a workload is measured only in other lanes. Its `prepare` does the same work on one thread, which shows how
   * much memory the work needs.
   */
  readonly takesThreads?: boolean;
  /**
   * A noise threshold of its own, as a share, where harmless changes to a strategy's source move its time by more than
   * the usual one. `npm run bench:luck` measures that. No smaller difference names a winner.
   */
  readonly luck?: number;

  /** Names the form of the structure, where it depends on the strategy. */
  form?(capabilities: Capabilities, params: Params): string;
  /** Says why a strategy cannot run this at all. */
  unsupported?(capabilities: Capabilities): string | undefined;
  /** The checksum from a model that uses no `Container`. */
  expected(params: Params): number;
  /**
   * Called once in each process, off the clock. Keep `c` in the closure that you return: V8 then treats the
   * container as a constant and compiles its methods down to loads and stores.
   */
  prepare(c: Container, params: Params, capabilities: Capabilities): Run;
}

type WithOptions<Run extends AnyIteration> = Workload<Run, WorkloadParams & Required<Pick<WorkloadParams, "options">>> &
  Required<Pick<Workload, "options">>;

export function defineWorkload(workload: WithOptions<IterationWithTurns>): Workload<IterationWithTurns>;
export function defineWorkload(workload: WithOptions<Iteration>): Workload;
export function defineWorkload(workload: Workload<IterationWithTurns>): Workload<IterationWithTurns>;
export function defineWorkload(workload: Workload): Workload;
export function defineWorkload(workload: AnyWorkload): AnyWorkload {
  return workload;
}
