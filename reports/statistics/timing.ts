import { leaks } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell, Sample, Time } from "../results/schema.js";
import { median, medianRatio } from "./averages.js";
import { CONFIDENCE, type Interval, meanInterval } from "./interval.js";
import { medianInterval } from "./median-interval.js";

/** `same` means that the whole interval lies within this much of the baseline. */
export const SAME_WITHIN = 0.05;
/** A phase shorter than this many readings of the clock would be more than 2% clock. */
const SHORTEST_PHASE = 50;
/** Slow slices are a cell's own pauses when they move its time this far in this share of the sets. */
const OWN_PAUSES = { shift: 0.015, sets: 0.7 };

export type Ratio = Interval & Pick<Time, "ratio" | "verdict">;
type Samples = Pick<Cell, "samples" | "luck">;

/** Total time over iterations, and not their median, which would drop periodic pauses. */
export function iterationMs({ totalMs, iterations }: Pick<Sample, "totalMs" | "iterations">): number {
  return totalMs / iterations;
}

const medianTime = ({ samples }: Samples): number => median(samples.map(iterationMs));

/** Whether an interval shows a difference, but one that luck in code generation could explain. */
export function isWithinLuck({ ratio, low, high, confidence, verdict }: Ratio, luck = 0): boolean {
  const differs = confidence >= CONFIDENCE && (low > 1 || high < 1);
  return verdict === "unresolved" && differs && Math.max(ratio, 1 / ratio) <= 1 + luck;
}

/** @param luck No lead up to this size names a winner. */
function withVerdict(estimate: Omit<Ratio, "verdict">, luck: number): Ratio {
  const { ratio, low, high, confidence } = estimate;
  let verdict: Time["verdict"] = "unresolved";
  if (confidence >= CONFIDENCE) {
    if (low >= 1 - SAME_WITHIN && high <= 1 + SAME_WITHIN) verdict = "same";
    else if (high < 1 && 1 / ratio > 1 + luck) verdict = "faster";
    else if (low > 1 && ratio > 1 + luck) verdict = "slower";
  }
  return { ...estimate, verdict };
}

export function judge(ratios: readonly number[], luck = 0): Ratio {
  return withVerdict(meanInterval(ratios), luck);
}

/** Whether a cell's samples have the machine's drift taken out. Those of the first release do not. */
export function isLevelled({ samples }: Samples): boolean {
  return samples.every((sample) => sample.wholeMs !== undefined);
}

/** Noise strikes a set here and there, whereas a cell's own pauses come back in set after set. */
function hasOwnPauses({ samples }: Samples): boolean {
  const showsPauses = ({ wholeMs, steadyMs, mayPause }: Sample): boolean =>
    !wholeMs || !steadyMs || (mayPause === true && Math.abs(Math.log(wholeMs / steadyMs)) > OWN_PAUSES.shift);
  return samples.filter(showsPauses).length >= OWN_PAUSES.sets * samples.length;
}

/** The ratio in each set that two cells shared. Slow slices are left out only if neither has pauses of its own. */
export function pairedRatios(cell: Samples, baseline: Samples): number[] {
  const field = hasOwnPauses(cell) || hasOwnPauses(baseline) ? "wholeMs" : "steadyMs";
  const timeOf = (sample: Sample): number => sample[field] ?? iterationMs(sample);
  return cell.samples.flatMap((sample) => {
    const partner = baseline.samples.find(({ set }) => set === sample.set);
    return partner ? [timeOf(sample) / timeOf(partner)] : [];
  });
}

/**
 * What the times alone say of two cells, if they shared a set.
 * @param field All the cells of their comparison.
 */
export function judgePair(cell: Samples, baseline: Samples, field: readonly Samples[]): Ratio | undefined {
  const ratios = pairedRatios(cell, baseline);
  if (ratios.length === 0) return undefined;
  if (!isLevelled(cell)) return withVerdict({ ...medianInterval(ratios), ratio: medianRatio(ratios) }, 0);
  // Against the earlier of the two, so that it makes no difference which is the baseline.
  const anchor = field.find((each) => each === cell || each === baseline) ?? baseline;
  const peers = field.filter((other) => other !== cell && other !== baseline && !hasOwnPauses(other));
  const scatter = peers.map((other) => pairedRatios(other, anchor));
  return withVerdict(meanInterval(ratios, scatter, [cell, baseline].some(hasOwnPauses)), cell.luck ?? 0);
}

/** A cell's time against another's. A side that leaks never wins. */
export function ratioBetween(cell: Cell, baseline: Cell, field: readonly Cell[]): Ratio | undefined {
  if (cell === baseline) return { ratio: 1, low: 1, high: 1, confidence: CONFIDENCE, verdict: "baseline" };
  const judged = judgePair(cell, baseline, field);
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
    // A resolved cell drops out early, so its own sets may have met a faster or slower machine than the baseline's.
    const pace = isLevelled(cell) ? (ratio.ratio * medianTime(baseline)) / medianTime(cell) : 1;
    const time: Time = {
      medianMs: pace * medianTime(cell),
      ...ratio,
      baseline: baseline.strategy,
      // A program need not time the phases.
      phases: (cell.samples[0].phasesMs.length > 0 ? phases : []).map((name, index) => {
        const medianMs = pace * median(cell.samples.map((sample) => (sample.phasesMs[index] ?? 0) / sample.iterations));
        return { name, medianMs, tooShort: isTooShort(medianMs, clockMs) };
      }),
    };
    return { ...cell, time };
  });
}

function isTooShort(ms: number, clockMs: number): boolean {
  return ms < SHORTEST_PHASE * clockMs;
}

/** The clock's own cost is taken off levelled samples, which leaves only the error of that to worry about. */
export function isIterationTooShort(cell: Cell, clockMs: number): boolean {
  const { time } = cell;
  if (!time) return false;
  return isLevelled(cell) ? time.medianMs < time.phases.length * clockMs : isTooShort(time.medianMs, clockMs);
}
