import { mean, median, sum } from "./averages.js";
import { criticalT } from "./student.js";

export interface Interval {
  readonly low: number;
  readonly high: number;
  readonly confidence: number;
}

export const CONFIDENCE = 0.95;
/** Of two sets that disagree, neither can be told for the outlier. */
export const FEWEST_SETS = 3;

/**
 * A run looks after every set and stops when it likes what it sees, which favours intervals that are narrow by chance.
 * With this chance of a miss at each look, 95% hold where the run stops. The tests simulate that.
 */
const MISS_AT_ONE_LOOK = 0.014;
/** A set may be left out wrongly, and then the rest look closer than they are. */
const MISS_WITHOUT_OUTLIERS = 0.003;
/** Sets that agree more closely than this do so by luck. */
const LEAST_DEVIATION = 0.005;
/**
 * What else runs on the core changes what a strategy's extra work costs, for minutes on end, which sets in a row cannot
 * see. So an interval reaches at least this share of the lead, up to a limit. That never takes it across 1.
 */
const DRIFT = { ofLead: 0.2, most: 0.08 };
/** The scatter of cells that were timed beside it counts as a few more sets, and only a few, since cells do differ. */
const BORROWED_FREEDOM = { each: 2, most: 6, mostIfNoisier: 1 };
const WILDEST_LENDER = 4;
/**
 * An outlier is further from its cell's median than a number of median distances. A few ratios may lie close by chance,
 * so it must also be further than a share that falls with their number: 16% for four, and never below 5%.
 */
const OUTLIER = { spreads: 6, shareTimesRatios: 0.64, leastShare: 0.05, oneIn: 4 };

const logsOf = (ratios: readonly number[]): number[] => ratios.map(Math.log);

function distancesOf(logs: readonly number[]): number[] {
  const middle = median(logs);
  return logs.map((log) => Math.abs(log - middle));
}

/**
 * Now and then a process runs far slower than its twin, from start to end.
 * @param field The distances of every cell that was timed in these sets.
 */
function withoutOutliers(logs: readonly number[], field: readonly number[]): number[] {
  const distances = distancesOf(logs);
  const limit = Math.max(
    OUTLIER.leastShare,
    OUTLIER.shareTimesRatios / field.length,
    OUTLIER.spreads * Math.max(median(distances), median(field)),
  );
  const furthestKept = distances.toSorted((a, b) => b - a)[Math.floor(logs.length / OUTLIER.oneIn)];
  return logs.filter((_, set) => distances[set] <= Math.max(limit, furthestKept));
}

/** The mean and the variance of logarithms, outliers aside. */
function moments(
  all: readonly number[],
  field = distancesOf(all),
): { count: number; centre: number; variance: number } {
  const logs = withoutOutliers(all, field);
  const centre = mean(logs);
  const variance = sum(logs.map((log) => (log - centre) ** 2)) / (logs.length - 1);
  return { count: logs.length, centre, variance: Math.max(LEAST_DEVIATION ** 2, variance) };
}

/** One cell that scatters far more than the rest, as one with a far larger heap may, says nothing of the others. */
function lentVariance(variances: readonly number[]): number {
  const most = WILDEST_LENDER * median(variances);
  return mean(variances.map((variance) => Math.min(variance, most)));
}

function around(centre: number, reach: number): Interval {
  return { low: Math.exp(centre - reach), high: Math.exp(centre + reach), confidence: CONFIDENCE };
}

/**
 * The geometric mean of the sets' ratios, with a t interval. With too few sets for one, the interval is their range,
 * with the confidence that a range has.
 * @param peers The ratios of other cells in the same sets. A few sets say little of their own scatter.
 * @param isNoisier Whether it is known to scatter more than they do. Then theirs serves only as a floor.
 */
export function meanInterval(
  ratios: readonly number[],
  peers: readonly (readonly number[])[] = [],
  isNoisier = false,
): Interval & { readonly ratio: number } {
  const [own, ...lenders] = [ratios, ...peers.filter(({ length }) => length >= FEWEST_SETS)].map(logsOf);
  const field = [own, ...lenders].flatMap(distancesOf);
  const { count, centre, variance } = moments(own, isNoisier ? undefined : field);
  if (count < FEWEST_SETS) {
    const [low, high] = [Math.min(...ratios), Math.max(...ratios)];
    return { ratio: Math.min(high, Math.max(low, Math.exp(centre))), low, high, confidence: 1 - 2 ** (1 - count) };
  }
  const others = lenders.map((logs) => moments(logs, field).variance);
  const borrowed = Math.min(
    isNoisier ? BORROWED_FREEDOM.mostIfNoisier : BORROWED_FREEDOM.most,
    BORROWED_FREEDOM.each * others.length,
  );
  const freedom = count - 1 + borrowed;
  const miss = count < ratios.length ? MISS_WITHOUT_OUTLIERS : MISS_AT_ONE_LOOK;
  const pooled = ((count - 1) * variance + (borrowed && borrowed * lentVariance(others))) / freedom;
  const reach = criticalT(miss, freedom) * Math.sqrt(Math.max(pooled, isNoisier ? variance : 0) / count);
  const drift = Math.min(DRIFT.most, DRIFT.ofLead * Math.abs(centre));
  return { ratio: Math.exp(centre), ...around(centre, Math.max(reach, drift)) };
}

/** Welch's 95% interval for the factor between two independent samples, if they are large enough for one. */
export function meanFactorInterval(
  before: readonly number[],
  after: readonly number[],
): (Interval & { readonly ratio: number }) | undefined {
  const sides = [before, after].map((times) => moments(logsOf(times)));
  if (sides.some(({ count }) => count < FEWEST_SETS)) return undefined;
  const error = sum(sides.map(({ count, variance }) => variance / count));
  const freedom = error ** 2 / sum(sides.map(({ count, variance }) => (variance / count) ** 2 / (count - 1)));
  const centre = sides[1].centre - sides[0].centre;
  const reach = criticalT(1 - CONFIDENCE, Math.round(freedom)) * Math.sqrt(error);
  return { ratio: Math.exp(centre), ...around(centre, reach) };
}
