import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { ratioBetween } from "../statistics/timing.js";

/** A peak of this many times the median peak is a blow-up, once it is large enough to matter. */
const BLOW_UP = 10;
const BLOW_UP_BYTES = 2 ** 20;

const exactPeak = ({ memory }: Cell): number | undefined => (memory && !memory.estimate ? memory.peakBytes : undefined);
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

/** Of the cells that compete, the one with the lowest ratio and every other that the intervals do not show to be slower. */
export function fastest(comparison: Comparison, competes: (cell: Cell) => boolean): Cell[] {
  const timed = contenders(comparison).filter((cell) => cell.time && competes(cell));
  const [best] = timed.toSorted((a, b) => (a.time?.ratio ?? 0) - (b.time?.ratio ?? 0));
  return timed.filter((cell) => ratioBetween(cell, best, comparison.cells)?.verdict !== "slower");
}
