import { usesV8Heap } from "../../../strategies/strategy.js";
import type { ResolvedStrategy } from "../../system/modules/resolve.js";
import type { Supervision } from "../../system/processes/subprocess.js";
import { jobOf, type Step } from "../step.js";
import type { Census } from "../untimed/census.js";
import { layoutFlag, workerFlags } from "../v8-flags.js";
import type { Effort } from "./effort.js";
import { nodeRunner } from "./node-runner.js";
import type { Setup, Timeable } from "./repetitions.js";
import { type Runner, SLICE_MS } from "./runner.js";
import { quietIterationsFor, type WarmUpRule } from "./warm-up.js";

/** After a setback, a warm-up waits this many times as long. */
const MORE_QUIET = 4;
/**
 * V8 collects only every few iterations, so it takes longer slices to meet a fair share of that. They also make less of
 * a cold start: unlike a linear heap, plain objects cannot be brought back into the cache beforehand.
 */
export const COLLECTOR_SLICE = { ms: 4 * SLICE_MS, iterations: 2 };

/** Ours start every iteration from the same state. A user's module may carry work over from one to the next. */
const carriesOver = ({ workload }: Step, { foreign, planted }: ResolvedStrategy): boolean =>
  workload.foreign || foreign || planted !== undefined;

/** A pause must come within the warm-up to be compiled, and so within as many iterations as a repetition has rounds. */
export const quietForPauses = ({ quotaWithPauses }: Effort): number => quotaWithPauses.rounds;

/** Every cell of a step gets the same rule, because more warm-up would give one of them better code. */
function warmUpRule(step: Step, calls: number, effort: Effort, setbacks: number): WarmUpRule {
  const isUneven = step.strategies.some((strategy) => carriesOver(step, strategy));
  return {
    quietIterations:
      Math.max(isUneven ? quietForPauses(effort) : 0, quietIterationsFor(calls)) * MORE_QUIET ** setbacks,
    limitMs: effort.warmUpLimitMs * (1 + setbacks),
    keepsCompiler: isUneven || setbacks > 0,
  };
}

/** The means to time a cell in Node. */
export function nodeTimeable(
  step: Step,
  strategy: ResolvedStrategy,
  census: Census,
  effort: Effort,
  supervision: Supervision,
): Timeable {
  const managed = usesV8Heap(strategy.capabilities);
  const { checksum: expected, heapBytes, peakRssBytes, calls, leavesFinalizers } = census;
  const slice = managed ? COLLECTOR_SLICE : undefined;
  const job = { ...jobOf(step, strategy), expected, heapBytes, leavesFinalizers, slice };
  const launch = ({ repetition, setbacks }: Setup): Runner => ({
    ...nodeRunner(
      { ...job, warmUp: warmUpRule(step, calls, effort, setbacks) },
      { ...supervision, flags: [...workerFlags(strategy.capabilities, step.heapLimitBytes), layoutFlag(repetition)] },
    ),
    isSolo: managed,
  });
  return { launch, peakRssBytes, mayPause: carriesOver(step, strategy), collects: managed };
}
