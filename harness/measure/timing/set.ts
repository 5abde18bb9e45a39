import type { Sample } from "../../../reports/results/schema.js";
import { iterationMs } from "../../../reports/statistics/timing.js";
import { DEFAULT_HEAP_LIMIT } from "../../../strategies/memory/linear-heap.js";
import { WorkerFailure } from "../../workers/failure.js";
import { inParallel } from "../../workers/pool.js";
import { asFailure, Worker, type WorkerOptions } from "../../workers/worker.js";
import { pin, timingFlags } from "../machine.js";
import type { Pace } from "./schedule.js";
import { SLICE_MS, type Slice, takeTurns } from "./turns.js";
import type { TimedJob, TimingApi } from "./worker.js";
import yardstick from "./yardstick.js";

/** A warmed-up process that runs slices. */
export interface Runner {
  readonly pid: number | undefined;
  /** Returns whether the warm-up settled. */
  start(): Promise<boolean>;
  slice(): Promise<Slice>;
  finish(): Promise<Pick<Sample, "collections" | "peakRssBytes">>;
  stop(): Promise<void>;
}

export interface SetOptions extends Pace, Omit<WorkerOptions, "flags"> {
  readonly cpu: string | undefined;
}

export function workerRunner(
  job: Omit<TimedJob, "sliceMs" | "pace">,
  flags: readonly string[],
  options: SetOptions,
): Runner {
  const worker = new Worker<TimingApi>(new URL("./worker.js", import.meta.url), { ...options, flags });
  const { leastWarmUpMs, mostWarmUpMs, timeoutSeconds } = options;
  const pace = { leastWarmUpMs, mostWarmUpMs };
  return {
    pid: worker.pid,
    start: () => worker.call("start", { ...job, sliceMs: SLICE_MS, pace }, 2 * timeoutSeconds + mostWarmUpMs / 1000),
    slice: () => worker.call("slice", undefined),
    finish: () => worker.call("finish", undefined),
    stop: () => worker.stop(),
  };
}

/** A runner for a workload that uses no container. */
export function plainRunner(
  workloadUrl: URL,
  size: number,
  expected: number,
  options: SetOptions,
  flags: readonly string[] = [],
): Runner {
  const strategy = { url: new URL("../../../strategies/gc.js", import.meta.url).href, options: {} };
  const job = { strategy, workloadUrl: workloadUrl.href, size, seed: 1, expected };
  return workerRunner(
    { ...job, heapBytes: 0, heapLimitBytes: DEFAULT_HEAP_LIMIT },
    [...timingFlags(), ...flags],
    options,
  );
}

/** The yardstick is ours, and a short --timeout is not meant for it. */
const YARDSTICK_SECONDS = 60;

function yardstickRunner(options: SetOptions): Runner {
  const expected = yardstick.expected({ size: 1, seed: 1 });
  return plainRunner(new URL("./yardstick.js", import.meta.url), 1, expected, {
    ...options,
    leastWarmUpMs: 0,
    timeoutSeconds: YARDSTICK_SECONDS,
  });
}

/**
 * One set: a fresh process for each entrant and one for the yardstick. They warm up on any CPU, and are then pinned
 * to the same one and take turns.
 */
async function trySet(
  set: number,
  entrants: readonly (() => Runner)[],
  options: SetOptions,
): Promise<(Sample | WorkerFailure)[]> {
  const all = [...entrants, () => yardstickRunner(options)];
  // Each set starts one place further on, so that nobody always follows the same neighbour into the cache.
  const order = all.map((_, index) => (index + set) % all.length);
  const runners: Runner[] = [];
  try {
    const started = await inParallel(order, (index) => {
      runners[index] = all[index]();
      return runners[index].start().catch(asFailure);
    });
    for (const runner of runners) pin(runner.pid, options.cpu);
    const totals = await takeTurns(
      order.map((index, place) =>
        started[place] instanceof Error ? () => Promise.reject(started[place]) : runners[index].slice,
      ),
      options.measureMs,
    );

    const reference = totals[order.indexOf(entrants.length)];
    if (reference instanceof Error) throw reference;
    const outcomes: (Sample | WorkerFailure)[] = [];
    for (const index of entrants.keys()) {
      const place = order.indexOf(index);
      const total = totals[place];
      const usage = total instanceof Error ? total : await runners[index].finish().catch(asFailure);
      const shared = { set, yardstickMs: iterationMs(reference), settled: started[place] === true };
      outcomes.push(usage instanceof Error ? usage : { ...shared, ...(total as Slice), ...usage });
    }
    return outcomes;
  } finally {
    await Promise.all(runners.map((runner) => runner.stop()));
  }
}

/**
 * The yardstick fails only if something outside kills it. That is no fault of the entrants, so they get another try.
 */
export async function runSet(
  set: number,
  entrants: readonly (() => Runner)[],
  options: SetOptions,
): Promise<(Sample | WorkerFailure)[]> {
  const attempt = (): Promise<(Sample | WorkerFailure)[] | WorkerFailure> =>
    trySet(set, entrants, options).catch(asFailure);
  const first = await attempt();
  const outcome = first instanceof Error ? await attempt() : first;
  if (!(outcome instanceof Error)) return outcome;
  return entrants.map(() => new WorkerFailure("error", `the yardstick's process failed twice: ${outcome.message}`));
}
