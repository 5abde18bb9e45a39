import { PerformanceObserver } from "node:perf_hooks";
import { Bench } from "tinybench";
import { LinearHeap } from "../../../strategies/memory/linear-heap.js";
import { instantiate } from "../../../strategies/strategy.js";
import { serve } from "../../workers/serve.js";
import { type Job, type LoadedJob, loadJob, runWhole, wrongResult } from "../job.js";
import { peakRssBytes } from "../machine.js";
import type { Pace } from "./schedule.js";
import type { Slice } from "./turns.js";
import { warmUp } from "./warm-up.js";

export interface TimedJob extends Job {
  readonly expected: number;
  /** The heap's size from the memory pass. A heap that never grows is a constant to V8. */
  readonly heapBytes: number;
  readonly sliceMs: number;
  readonly pace: Omit<Pace, "measureMs">;
  /** For calibration: a known share of extra time, all of it spent in every nth iteration. */
  readonly extra?: { readonly share: number; readonly every: number };
}

/** Spins for the planted share of the time that the iterations since the last spin took. */
function planter({ share, every }: NonNullable<TimedJob["extra"]>): (ms: number) => void {
  let owedMs = 0;
  let count = 0;
  return (ms) => {
    owedMs += ms * share;
    if (++count % every !== 0) return;
    for (const end = performance.now() + owedMs; performance.now() < end; );
    owedMs = 0;
  };
}

function slicer(job: TimedJob, { strategy, workload, params }: LoadedJob): () => Slice {
  const heap = new LinearHeap({ limitBytes: job.heapLimitBytes, initialBytes: job.heapBytes });
  const c = instantiate(strategy, heap, job.strategy.options);
  // V8 cannot inline through a proxy. Otherwise each function around the workload would compile it all again,
  // long after
  // the warm-up and on the clock.
  const iteration = new Proxy(workload.prepare(c, params, strategy.capabilities), {});
  const plant = job.extra && planter(job.extra);

  const phasesMs = new Float64Array(workload.phases.length);
  /** When the current phase began. In an array, because V8 would box a variable at every store. */
  const began = new Float64Array(1);
  let phase = 0;
  const nextPhase = (): void => {
    const now = performance.now();
    phasesMs[Math.min(phase++, phasesMs.length - 1)] += now - began[0];
    began[0] = now;
  };
  const timed = (): void => {
    const start = performance.now();
    began[0] = start;
    const checksum = runWhole(c, iteration, nextPhase);
    nextPhase();
    if (checksum !== job.expected) throw wrongResult(checksum, job.expected);
    plant?.(began[0] - start);
  };
  const beforeEach = (): void => {
    heap.clear();
    c.reset();
    phase = 0;
  };

  const bench = new Bench({ time: job.sliceMs, iterations: 1, warmup: false, throws: true });
  const [task] = bench.add(workload.name, timed, { async: false, beforeEach }).tasks;
  return () => {
    phasesMs.fill(0);
    task.reset(false);
    const { result, runs } = task.runSync();
    if (result.state !== "completed") throw new Error(`tinybench ended as ${result.state}`);
    return { iterations: runs, totalMs: result.totalTime, phasesMs: [...phasesMs] };
  };
}

let runSlice: () => Slice;
let collections = 0;
const collectionObserver = new PerformanceObserver((list) => {
  collections += list.getEntries().length;
});

const handlers = {
  /** Returns whether the warm-up settled. */
  async start(job: TimedJob): Promise<boolean> {
    const loaded = await loadJob(job);
    runSlice = slicer(job, loaded);
    const { leastWarmUpMs, mostWarmUpMs } = job.pace;
    // V8 grows its heap and changes its mind about where to allocate long after the code looks steady.
    const leastMs = loaded.strategy.capabilities.managed ? mostWarmUpMs / 2 : 0;
    const settled = warmUp(runSlice, mostWarmUpMs, Math.max(leastWarmUpMs, leastMs));
    collectionObserver.observe({ type: "gc" });
    return settled;
  },
  slice: (): Slice => runSlice(),
  async finish(): Promise<{ collections: number; peakRssBytes: number }> {
    await new Promise(setImmediate);
    return { collections: collections + collectionObserver.takeRecords().length, peakRssBytes: peakRssBytes() };
  },
};

export type TimingApi = typeof handlers;
serve(handlers);
