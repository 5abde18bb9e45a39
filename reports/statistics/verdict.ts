import type { Cell, Time } from "../results/schema.js";
import { USUAL } from "../results/settings.js";
import { CONFIDENCE, type Estimate, type Interval } from "./interval.js";

/** The differences in time that count for nothing, as shares: the run's threshold, and the workload's own. */
export type Thresholds = Pick<Cell, "noise" | "luck">;

export const noiseOf = ({ noise = USUAL.noisePercent / 100 }: Thresholds): number => noise;

/** No smaller difference names a winner. */
export const thresholdOf = (thresholds: Thresholds): number => Math.max(noiseOf(thresholds), thresholds.luck ?? 0);

/** The one definition of faster and slower, for tables, sentences and the choice. */
export function verdictOf({ ratio, low, high, confidence }: Estimate, thresholds: Thresholds): Time["verdict"] {
  if (confidence < CONFIDENCE) return "unresolved";
  const [noise, threshold] = [1 + noiseOf(thresholds), 1 + thresholdOf(thresholds)];
  if (low >= 1 / noise && high <= noise) return "same";
  if (high < 1 && ratio < 1 / threshold) return "faster";
  return low > 1 && ratio > threshold ? "slower" : "unresolved";
}

export function scaled({ ratio, low, high, confidence }: Estimate, factor: number): Estimate {
  return { ratio: factor * ratio, low: factor * low, high: factor * high, confidence };
}

/** A ratio whose interval is wider than this, from end to end, is not a figure to quote. */
export const WIDEST = 1.28;

export const isRough = ({ low, high, confidence }: Estimate): boolean =>
  confidence >= CONFIDENCE && high > WIDEST * low;

/** The most that two may be apart, as a share. */
export const reachOf = ({ low, high }: Interval): number => Math.max(high, 1 / low) - 1;

/** Whether the whole interval is within twice the threshold, and names no winner. That says enough without a verdict. */
export function isNearTie(time: Estimate & Pick<Time, "verdict" | "outliers">, thresholds: Thresholds): boolean {
  const isOpen = time.verdict === "unresolved" || time.verdict === "same";
  return isOpen && time.confidence >= CONFIDENCE && !time.outliers && reachOf(time) <= 2 * thresholdOf(thresholds);
}
