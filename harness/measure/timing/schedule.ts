import type { Cell } from "../../../reports/results/schema.js";
import { judge, pairedRatios } from "../../../reports/statistics/timing.js";

export interface Pace {
  readonly leastWarmUpMs: number;
  readonly mostWarmUpMs: number;
  readonly measureMs: number;
}

export const FULL_PACE: Pace = { leastWarmUpMs: 500, mostWarmUpMs: 1400, measureMs: 150 };
export const QUICK_PACE: Pace = { leastWarmUpMs: 0, mostWarmUpMs: 400, measureMs: 30 };

export interface Schedule {
  readonly fewestSets: number;
  readonly mostSets: number;
  readonly deadlineMs: number;
  readonly now: () => number;
}

/**
 * Whether the intervals have decided every cell against the first. Leaks play no part: more sets would not cure one.
 */
export function isResolved(cells: readonly Cell[]): boolean {
  const [baseline, ...others] = cells;
  return others.every((cell) => {
    const ratios = pairedRatios(cell, baseline);
    return ratios.length > 0 && judge(ratios).verdict !== "unresolved";
  });
}

/**
 * Runs the fewest sets, and then more until `resolved` says so or another would pass the deadline. Looking after
 * every set is sound, because the intervals hold at all looks at once.
 */
export async function addSets(runOne: () => Promise<void>, resolved: () => boolean, schedule: Schedule): Promise<void> {
  const { fewestSets, mostSets, deadlineMs, now } = schedule;
  const start = now();
  for (let sets = 0; sets < mostSets; sets++) {
    if (sets >= fewestSets && (resolved() || now() + (now() - start) / sets > deadlineMs)) return;
    await runOne();
  }
}

/** What a process costs before it is timed, with others starting beside it. */
const START_UP_MS = 130;
/** From 11 sets on, an interval can ignore one outlier. */
const PLANNED_SETS = 12;

/**
 * Spends what the budget leaves for each process of a set. Timing it for longer catches rarer pauses, and warming it
 * up for longer lets V8 compile the functions that run only once an iteration.
 */
export function paceWithin(budgetMs: number, processes: number): Pace {
  const spareMs = budgetMs / PLANNED_SETS / processes - START_UP_MS;
  const measureMs = Math.max(100, Math.min(400, spareMs / 2));
  return {
    ...FULL_PACE,
    measureMs,
    leastWarmUpMs: Math.max(0, Math.min(FULL_PACE.leastWarmUpMs, spareMs - measureMs)),
  };
}

/**
 * Splits entrants into groups whose processes fit in memory together. Each group starts with the baseline, which is
 * entrant 0, and has at least one other.
 */
export function groupsThatFit(bytes: readonly number[], availableBytes: number): number[][] {
  const groups = [[0]];
  let used = bytes[0];
  for (let index = 1; index < bytes.length; index++) {
    if (used + bytes[index] > availableBytes && index > 1) {
      groups.push([0]);
      used = bytes[0];
    }
    groups[groups.length - 1].push(index);
    used += bytes[index];
  }
  return groups;
}
