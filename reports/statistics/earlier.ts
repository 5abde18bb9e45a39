import { median } from "./averages.js";
import { CONFIDENCE, type Estimate, FEWEST_REPETITIONS, meanInterval, momentsOf, tInterval } from "./interval.js";

// The statistics of earlier versions, by which their stored runs are still judged.

const POOLED = { freedom: 4, miss: 0.014 };

/**
 * For cells without a `prior`. The median variance of the comparison's other cells may raise a cell's own, and adds
 * degrees of freedom.
 */
export function pooledInterval(ratios: readonly number[], peers: readonly (readonly number[])[]): Estimate {
  const own = momentsOf(ratios);
  if (own.count < FEWEST_REPETITIONS) return meanInterval(ratios);
  const others = peers.filter(({ length }) => length >= FEWEST_REPETITIONS).map((each) => momentsOf(each).variance);
  const pooled = Math.min(POOLED.freedom, others.length);
  const freedom = own.count - 1 + pooled;
  const moderated = ((own.count - 1) * own.variance + (pooled && pooled * median(others))) / freedom;
  return tInterval({ ...own, variance: Math.max(own.variance, moderated) }, freedom, POOLED.miss);
}

// The rest is for cells with `byMedians`.

/** Taken on logarithms, so that swapping the two sides gives exactly the reciprocal. */
function medianRatio(ratios: readonly number[]): number {
  const middle = Math.exp(median(ratios.map(Math.log)));
  return Math.min(Math.max(middle, Math.min(...ratios)), Math.max(...ratios));
}

/** With 6 values, the chance that all lie on one side of the true median is 1 in 32. With 5 it is above 5%. */
const FEWEST_SETS = 6;

/** The share of the 5% that may have been spent by the nth look. It starts at 1/32 and approaches 5%. */
function errorBudget(n: number): number {
  const first = 2 ** (1 - FEWEST_SETS);
  const later = n - FEWEST_SETS;
  return later < 0 ? 0 : first + ((1 - CONFIDENCE - first) * later) / (later + 10);
}

/**
 * The rank, from each end, at which the interval of n values lies.
 *
 * Each value falls below the true median with probability 1/2, whatever the distribution. The interval at rank k
 * misses when fewer than k have fallen on one side. This follows the exact distribution of that count through every
 * earlier look, and raises the rank only while the chance of a miss at any look stays within the budget.
 */
function rankAt(n: number): number {
  let unmissed = [1];
  let missed = 0;
  let rank = 0;
  for (let look = 1; look <= n; look++) {
    const before = unmissed;
    unmissed = Array.from({ length: look + 1 }, (_, below) => ((before[below] ?? 0) + (before[below - 1] ?? 0)) / 2);
    while (2 * rank < look && missed + 2 * unmissed[rank] <= errorBudget(look)) {
      missed += 2 * unmissed[rank];
      unmissed[rank] = unmissed[look - rank] = 0;
      rank++;
    }
  }
  return rank;
}

/**
 * An interval for the median that holds at every look at once, so a run may add sets until it is satisfied.
 * With too few values for 95%, it is their range, with the confidence that the range has.
 */
export function medianInterval(values: readonly number[]): Estimate {
  const sorted = [...values].sort((a, b) => a - b);
  const rank = rankAt(sorted.length);
  const confidence = rank > 0 ? CONFIDENCE : 1 - 2 ** (1 - sorted.length);
  const skipped = Math.max(0, rank - 1);
  return { ratio: medianRatio(values), low: sorted[skipped], high: sorted[sorted.length - 1 - skipped], confidence };
}

/**
 * A 95% interval for the factor between two independent samples: the Hodges-Lehmann interval, with the normal
 * approximation to the Mann-Whitney distribution. Undefined when the samples are too small for one.
 */
export function factorInterval(before: readonly number[], after: readonly number[]): Estimate | undefined {
  const factors = before.flatMap((old) => after.map((now) => now / old)).sort((a, b) => a - b);
  const deviation = Math.sqrt((factors.length * (before.length + after.length + 1)) / 12);
  const skipped = Math.floor(factors.length / 2 - 1.96 * deviation - 0.5);
  if (skipped < 0) return undefined;
  return {
    ratio: medianRatio(factors),
    low: factors[skipped],
    high: factors[factors.length - 1 - skipped],
    confidence: CONFIDENCE,
  };
}
