import { leaks, neverOverlapped } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { USUAL } from "../results/settings.js";
import type { Interval } from "../statistics/interval.js";
import { allocationsText, countFactor, grownText, leastFactor } from "./counts.js";
import { exactChanges, type Findings } from "./exact.js";

// Whether one cell has regressed. Two stored runs and two versions in one run are judged alike.

/** The rise that is a regression, in percent. */
export interface Limits {
  readonly timePercent: number;
  readonly countPercent: number;
}

/** The noise threshold is for times alone: no time within it is a regression, and a count has no noise. */
export function limitsOf(thresholdPercent?: number, noisePercent?: number): Limits {
  const countPercent = thresholdPercent ?? USUAL.thresholdPercent;
  return { countPercent, timePercent: Math.max(countPercent, noisePercent ?? USUAL.noisePercent) };
}

/** The new time over the old. */
export interface TimeChange {
  readonly factor: number;
  readonly interval?: Interval;
  /** The repetitions in which the new one was far slower than usual, and in which the old one was. */
  readonly slowOutliers: readonly [now: number, before: number];
}

export interface Change {
  readonly before?: Cell;
  readonly after?: Cell;
  readonly factor?: number;
  readonly interval?: Interval;
  /** The new count over the old, where the two can be compared. */
  readonly executed?: number;
  /** Whether the two did the same work, or ended differently. */
  readonly isCompared?: boolean;
  /**
   * What its speed was judged by, where both ran. A time is inconclusive if it could hide a slow-down past the threshold.
   */
  readonly judged?: "time" | "count" | "inconclusive" | "nothing";
  readonly regressions: readonly string[];
  readonly remarks: readonly string[];
}

export const timeThresholdOf = ({ luck = 0 }: Cell, { timePercent }: Limits): number =>
  Math.max(timePercent / 100, luck);

/**
 * A time has regressed when it is past the threshold and its whole interval is past half of it: two builds differ by a
 * little that no interval can see.
 */
export function timeVerdict(factor: number, { low, high }: Interval, threshold: number): "slower" | "clear" | "open" {
  if (factor > 1 + threshold && low > 1 + threshold / 2) return "slower";
  return high <= 1 + threshold ? "clear" : "open";
}

/** Returns whether the time settles it. */
function judgeTime(time: TimeChange, after: Cell, threshold: number, { regressions, remarks }: Findings): boolean {
  const { factor, interval } = time;
  const [slow, slowBefore] = time.slowOutliers;
  const verdict = interval && timeVerdict(factor, interval, threshold);
  const sometimes = `far slower in ${slow} of ${after.samples.length} repetitions`;
  // One may be the machine's doing.
  const isOftenSlow = verdict === "open" && factor > 1 + threshold && slow > Math.max(1, slowBefore);
  if (!interval) remarks.push("too few repetitions to judge the time");
  else if (verdict === "slower" || isOftenSlow) regressions.push(isOftenSlow ? sometimes : "slower");
  else if (factor > 1 + threshold) remarks.push("may be slower");
  else if (1 / factor > 1 + threshold && 1 / interval.high > 1 + threshold / 2 && !leaks(after)) remarks.push("faster");
  if (slow > 0 && !isOftenSlow) remarks.push(sometimes);
  return isOftenSlow || verdict === "slower" || verdict === "clear";
}

/** What two cells may be compared by. */
export interface Grounds {
  readonly time?: TimeChange;
  /** Whether one version of ownbench made both. */
  readonly sameMethod: boolean;
  /** Whether one version of Node, or of the compiler, did too. */
  readonly sameTools: boolean;
  /** Whether the new run tried to count what the old one has a count of. */
  readonly expectsCount: boolean;
}

export const isWrong = ({ status, misuse }: Cell): boolean => status === "wrong-result" || misuse === true;

export const notCompared = (before: Cell, after: Cell): Change => ({
  before,
  after,
  judged: "nothing",
  regressions: [],
  remarks: ["not compared: the work differs"],
});

/** Memory has regressed when it is one byte more. */
export function changeOf(before: Cell, after: Cell, grounds: Grounds, limits: Limits): Change {
  if (before.status !== "ok" || after.status !== "ok") {
    const isCompared = before.status !== after.status;
    const worse = before.status === "ok" || (after.status === "wrong-result" && isCompared);
    const words = [isCompared ? `${before.status}, now ${after.status}` : after.status];
    return { before, after, isCompared, regressions: worse ? words : [], remarks: worse ? [] : words };
  }
  if (before.checksum !== after.checksum) return notCompared(before, after);

  const findings = exactChanges(before, after, grounds.sameMethod);
  const { regressions, remarks } = findings;
  const { time } = grounds;
  const threshold = timeThresholdOf(after, limits);
  if (time && threshold > limits.timePercent / 100)
    remarks.push(`this workload's noise threshold is ${Math.round(100 * threshold)}%`);
  const isApart = [before, after].some(neverOverlapped);
  if (isApart) remarks.push("no time: its threads did not run at the same time");
  const isSettled = time !== undefined && judgeTime(time, after, threshold, findings);

  const most = 1 + limits.countPercent / 100;
  const executed = grounds.sameTools ? countFactor(before, after) : undefined;
  const least = grounds.sameTools ? leastFactor(before, after) : undefined;
  const hasGrown = least !== undefined && least > most;
  const risen = [...(hasGrown ? [grownText(before, after, least)] : []), ...allocationsText(before, after, most - 1)];
  // A refactoring can move a count and cost nothing, but only a time that is known to be within the threshold shows that.
  (time?.interval && time.interval.high <= most ? remarks : regressions).push(...risen);
  if (!hasGrown && executed !== undefined && executed > 1 && (regressions.length > 0 || executed > 1.02))
    remarks.push(grownText(before, after, executed));
  const lostCount = grounds.expectsCount && before.counts && !after.counts;
  if (lostCount) regressions.push(`can no longer be counted${after.uncounted ? `: ${after.uncounted}` : ""}`);

  const byCount = executed !== undefined || hasGrown || lostCount ? "count" : "nothing";
  const judged = isSettled ? "time" : time || isApart ? "inconclusive" : byCount;
  return {
    before,
    after,
    factor: time?.factor,
    interval: time?.interval,
    executed,
    isCompared: true,
    judged,
    ...findings,
  };
}

/** Whether both sides have a figure of speed. */
function hasSpeeds({ before, after }: Change): boolean {
  return [before, after].every((cell) => cell?.status === "ok" && (cell.counts || cell.samples.length > 0));
}

/** Why these changes say nothing either way, if that is so. */
export function whyUnjudged(changes: readonly Change[]): string | undefined {
  if (changes.some(({ regressions }) => regressions.length > 0)) return undefined;
  if (!changes.some(({ isCompared }) => isCompared)) return "no cell could be compared";
  const isJudged = ({ judged, interval, executed }: Change): boolean =>
    judged === "time" || interval !== undefined || executed !== undefined;
  return changes.some(hasSpeeds) && !changes.some(isJudged) ? "no cell's speed could be judged" : undefined;
}
