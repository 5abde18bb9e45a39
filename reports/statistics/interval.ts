import type { Prior } from "../results/schema.js";
import { mean, sum } from "./averages.js";
import { criticalT } from "./student.js";

export interface Interval {
  readonly low: number;
  readonly high: number;
  readonly confidence: number;
}

export type Estimate = Interval & { readonly ratio: number };

export const CONFIDENCE = 0.95;
export const FEWEST_REPETITIONS = 3;

/** A cell whose variance is this many times its prior's is not like its neighbours. Few of those that are get so far. */
const PLAINLY_NOISIER = 4;
/**
 * What else runs on the host changes what a strategy's extra work costs, for minutes on end, which one run cannot see.
 * So an interval reaches at least this share of the difference, up to a limit. Without it, about one interval in eight
 * misses the mean of other runs.
 */
const DRIFT = { ofDifference: 0.2, most: 0.08 };
/** Keeps times that agree exactly, as those of a coarse clock may, from giving an interval of no width. */
const LEAST_VARIANCE = 0.005 ** 2;

/** Of the logarithms of some values. */
export interface Moments {
  readonly count: number;
  readonly centre: number;
  readonly variance: number;
}

export function momentsOf(values: readonly number[]): Moments {
  const logs = values.map(Math.log);
  const centre = mean(logs);
  const variance = sum(logs.map((log) => (log - centre) ** 2)) / (logs.length - 1);
  return { count: logs.length, centre, variance: Math.max(LEAST_VARIANCE, variance) };
}

function around(centre: number, reach: number): Estimate {
  const [ratio, low, high] = [centre, centre - reach, centre + reach].map(Math.exp);
  return { ratio, low, high, confidence: CONFIDENCE };
}

/** A t interval around a mean, with this chance of a miss, and never narrower than drift allows. */
export function tInterval({ count, centre, variance }: Moments, freedom: number, miss: number): Estimate {
  const reach = criticalT(miss, freedom) * Math.sqrt(variance / count);
  return around(centre, Math.max(reach, Math.min(DRIFT.most, DRIFT.ofDifference * Math.abs(centre))));
}

/**
 * Pocock's levels for 1, 2, 3 and more looks. A run that looks after every repetition, and stops when it likes what it
 * sees, must allow each look less than 5%. The tests simulate that.
 */
const MISS_BY_LOOKS = [0.05, 0.0294, 0.0221, 0.0182, 0.0158, 0.014];

/** The most degrees of freedom that a prior counts for. A run has too few cells to estimate them, as Smyth does. */
export const FULL_WEIGHT = 4;
export const NO_PRIOR: Prior = { variance: 0, weight: 0 };

/**
 * The geometric mean of the repetitions' ratios, with the interval of Smyth's moderated t: the variance is the mean of
 * their own and the prior's, each weighted by its degrees of freedom. No repetition is left out. With too few for an
 * interval, it is their range, with the confidence that a range has.
 */
export function meanInterval(ratios: readonly number[], prior = NO_PRIOR): Estimate {
  const own = momentsOf(ratios);
  const { count, centre } = own;
  if (count < FEWEST_REPETITIONS) {
    const [low, high] = [Math.min(...ratios), Math.max(...ratios)];
    return { ratio: Math.min(high, Math.max(low, Math.exp(centre))), low, high, confidence: 1 - 2 ** (1 - count) };
  }
  // A cell that is plainly noisier keeps its own variance, and borrows ever less, as in Phipson et al. (2016).
  const likeness = Math.min(1, (PLAINLY_NOISIER * prior.variance) / own.variance);
  const weight = Math.floor(likeness * prior.weight);
  const freedom = count - 1 + weight;
  const variance = likeness < 1 ? own.variance : ((count - 1) * own.variance + weight * prior.variance) / freedom;
  // Without a full prior, even to stop at the first look is a choice that its own luck has made.
  const looks = prior.weight >= FULL_WEIGHT ? 1 + count - FEWEST_REPETITIONS : Number.POSITIVE_INFINITY;
  return tInterval({ ...own, variance }, freedom, MISS_BY_LOOKS[Math.min(looks, MISS_BY_LOOKS.length) - 1]);
}

/** Welch's 95% interval for the factor between two independent samples, if they are large enough for one. */
export function meanFactorInterval(before: readonly number[], after: readonly number[]): Estimate | undefined {
  const sides = [before, after].map(momentsOf);
  if (sides.some(({ count }) => count < FEWEST_REPETITIONS)) return undefined;
  const error = sum(sides.map(({ count, variance }) => variance / count));
  const freedom = error ** 2 / sum(sides.map(({ count, variance }) => (variance / count) ** 2 / (count - 1)));
  return around(sides[1].centre - sides[0].centre, criticalT(1 - CONFIDENCE, Math.round(freedom)) * Math.sqrt(error));
}
