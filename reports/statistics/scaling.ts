import { type Axis, type Curve, pointAt, type Value } from "../results/axes.js";
import type { WorkloadInfo } from "../results/schema.js";
import { sum } from "./averages.js";
import { isIterationTooShort, ratioBetween } from "./timing.js";

export interface Crossing {
  /** The faster of the two at `below`, and the faster at `above`. */
  readonly earlier: string;
  readonly later: string;
  readonly below: Value;
  readonly above: Value;
}

/** The amount of work that a size stands for. */
export const scaleOf = ({ exponential }: WorkloadInfo, size: number): number => (exponential ? 2 ** size : size);

/** The least-squares slope of log time on log size, over at least three sizes that the clock can resolve. */
export function growthExponent(curve: Curve, clockMs: number): number | undefined {
  const points = curve.points.flatMap(({ cell, comparison }) => {
    if (!cell.time || isIterationTooShort(cell, clockMs)) return [];
    return [[Math.log(scaleOf(comparison.workload, cell.size)), Math.log(cell.time.medianMs)]];
  });
  if (points.length < 3) return undefined;
  const meanX = sum(points.map(([x]) => x)) / points.length;
  return sum(points.map(([x, y]) => (x - meanX) * y)) / sum(points.map(([x]) => (x - meanX) ** 2));
}

/** Where two curves change places. Both sides of a crossing must be resolved by their intervals. */
export function crossings(axis: Axis): Crossing[] {
  const found: Crossing[] = [];
  for (const [index, a] of axis.curves.entries()) {
    for (const b of axis.curves.slice(index + 1)) {
      let last: { leader: string; value: Value } | undefined;
      for (const value of axis.values) {
        const [atA, atB] = [pointAt(a, value), pointAt(b, value)];
        if (!atA || atA.comparison !== atB?.comparison) continue;
        const verdict = ratioBetween(atA.cell, atB.cell, atA.comparison.cells)?.verdict;
        if (verdict !== "faster" && verdict !== "slower") continue;
        const leader = verdict === "faster" ? a.name : b.name;
        if (last && last.leader !== leader)
          found.push({ earlier: last.leader, later: leader, below: last.value, above: value });
        last = { leader, value };
      }
    }
  }
  return found;
}
