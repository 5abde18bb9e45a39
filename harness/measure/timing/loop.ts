import { Bench } from "tinybench";
import { instantiate } from "../../../strategies/strategy.js";
import type { Iteration } from "../../../workloads/workload.js";
import { type LoadedJob, runWhole, wrongResult } from "../job.js";
import { Placement } from "./placement.js";
import { Planter } from "./planter.js";
import { SLICE_MS, type Slice } from "./runner.js";
import { ownTime, usage } from "./stopwatch.js";
import type { TimedJob } from "./worker.js";

/** Shorter iterations are run in batches of about this length, beside which tinybench's own work is nothing. */
const BATCH_MS = 0.25;
/** Results have no place for a time of zero. */
const SHORTEST_MS = 1e-6;
// Places in the array of stamps, which is an array because V8 would box a variable at every store.
const [BEGAN, ON_CLOCK, CLOCK_COST] = [0, 1, 2];

export interface Loop {
  /** What runs once an iteration and may do much: the workload, and around it the strategy's scope and `settle`. */
  readonly outermost: readonly Iteration[];
  /** What runs around each batch, off the clock. */
  readonly bookkeeping: () => unknown;
  /** Memory that only the method needs. */
  readonly spareBytes: number;
  slice(): Slice;
}

/** The timing loop of one cell. */
export function timingLoop(job: TimedJob, { strategy, workload, params }: LoadedJob): Loop {
  const { expected, slice = { ms: SLICE_MS, iterations: 1 } } = job;
  const placement = new Placement(job, strategy);
  const { heap } = placement;
  const c = instantiate(strategy, heap, job.strategy.options);
  const iteration = workload.prepare(c, params, strategy.capabilities);
  // V8 cannot inline through a proxy. Otherwise each function around the workload would compile it all again.
  const opaque = new Proxy(iteration, {});
  const planter = job.planted && new Planter(job.planted, () => usage().cpuMs);

  const stamps = new Float64Array(3);
  const batchPhasesMs = new Float64Array(workload.phases.length);
  const phasesMs = new Float64Array(workload.phases.length);
  let [phase, readings, iterations, batchSize] = [0, 0, 0, 1];
  const nextPhase = (): void => {
    const now = performance.now();
    batchPhasesMs[Math.min(phase++, phasesMs.length - 1)] += now - stamps[BEGAN];
    stamps[ON_CLOCK] += now - stamps[BEGAN];
    stamps[BEGAN] = now;
  };
  const reset = (): void => {
    heap.clear(placement.offset);
    c.reset();
  };
  const whole = (): number => runWhole(c, opaque, nextPhase);
  const once = (): void => {
    phase = 0;
    const early = performance.now();
    stamps[BEGAN] = performance.now();
    stamps[CLOCK_COST] += stamps[BEGAN] - early;
    const checksum = whole();
    planter?.spin();
    nextPhase();
    readings += phase;
    if (expected !== undefined && checksum !== expected) throw wrongResult(checksum, expected);
  };

  const repeat = (count: number): void => {
    once();
    for (let done = 1; done < count; done++) {
      reset();
      once();
    }
  };

  let readingMs = Number.POSITIVE_INFINITY;
  const batch = (): { overriddenDuration: number; overriddenIterationCost: number } => {
    stamps.fill(0);
    batchPhasesMs.fill(0);
    readings = 0;
    const before = usage();
    const start = performance.now();
    repeat(batchSize);
    const wallMs = performance.now() - start;
    const onClockMs = stamps[ON_CLOCK];
    const ownMs = ownTime(onClockMs, wallMs - onClockMs, before, usage());
    // It follows the machine's speed, but not an interruption between the two readings.
    readingMs = Math.min(stamps[CLOCK_COST] / batchSize, 1.25 * readingMs + SHORTEST_MS);
    const ms = Math.max(SHORTEST_MS * batchSize, ownMs - readings * readingMs);
    for (let at = 0; at < phasesMs.length; at++) phasesMs[at] += (batchPhasesMs[at] * ms) / (onClockMs || 1);
    planter?.learn(batchSize, ms);
    iterations += batchSize;
    batchSize = Math.min(2 * batchSize, Math.ceil((BATCH_MS * batchSize) / ownMs));
    return { overriddenDuration: ms, overriddenIterationCost: ownMs };
  };

  const bench = new Bench({ time: slice.ms, iterations: slice.iterations, warmup: false, throws: true });
  const [task] = bench.add(workload.name, batch, { async: false, beforeEach: reset }).tasks;
  return {
    outermost: [iteration, whole],
    bookkeeping: batch,
    spareBytes: placement.spareBytes,
    slice() {
      placement.move();
      phasesMs.fill(0);
      iterations = 0;
      task.reset(false);
      const { result } = task.runSync();
      if (result.state !== "completed") throw new Error(`tinybench ended as ${result.state}`);
      return { iterations, totalMs: result.totalTime, phasesMs: [...phasesMs] };
    },
  };
}
