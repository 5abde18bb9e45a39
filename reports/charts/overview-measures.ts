import { SAME_PAUSE, SAME_PEAK, SHORTEST_PAUSE_MS } from "../choice/rule.js";
import { bloatedFootprint, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { thresholdOf } from "../statistics/verdict.js";
import {
  bytesText,
  intervalText,
  pauseText,
  peakText,
  ratioText,
  SIGNS_KEY,
  signedRatioText,
  timeText,
  verdictText,
  withinPercent,
} from "../text/cells.js";

/** What the overview can show of each cell. */
export interface Measure {
  readonly id: string;
  readonly label: string;
  readonly title: string;
  readonly caption: string;
  has(cell: Cell): unknown;
  /** The lines in its box. */
  lines(cell: Cell, clockMs: number): string[];
  /** The same in full. */
  text(cell: Cell, clockMs: number): string;
  /** Against the baseline, or 1 where the difference means nothing. */
  factor(cell: Cell, baseline: Cell): number;
}

/** @param least Smaller values count as this. */
function beyond(level: number, least: number, own = 0, baseline = own): number {
  const factor = Math.max(own, least) / Math.max(baseline, least);
  return Math.max(factor, 1 / factor) > level ? factor : 1;
}

/** The most that fit in one line of a box. */
const MOST_CHARACTERS = 10;

const ratioLines = (text: string): string[] =>
  text.length > MOST_CHARACTERS ? text.split(/(?<=–)/) : [text.replace(/^[≈?]/, "$& ")];

export const MEASURES: readonly Measure[] = [
  {
    id: "overview-time",
    label: "time",
    title: "Time against the baseline",
    caption: `Below 1× is faster (blue), and above it slower (orange). ${SIGNS_KEY}`,
    has: ({ time }) => time,
    lines: (cell) => (cell.time?.verdict === "baseline" ? ["baseline"] : ratioLines(signedRatioText(cell))),
    text: (cell) =>
      cell.time?.verdict === "baseline"
        ? `${timeText(cell)}, baseline`
        : `${timeText(cell)}, ${ratioText(cell)}, ${intervalText(cell)}, ${verdictText(cell)}`,
    factor: (cell) =>
      withinPercent(cell) === undefined ? beyond(1 + thresholdOf(cell), 0, cell.time?.ratio ?? 1, 1) : 1,
  },
  {
    id: "overview-memory",
    label: "peak memory",
    title: "Peak memory",
    caption:
      "Less is better: blue is less than the baseline, and orange more. ~ marks an estimate. A second figure is the heap's footprint, where that is far above the peak.",
    has: ({ memory }) => memory,
    lines: (cell) =>
      [cell.memory?.peakBytes, ...(leaks(cell) ? [] : [bloatedFootprint(cell)])].flatMap((bytes) =>
        bytes === undefined ? [] : bytesText(cell, bytes),
      ),
    text: peakText,
    factor: (cell, baseline) => beyond(SAME_PEAK, 1, cell.memory?.peakBytes, baseline.memory?.peakBytes),
  },
  {
    id: "overview-pauses",
    label: "longest pause",
    title: "Longest pause",
    caption:
      "The longest single ownership operation. Shorter is better: blue is under half of the baseline's, and orange over twice.",
    has: ({ pauses }) => pauses,
    lines: ({ pauses }, clockMs) => [pauseText(pauses?.longestMs ?? 0, clockMs)],
    text: ({ pauses }, clockMs) => pauseText(pauses?.longestMs ?? 0, clockMs),
    factor: (cell, baseline) =>
      beyond(SAME_PAUSE, SHORTEST_PAUSE_MS / SAME_PAUSE, cell.pauses?.longestMs, baseline.pauses?.longestMs),
  },
];
