import type { Results } from "../../reports/results/schema.js";

export interface Progress {
  readonly label: string;
  readonly step: string;
  /** Parts of the work that are finished, and all of them. */
  readonly done: number;
  readonly total: number;
  /** Which part this is, counted from 1 in the order in which they began. Several may be under way. */
  readonly part?: number;
  readonly secondsLeft?: number;
}

/** At the effort of the parts that are finished, if there are any. */
export function estimateSecondsLeft(startMs: number, done: number, total: number): number | undefined {
  return done > 0 ? (((performance.now() - startMs) / done) * (total - done)) / 1000 : undefined;
}

export interface Watchers {
  /** Stops the work. What was measured until then is returned. */
  readonly signal?: AbortSignal;
  /** Called with the results so far, whenever they have grown. It should return soon, since other jobs wait for it. */
  onUpdate?(results: Results, progress: Progress): void;
  /** Called with what the user should know before the results come, such as that the budget cannot be kept. */
  onNotice?(message: string): void;
}
