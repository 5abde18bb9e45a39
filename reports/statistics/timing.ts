import { leaks } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell, Results, Time } from "../results/schema.js";
import { median, sum } from "./averages.js";
import { medianInterval, pooledInterval } from "./earlier.js";
import { CONFIDENCE, type Estimate, meanInterval } from "./interval.js";
import { outliersOf } from "./outliers.js";
import { iterationMs, noisier, pairedRatios } from "./ratios.js";
import { type Thresholds, verdictOf } from "./verdict.js";

/** A phase shorter than this many readings of the clock would be more than 2% clock. */
const SHORTEST_PHASE = 50;

export type Ratio = Estimate & Pick<Time, "verdict" | "outliers">;
type Samples = Pick<Cell, "samples" | "byMedians" | "prior"> & Thresholds;

const medianTime = ({ samples }: Samples): number => median(samples.map(iterationMs));

export function judge(ratios: readonly number[], thresholds: Thresholds = {}, estimate = meanInterval(ratios)): Ratio {
  const [verdict, outliers] = [verdictOf(estimate, thresholds), outliersOf(ratios).length];
  // Two that are now and then far apart are not the same, whatever their mean.
  return outliers > 0
    ? { ...estimate, verdict: verdict === "same" ? "unresolved" : verdict, outliers }
    : { ...estimate, verdict };
}

/**
 * What the times alone say of two cells, if they shared a repetition.
 * @param field All the cells of their comparison. Only those of an earlier version need each other.
 */
export function judgePair(cell: Samples, baseline: Samples, field: readonly Samples[] = []): Ratio | undefined {
  const ratios = pairedRatios(cell, baseline);
  if (ratios.length === 0) return undefined;
  if (cell.byMedians) return { ...medianInterval(ratios), verdict: verdictOf(medianInterval(ratios), cell) };
  const { prior } = noisier(cell, baseline);
  if (prior) return judge(ratios, cell, meanInterval(ratios, prior));
  // Against the earlier of the two, so that it makes no difference which is the baseline.
  const anchor = field.find((each) => each === cell || each === baseline) ?? baseline;
  const peers = field
    .filter((other) => other !== cell && other !== baseline)
    .map((other) => pairedRatios(other, anchor));
  return judge(ratios, cell, pooledInterval(ratios, peers));
}

/** For cells of merged runs, which never took turns with each other, but each with their baseline. Both errors count. */
function throughBaseline({ time, ...cell }: Cell, { time: other }: Cell): Ratio | undefined {
  if (!time || time.baseline !== other?.baseline) return undefined;
  const ratio = time.ratio / other.ratio;
  const low = ratio / Math.exp(Math.hypot(Math.log(time.ratio / time.low), Math.log(other.high / other.ratio)));
  const high = ratio * Math.exp(Math.hypot(Math.log(time.high / time.ratio), Math.log(other.ratio / other.low)));
  const estimate = { ratio, low, high, confidence: Math.min(time.confidence, other.confidence) };
  return { ...estimate, verdict: verdictOf(estimate, cell) };
}

/** A cell's time against another's. A side that leaks never wins. */
export function ratioBetween(cell: Cell, baseline: Cell, field: readonly Cell[]): Ratio | undefined {
  if (cell === baseline) return { ratio: 1, low: 1, high: 1, confidence: CONFIDENCE, verdict: "baseline" };
  const judged = judgePair(cell, baseline, field) ?? throughBaseline(cell, baseline);
  const winner = { faster: cell, slower: baseline }[judged?.verdict as string];
  return judged && winner && leaks(winner) ? { ...judged, verdict: "unresolved" } : judged;
}

/**
 * Derives the times of one workload at one size from its samples. Each lane's baseline is the strategy named or its
 * counterpart, or where that has no samples, the first that has.
 */
export function withTimes(cells: readonly Cell[], phases: readonly string[], clockMs: number, wanted?: string): Cell[] {
  return cells.map((cell) => {
    const timed = cells.filter(({ lane, samples }) => lane === cell.lane && samples.length > 0);
    const baseline = timed.find((each) => [each.strategy, counterpartOf(each)].includes(wanted ?? "")) ?? timed[0];
    const ratio = cell.samples.length > 0 ? ratioBetween(cell, baseline, timed) : undefined;
    if (!ratio) return { ...cell, time: undefined };
    // A resolved cell drops out early, so its own repetitions may have met a faster or slower machine than the baseline's.
    const speed = cell.byMedians ? 1 : (ratio.ratio * medianTime(baseline)) / medianTime(cell);
    const time: Time = {
      medianMs: speed * medianTime(cell),
      ...ratio,
      baseline: baseline.strategy,
      // A program need not time the phases.
      phases: (cell.samples[0].phasesMs.length > 0 ? phases : []).map((name, index) => {
        const medianMs =
          speed * median(cell.samples.map((sample) => (sample.phasesMs[index] ?? 0) / sample.iterations));
        return { name, medianMs, tooShort: isTooShort(medianMs, clockMs) };
      }),
    };
    return { ...cell, time };
  });
}

function isTooShort(ms: number, clockMs: number): boolean {
  return ms < SHORTEST_PHASE * clockMs;
}

/** The clock's own cost is taken off, which leaves only the error of that to worry about. */
export function isIterationTooShort(cell: Cell, clockMs: number): boolean {
  const { time } = cell;
  if (!time) return false;
  return cell.byMedians ? isTooShort(time.medianMs, clockMs) : time.medianMs < time.phases.length * clockMs;
}

/** The share of the slices' time that went to others: under 0.1% on a quiet machine, and 5% or more on a busy one. */
const BUSY = 0.02;
/** Where jobs have all the cores, the process that drives them has to share one. It takes about 3%. */
const OUR_OWN = 0.04;

export function isBusy({ cells, environment: { jobs = 1, cores } }: Results): boolean {
  const samples = cells.flatMap((cell) => cell.samples);
  const lostMs = sum(samples.map((sample) => sample.lostMs ?? 0));
  return (
    lostMs > (BUSY + (jobs > 1 && jobs >= cores ? OUR_OWN : 0)) * (lostMs + sum(samples.map(({ totalMs }) => totalMs)))
  );
}
