import type { Comparison } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { sum } from "./averages.js";
import { isIterationTooShort, ratioBetween } from "./timing.js";

export interface Crossing {
  /** The faster of the two at `below`, and the faster at `above`. */
  readonly earlier: string;
  readonly later: string;
  readonly below: number;
  readonly above: number;
}

/** The amount of work that a size stands for. */
export function scaleOf({ workload, size }: Comparison): number {
  return workload.exponential ? 2 ** size : size;
}

function cellOf(comparison: Comparison, strategy: string): Cell | undefined {
  return comparison.cells.find((cell) => cell.strategy === strategy);
}

/** The least-squares slope of log time on log size, over at least three sizes that the clock can resolve. */
export function growthExponent(sweep: readonly Comparison[], strategy: string, clockMs: number): number | undefined {
  const points = sweep.flatMap((comparison) => {
    const cell = cellOf(comparison, strategy);
    if (!cell?.time || isIterationTooShort(cell, clockMs)) return [];
    return [[Math.log(scaleOf(comparison)), Math.log(cell.time.medianMs)]];
  });
  if (points.length < 3) return undefined;
  const meanX = sum(points.map(([x]) => x)) / points.length;
  return sum(points.map(([x, y]) => (x - meanX) * y)) / sum(points.map(([x]) => (x - meanX) ** 2));
}

/** Where two strategies change places. Both sides of a crossing must be resolved by their intervals. */
export function crossings(sweep: readonly Comparison[]): Crossing[] {
  const names = [...new Set(sweep.flatMap(({ cells }) => cells.map((cell) => cell.strategy)))];
  const found: Crossing[] = [];
  for (const [index, a] of names.entries()) {
    for (const b of names.slice(index + 1)) {
      let last: { leader: string; size: number } | undefined;
      for (const comparison of sweep) {
        const [cellA, cellB] = [cellOf(comparison, a), cellOf(comparison, b)];
        const verdict = cellA && cellB && ratioBetween(cellA, cellB, comparison.cells)?.verdict;
        if (verdict !== "faster" && verdict !== "slower") continue;
        const leader = verdict === "faster" ? a : b;
        if (last && last.leader !== leader) {
          found.push({ earlier: last.leader, later: leader, below: last.size, above: comparison.size });
        }
        last = { leader, size: comparison.size };
      }
    }
  }
  return found;
}
