import type { Cell, Prior } from "../results/schema.js";
import { midmean } from "./averages.js";
import { FEWEST_REPETITIONS, momentsOf } from "./interval.js";
import { kindOf, pairedRatios, plainest } from "./ratios.js";

// The empirical Bayes step of the moderated t (Smyth, 2004): what a run's cells say about the variance of each of them.

/** The degrees of freedom that the prior counts for. A run has too few cells to estimate them, as Smyth does. */
const WEIGHT = 4;
const EULER = 0.5772156649;

/** How far the logarithm of an estimated variance lies below that of the true one, on average: ψ(d/2) − log(d/2). */
function logBias(freedom: number): number {
  let digamma = freedom % 2 === 0 ? -EULER : -EULER - 2 * Math.LN2;
  for (let half = freedom / 2 - 1; half > 0; half--) digamma += 1 / half;
  return digamma - Math.log(freedom / 2);
}

type Pooled = Pick<Cell, "samples" | "lane" | "threads">;

/** Only cells whose noise has the same causes inform each other. */
const poolOf = (cell: Pooled): string => JSON.stringify([cell.lane, (cell.threads ?? 1) > 1, kindOf(cell)]);

/**
 * The prior of each cell of a run. A user's module has none, and informs none, since its noise may be its own doing.
 * @param places The cells of each workload and size.
 */
export function priorsOf(places: readonly (readonly Pooled[])[]): (cell: Pooled) => Prior {
  const pools = new Map<string, number[]>();
  for (const cells of places) {
    const ours = cells.filter((cell) => cell.samples.length > 0 && kindOf(cell) !== "foreign");
    for (const cell of ours) {
      const partner = plainest(ours.filter(({ lane }) => lane === cell.lane));
      const { count, variance } = momentsOf(pairedRatios(cell, partner));
      if (cell === partner || count < FEWEST_REPETITIONS) continue;
      pools.set(poolOf(cell), [...(pools.get(poolOf(cell)) ?? []), Math.log(variance) - logBias(count - 1)]);
    }
  }
  return (cell) => {
    const logs = pools.get(poolOf(cell)) ?? [];
    if (logs.length < 2) return { variance: 0, weight: 0 };
    // Trimmed, so that one wild cell does not widen all the others.
    const variance = Number(Math.exp(midmean(logs) + logBias(WEIGHT)).toPrecision(4));
    return { variance, weight: Math.min(WEIGHT, logs.length - 1) };
  };
}

/** The cells of one place, each with its prior. By default they have only each other. */
export function withPriors<T extends Pooled>(
  cells: readonly T[],
  priorOf: (cell: T) => Prior = priorsOf([cells]),
): T[] {
  return cells.map((cell) => (cell.samples.length > 0 ? { ...cell, prior: priorOf(cell) } : cell));
}
