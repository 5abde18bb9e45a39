import { leaks } from "../results/comparisons.js";
import type { Cell, Sample, Time } from "../results/schema.js";
import { median, medianRatio } from "./averages.js";
import { CONFIDENCE, type Interval, medianInterval } from "./interval.js";

/** `same` means that the whole interval lies within this much of the baseline. */
export const SAME_WITHIN = 0.05;
/** A phase shorter than this many readings of the clock would be more than 2% clock. */
const SHORTEST_PHASE = 50;

export type Ratio = Interval & Pick<Time, "ratio" | "verdict">;

/** Total time over iterations, and not their median, which would drop periodic pauses. */
export function iterationMs({ totalMs, iterations }: Pick<Sample, "totalMs" | "iterations">): number {
  return totalMs / iterations;
}

export function judge(ratios: readonly number[]): Ratio {
  const interval = medianInterval(ratios);
  const { low, high, confidence } = interval;
  let verdict: Time["verdict"] = "unresolved";
  if (confidence >= CONFIDENCE) {
    if (low >= 1 - SAME_WITHIN && high <= 1 + SAME_WITHIN) verdict = "same";
    else if (high < 1) verdict = "faster";
    else if (low > 1) verdict = "slower";
  }
  return { ...interval, ratio: medianRatio(ratios), verdict };
}

export function pairedRatios(cell: Cell, baseline: Cell): number[] {
  return cell.samples.flatMap((sample) => {
    const partner = baseline.samples.find(({ set }) => set === sample.set);
    return partner ? [iterationMs(sample) / iterationMs(partner)] : [];
  });
}

/** A cell's time against another's, from the sets that they shared. A side that leaks never wins. */
export function ratioBetween(cell: Cell, baseline: Cell): Ratio | undefined {
  if (cell === baseline) return { ratio: 1, low: 1, high: 1, confidence: CONFIDENCE, verdict: "baseline" };
  const ratios = pairedRatios(cell, baseline);
  if (ratios.length === 0) return undefined;
  const judged = judge(ratios);
  const winner = { faster: cell, slower: baseline }[judged.verdict as string];
  return winner && leaks(winner) ? { ...judged, verdict: "unresolved" } : judged;
}

/**
 * Derives the times of one comparison from its samples. The baseline is the strategy named, or where that has no
 * samples, the first that has.
 */
export function withTimes(cells: readonly Cell[], phases: readonly string[], clockMs: number, wanted?: string): Cell[] {
  const timed = cells.filter((cell) => cell.samples.length > 0);
  const baseline = timed.find((cell) => cell.strategy === wanted) ?? timed[0];
  return cells.map((cell) => {
    const ratio = cell.samples.length > 0 ? ratioBetween(cell, baseline) : undefined;
    if (!ratio) return { ...cell, time: undefined };
    const time: Time = {
      medianMs: median(cell.samples.map(iterationMs)),
      ...ratio,
      baseline: baseline.strategy,
      phases: phases.map((name, index) => {
        const medianMs = median(cell.samples.map((sample) => (sample.phasesMs[index] ?? 0) / sample.iterations));
        return { name, medianMs, tooShort: isTooShort(medianMs, clockMs) };
      }),
    };
    return { ...cell, time };
  });
}

export function isTooShort(ms: number, clockMs: number): boolean {
  return ms < SHORTEST_PHASE * clockMs;
}
