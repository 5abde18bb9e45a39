import type { Slice } from "./runner.js";
import { intrinsic, type Trace } from "./trace.js";

const { setFlagsFromString } = process.getBuiltinModule("node:v8");

/** What V8's optimising compiler did over some stretch. */
export interface Activity {
  /** Whether it did anything at all, if only to choose a function for later. */
  readonly worked: boolean;
  readonly compileMs: number;
  readonly deoptimised: boolean;
}

/**
 * @param compiled The names of the functions that it has compiled for the cell. This adds to them. Other code that V8
 * throws away is left from setting the cell up.
 */
export function readActivity(trace: string, compiled: Set<string>): Activity {
  let compileMs = 0;
  for (const [, name, times] of trace.matchAll(/completed compiling \S+ <JSFunction ([^(>]*).* took ([\d., ]+) ms/g)) {
    compiled.add(name.trim());
    for (const ms of times.split(",")) compileMs += Number(ms);
  }
  const discarded = [...trace.matchAll(/marking dependent code [^\n]*?<SharedFunctionInfo([^>]*)>/g)];
  const deoptimised = trace.includes("[bailout") || discarded.some(([, name]) => compiled.has(name.trim()));
  return { worked: deoptimised || /for optimi|\[compiling method/.test(trace), compileMs, deoptimised };
}

/** A slice this many times as slow as the quickest, the compiler aside, may hold a pause of the cell's own. */
const PAUSED = 1.25;

/**
 * A slice without the compiler's time, if it must not be done again. V8 gets round to a rare path while that runs, so to
 * redo every slice in which it worked would drop just those with the pauses.
 * @param quickestMs The least that an iteration has taken.
 */
export function pauseIn(slice: Slice, compileMs: number, quickestMs: number): Slice | undefined {
  const totalMs = slice.totalMs - compileMs;
  if (totalMs < PAUSED * quickestMs * slice.iterations) return undefined;
  return { ...slice, totalMs, phasesMs: slice.phasesMs.map((ms) => (ms * totalMs) / slice.totalMs) };
}

/** V8's optimising compiler in this process. */
export class Compiler {
  private readonly said: () => string;
  private readonly compiled = new Set<string>();
  private readonly intrinsics = {
    prepare: intrinsic("PrepareFunctionForOptimization"),
    never: intrinsic("NeverOptimizeFunction"),
    optimise: intrinsic("OptimizeFunctionOnNextCall"),
  };

  constructor(trace: Trace) {
    this.said = trace.reader("--trace-opt", "--trace-deopt");
  }

  /** What it has done since the last call, as far as the trace has been read. */
  activity(): Activity {
    return readActivity(this.said(), this.compiled);
  }

  /**
   * Has a function gather feedback from its first call on, and returns a way to have it compiled at its next. V8 gets
   * round to one that runs once an iteration only after hundreds of them, and then changes its time by up to half.
   */
  hasten(target: (...args: never[]) => unknown): () => void {
    // The intrinsics abort the process on a bound function or a proxy.
    if (Function.prototype.toString.call(target).endsWith("[native code] }")) return () => {};
    this.intrinsics.prepare(target);
    return () => {
      this.intrinsics.prepare(target);
      this.intrinsics.optimise(target);
    };
  }

  /** Keeps a function of the harness interpreted, so that its rare branches cannot pass for the cell's trouble. */
  ignore(target: (...args: never[]) => unknown): void {
    this.intrinsics.never(target);
  }

  /** From now on nothing is compiled, and so nothing that is deoptimised is repaired. */
  stop(): void {
    setFlagsFromString("--max-optimized-bytecode-size=0");
    setFlagsFromString("--no-sparkplug");
  }
}
