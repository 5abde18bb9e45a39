import { timeVerdict } from "../../../reports/changes/change.js";
import type { Ratio } from "../../../reports/statistics/timing.js";
import { noiseOf, type Thresholds, thresholdOf, WIDEST } from "../../../reports/statistics/verdict.js";

/** Three repetitions can miss a strategy that is slow in every fourth process. */
const FEWEST_FOR_SAME = 4;

/**
 * How much a cell needs another repetition: how much too wide its interval is, over the repetitions that it has had,
 * or 0 if it needs none. Leaks play no part, since more repetitions would not cure one.
 */
export function priorityOf(judged: Ratio, repetitions: number, thresholds: Thresholds): number {
  if (judged.verdict === "same") return repetitions < FEWEST_FOR_SAME ? Number.MIN_VALUE : 0;
  // A ratio right at the threshold would never get a verdict, so that too has a width at which it stops.
  const wanted = judged.verdict === "unresolved" ? 1 + noiseOf(thresholds) : WIDEST;
  return Math.max(0, Math.log(judged.high / judged.low / wanted)) / repetitions;
}

/** The same where the question is whether a new version is slower than its old one by more than a threshold, or faster. */
export function gatePriorityOf(judged: Ratio, repetitions: number, thresholds: Thresholds, threshold: number): number {
  const mayBeFaster = judged.verdict === "unresolved" && judged.ratio < 1 / (1 + thresholdOf(thresholds));
  if (timeVerdict(judged.ratio, judged, threshold) !== "open" && !mayBeFaster) return 0;
  return Math.max(0, Math.log(judged.high / judged.low / (1 + noiseOf(thresholds)))) / repetitions;
}

export interface Prioritised {
  /** The highest of its cells. */
  readonly priority: number;
  readonly nextRepetitionMs: number;
}

/** The one with the highest priority, of those whose next repetition fits in the time that is left. */
export function mostUrgent<T extends Prioritised>(all: readonly T[], leftMs: number): T | undefined {
  const open = all.filter(({ priority, nextRepetitionMs }) => priority > 0 && nextRepetitionMs <= leftMs);
  return open.sort((a, b) => b.priority - a.priority || 0)[0];
}
