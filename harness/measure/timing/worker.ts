import { usesV8Heap } from "../../../strategies/strategy.js";
import { peakRssBytes } from "../../system/processes/process-status.js";
import { serve } from "../../system/processes/serve.js";
import { loadJob } from "../job.js";
import { Compiler, pauseIn } from "./compiler.js";
import { type Loop, timingLoop } from "./loop.js";
import { Maturity } from "./maturity.js";
import type { Account, Slice } from "./runner.js";
import type { TimedJob } from "./timed-job.js";
import { Trace } from "./trace.js";
import { WarmUp } from "./warm-up.js";

// Standard output is for V8's trace. What a cell prints is thrown away, as in every other pass.
const { Writable } = process.getBuiltinModule("node:stream");
const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
Object.defineProperty(process, "stdout", { get: () => nowhere });

/** The first slice teaches V8 the code, and the second that the heap's fields change between iterations. */
const LEARNING_SLICES = 2;
const WARM_UP_PART_MS = 100;
/** A slice this many times as slow as the last of the warm-up did something that the warm-up never met. */
const UNFAMILIAR = 3;
const MOST_REDONE = 20;

let job: TimedJob;
let loop: Loop;
let trace: Trace;
let maturity: Maturity;
let compiler: Compiler;
let hastened: (() => void)[];
let warmUp: WarmUp;
let warmMs: number;
let quickestMs = Number.POSITIVE_INFINITY;
let settled = true;
let collectionsInWarmUp: number;

async function tracedSlice(): Promise<Slice> {
  const slice = await loop.slice();
  trace.catchUp();
  return slice;
}

/** Runs a slice of the warm-up, and says whether it ran compiled code throughout. */
async function warmUpSlice(): Promise<{ totalMs: number; wasCompiled: boolean }> {
  const isLearning = warmUp.slices < LEARNING_SLICES;
  if (!isLearning && !warmUp.isQuiet) for (const compile of hastened) compile();
  const { iterations, totalMs } = await tracedSlice();
  warmUp.add(iterations, totalMs, compiler.activity().worked || isLearning);
  warmMs = totalMs / iterations;
  quickestMs = Math.min(quickestMs, warmMs);
  return { totalMs, wasCompiled: warmUp.isQuiet };
}

const handlers = {
  async load(given: TimedJob): Promise<void> {
    job = given;
    const loaded = await loadJob(job);
    loop = timingLoop(job, loaded);
    trace = new Trace(job.traceFile);
    maturity = new Maturity(usesV8Heap(loaded.strategy.capabilities), job.warmUp, trace);
    compiler = new Compiler(trace);
    warmUp = new WarmUp(job.warmUp);
    for (const target of [...loop.bookkeeping, handlers.warmUp, handlers.slice, tracedSlice, warmUpSlice, warmUp.add])
      compiler.ignore(target);
    hastened = loop.outermost.map((target) => compiler.hasten(target));
  },

  /** Goes on with the warm-up for a while, and says whether it is over. It runs on until V8's heap is full-grown. */
  async warmUp(): Promise<boolean> {
    const end = performance.now() + WARM_UP_PART_MS;
    while (!warmUp.isOver) {
      if (performance.now() > end) return false;
      await maturity.reach(warmUpSlice);
      settled = warmUp.isQuiet;
    }
    if (warmUp.isQuiet && !job.warmUp.keepsCompiler) compiler.stop();
    while (maturity.cycle?.isOpen || maturity.cycle?.isGrowing) {
      if (performance.now() > end) return false;
      await handlers.slice();
    }
    collectionsInWarmUp = maturity.collections;
    return true;
  },

  /**
   * A slice in which the compiler worked is done again, unless it held a pause. The whole sample is in doubt if code was
   * thrown away, or if a path ran that the warm-up had not compiled.
   */
  async slice(): Promise<Slice> {
    for (let redone = 0; ; redone++) {
      const slice = await maturity.keep(tracedSlice);
      const { worked, compileMs, deoptimised } = compiler.activity();
      if (!worked) return slice;
      const isUnfamiliar = slice.totalMs - compileMs > UNFAMILIAR * warmMs * slice.iterations;
      if (deoptimised || isUnfamiliar || redone === MOST_REDONE) settled = false;
      const kept = pauseIn(slice, compileMs, quickestMs);
      if (kept || redone === MOST_REDONE) return kept ?? slice;
    }
  },

  finish: (): Account => ({
    settled,
    collections: maturity.collections - collectionsInWarmUp,
    cutCycle: maturity.cycle?.wasCut || undefined,
    peakRssBytes: peakRssBytes(),
  }),
};

export type TimingApi = typeof handlers;
serve(handlers);
