import { CONFIDENCE } from "../../../reports/statistics/interval.js";
import { type Ratio, SAME_WITHIN } from "../../../reports/statistics/timing.js";

/**
 * How much a cell needs another set. A lesser doubt gets one only when there is no greater anywhere in the run. A remote
 * one is a near-tie that a few more sets are unlikely to resolve.
 */
export const DOUBT = { none: 0, remote: 1, slight: 2, open: 3, tooFewSets: 4 } as const;

/** A verdict with a wider interval than this, from end to end, is not yet a figure to quote. */
const WIDEST = 1.28;
/**
 * An interval that has only just cleared 1 is the one most likely to have missed, and stopping there would make false
 * winners. A lead ends the sets once it is this many times the interval's reach.
 */
const CLEAR_LEAD = 1.5;

/** A near-tie that looks like needing more sets than this is remote. */
const WITHIN_REACH = 14;
const FEW_SETS = 4;

/** Leaks play no part: more sets would not cure one. */
export function doubtOf(judged: Ratio | undefined, sets: number, luck = 0): number {
  if (!judged || judged.confidence < CONFIDENCE) return DOUBT.tooFewSets;
  const { ratio, low, high, verdict } = judged;
  if (high / low > WIDEST) return DOUBT.open;
  const [lead, reach] = [Math.abs(Math.log(ratio)), Math.log(high / low) / 2];
  if (verdict !== "unresolved") return verdict !== "same" && lead < CLEAR_LEAD * reach ? DOUBT.slight : DOUBT.none;
  // Too far apart to be the same, and too close to name a winner: more sets would only say so again.
  if ((low > 1 + SAME_WITHIN || high < 1 - SAME_WITHIN) && Math.max(high, 1 / low) <= 1 + luck) return DOUBT.none;
  const reachThatDecides = Math.max(lead > Math.log(1 + luck) ? lead : 0, SAME_WITHIN - lead);
  // The first few sets may owe their width to one outlier, which a few more would expose.
  return sets < FEW_SETS || sets * (reach / reachThatDecides) ** 2 <= WITHIN_REACH ? DOUBT.open : DOUBT.remote;
}

export interface Doubtful {
  /** The greatest doubt about any of its cells. */
  readonly doubt: number;
  /** The fewest sets that a cell in that doubt has had. */
  readonly sets: number;
  /** The widest interval among those cells, from end to end. */
  readonly width: number;
  readonly nextSetMs: number;
}

/**
 * The comparison in which a set does the most good, of those whose next set fits in the time that is left for its
 * doubt. Intervals shrink ever more slowly, so a hopeless near-tie must not take all of it.
 */
export function mostDoubtful<T extends Doubtful>(
  comparisons: readonly T[],
  leftMs: (doubt: number) => number,
): T | undefined {
  const open = comparisons.filter(({ doubt, nextSetMs }) => doubt > DOUBT.none && nextSetMs <= leftMs(doubt));
  return open.sort((a, b) => b.doubt - a.doubt || a.sets - b.sets || b.width - a.width)[0];
}
