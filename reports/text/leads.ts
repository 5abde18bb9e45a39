import { bloatedFootprint, type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { ratioBetween } from "../statistics/timing.js";
import { formatRatio, formatTime } from "./units.js";

/** A peak of this many times the median peak is a blow-up, once it is large enough to matter. */
const BLOW_UP = 10;
const BLOW_UP_BYTES = 2 ** 20;

/** The strategies that lead one workload by some measure, with the best one's figure. */
export interface Lead {
  readonly workload: string;
  readonly names: readonly string[];
  readonly figure: string;
}

/** The memory that a cell needs: its peak, or its footprint where that is far above. */
export const exactPeak = (cell: Cell): number | undefined =>
  cell.memory && !cell.memory.estimate ? (bloatedFootprint(cell) ?? cell.memory.peakBytes) : undefined;
const sound = (cells: readonly Cell[]): Cell[] => cells.filter((cell) => cell.status === "ok" && !leaks(cell));

export function blowUp(cell: Cell, { cells }: Comparison): number | undefined {
  const peaks = sound(cells)
    .flatMap((other) => exactPeak(other) ?? [])
    .sort((a, b) => a - b);
  const typical = peaks[(peaks.length - 1) >> 1];
  const peak = exactPeak(cell) ?? 0;
  return peak >= BLOW_UP_BYTES && peak > BLOW_UP * typical ? peak / typical : undefined;
}

export function contenders(comparison: Comparison): Cell[] {
  return sound(comparison.cells).filter((cell) => !blowUp(cell, comparison));
}

/** Names the workload, and says so if the lead is only because a better figure was ruled out. */
function placeOf(comparison: Comparison, measure: (cell: Cell) => number | undefined, best: number): string {
  const beaten = comparison.cells.some((cell) => (measure(cell) ?? best) < best);
  return comparison.workload.name + (beaten ? " (of those not ruled out)" : "");
}

/** The cell with the lowest ratio, and every other that the intervals do not show to be slower. */
export function fastest(comparison: Comparison, competes = (_: Cell): boolean => true): Lead | undefined {
  const timed = contenders(comparison).filter((cell) => cell.time && competes(cell));
  if (timed.length < 2) return undefined;
  const best = timed.reduce((a, b) => ((b.time?.ratio ?? 0) < (a.time?.ratio ?? 0) ? b : a));
  const level = timed.filter((cell) => ratioBetween(cell, best, comparison.cells)?.verdict !== "slower");
  const margin = Math.min(
    ...timed.flatMap((cell) => (cell === best ? [] : (ratioBetween(cell, best, comparison.cells)?.low ?? []))),
  );
  const figure = `${formatTime(best.time?.medianMs ?? 0)}, and the next takes at least ${formatRatio(margin)}× as long`;
  const workload = placeOf(comparison, ({ time }) => time?.ratio, best.time?.ratio ?? 0);
  return { workload, names: level.map((cell) => cell.strategy), figure };
}

export function lowest(
  comparison: Comparison,
  measure: (cell: Cell) => number | undefined,
  levelWith: (best: number) => number,
  format: (value: number) => string,
): Lead | undefined {
  const measured = contenders(comparison).filter((cell) => measure(cell) !== undefined);
  if (measured.length < 2) return undefined;
  const best = Math.min(...measured.map((cell) => measure(cell) as number));
  const names = measured.filter((cell) => (measure(cell) as number) <= levelWith(best)).map((cell) => cell.strategy);
  return { workload: placeOf(comparison, measure, best), names, figure: format(best) };
}
