import { partsOf } from "../results/parts.js";
import type { Cell, Results } from "../results/schema.js";
import { risenText } from "../text/counts.js";
import { formatCount, formatPercent } from "../text/units.js";

// What changed in the work that a cell does. It has no noise, but a refactoring can move it and cost nothing.

/** What a count depends on besides the code: ownbench's version, and that of Node or of the lane's compiler. */
function toolsOf(results: Results, { workload, lane }: Cell): string {
  const { environment } = partsOf(results).find(({ workloads }) => workloads.includes(workload)) ?? results;
  const about = environment.lanes?.find(({ name }) => name === lane)?.about;
  return JSON.stringify([environment.ownbench, lane === undefined ? environment.node : [about, environment.arch]]);
}

export const haveSameTools = (old: Results, now: Results, cell: Cell): boolean =>
  toolsOf(old, cell) === toolsOf(now, cell);

/** The new count over the old, where both are exact. */
export function countFactor(before: Cell, after: Cell): number | undefined {
  return before.counts?.estimate || after.counts?.estimate ? undefined : leastFactor(before, after);
}

/** Two passes say little of how far a third might be off. */
const SPREADS = 3;

/** The least that the new count is over the old. For an estimate that takes knowing how much it varies. */
export function leastFactor({ counts: from }: Cell, { counts: to }: Cell): number | undefined {
  if (!from?.executed || !to || from.unit !== to.unit) return undefined;
  if ([from, to].some(({ estimate, spread }) => estimate && spread === undefined)) return undefined;
  return (to.executed - SPREADS * (to.spread ?? 0)) / (from.executed + SPREADS * (from.spread ?? 0));
}

const riseText = (factor: number): string => `${formatPercent(factor - 1)} more`;

export function grownText({ counts: from }: Cell, { counts: to }: Cell, factor: number): string {
  return `executes ${from?.estimate || to?.estimate ? "about " : ""}${riseText(factor)}${from && to ? risenText(from, to) : ""}`;
}

/** Says so if the allocations have risen by more than a share. */
export function allocationsText({ memory: from }: Cell, { memory: to }: Cell, threshold: number): string[] {
  if (!from?.allocations || !to || to.allocations <= (1 + threshold) * from.allocations) return [];
  return [`allocates ${riseText(to.allocations / from.allocations)} (${formatCount(to.allocations)} times)`];
}
