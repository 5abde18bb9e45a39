import type { Sample } from "../../../reports/results/schema.js";

export interface Slice {
  readonly iterations: number;
  readonly totalMs: number;
  readonly phasesMs: readonly number[];
  /** What the system gave to other processes meanwhile, where that is known. */
  readonly lostMs?: number;
  /** With threads: the share of the time in which every one of them had a CPU, where that is known. */
  readonly overlap?: number;
  /** Whether it leaves garbage that a full collection is soon to pay for, so that a sample must not end here. */
  readonly isMidCycle?: boolean;
}

/** What a process says of itself at its end. */
export type Account = Pick<Sample, "settled" | "collections" | "cutCycle" | "peakRssBytes">;

/** A slice lasts this long, or for one iteration if that is longer. */
export const SLICE_MS = 3;

/** A process that runs one cell in slices. It may be in any language. Each method may reject with a `WorkerFailure`. */
export interface Runner {
  readonly pid: number | undefined;
  /** It needs a CPU for each. */
  readonly threads?: number;
  /** Whether its time depends on the cache that the cores share, so that nothing may run beside its slices. */
  readonly isSolo?: boolean;
  /** Loads the cell and warms it up. */
  start(): Promise<void>;
  slice(): Promise<Slice>;
  finish(): Promise<Account>;
  stop(): Promise<void>;
}
