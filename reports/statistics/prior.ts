import type { Cell, Prior } from "../results/schema.js";
import { midmean } from "./averages.js";
import { FEWEST_REPETITIONS, FULL_WEIGHT, momentsOf, NO_PRIOR } from "./interval.js";
import { kindOf, pairedRatios, plainestFirst } from "./ratios.js";

// The empirical Bayes step of the moderated t (Smyth, 2004): what a run's cells say about the variance of each of them.

const EULER = 0.5772156649;

/** How far the logarithm of an estimated variance lies below that of the true one, on average: ψ(d/2) − log(d/2). */
function logBias(freedom: number): number {
  let digamma = freedom % 2 === 0 ? -EULER : -EULER - 2 * Math.LN2;
  for (let half = freedom / 2 - 1; half > 0; half--) digamma += 1 / half;
  return digamma - Math.log(freedom / 2);
}

type Pooled = Pick<Cell, "samples" | "lane" | "threads">;

/** Only cells whose noise has the same causes inform each other. */
const poolOf = (cell: Pooled): string => `${kindOf(cell)} ${(cell.threads ?? 1) > 1} ${cell.lane ?? ""}`;

function priorFrom(logVariances: readonly number[]): Prior {
  // One of them is the cell itself, and they all may share a baseline.
  const weight = Math.min(FULL_WEIGHT, logVariances.length - 2);
  // Trimmed, so that one wild cell does not widen all the others.
  const variance = Math.exp(midmean(logVariances) + logBias(FULL_WEIGHT));
  return weight > 0 ? { variance: Number(variance.toPrecision(4)), weight } : NO_PRIOR;
}

/**
 * The prior of each cell of a run. A user's module has none, and informs none, since its noise may be its own doing.
 * @param places The cells of each workload and size.
 */
export function priorsOf(places: readonly (readonly Pooled[])[]): (cell: Pooled) => Prior {
  const pools = new Map<string, number[]>();
  for (const cells of places) {
    const ours = cells.filter((cell) => cell.samples.length > 0 && kindOf(cell) !== "foreign");
    for (const lane of new Set(ours.map((cell) => cell.lane))) {
      const [partner, ...others] = plainestFirst(ours.filter((cell) => cell.lane === lane));
      for (const cell of others) {
        const { count, variance } = momentsOf(pairedRatios(cell, partner));
        if (count < FEWEST_REPETITIONS) continue;
        pools.set(poolOf(cell), [...(pools.get(poolOf(cell)) ?? []), Math.log(variance) - logBias(count - 1)]);
      }
    }
  }
  const priors = new Map([...pools].map(([name, logs]) => [name, priorFrom(logs)]));
  return (cell) => priors.get(poolOf(cell)) ?? NO_PRIOR;
}

/** The cells of one place, each with its prior. By default they have only each other. */
export function withPriors<T extends Pooled>(
  cells: readonly T[],
  priorOf: (cell: T) => Prior = priorsOf([cells]),
): T[] {
  return cells.map((cell) => (cell.samples.length > 0 ? { ...cell, prior: priorOf(cell) } : cell));
}
