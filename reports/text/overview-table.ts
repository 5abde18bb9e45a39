import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { bytesText, failureText, NO_FIGURE, SIGNS_KEY, signedRatioText, variantText } from "./cells.js";
import type { Table } from "./table.js";
import { formatTime } from "./units.js";

const hasTimes = (comparisons: readonly Comparison[]): boolean =>
  comparisons.some(({ cells }) => cells.some(({ time, leftOut }) => time || leftOut));

function figureOf(cell: Cell | undefined, isTimed: boolean): string {
  if (!cell) return NO_FIGURE;
  if (isTimed ? !cell.time : !cell.memory) return failureText(cell);
  const figure = !isTimed
    ? bytesText(cell, cell.memory?.peakBytes)
    : cell.time?.verdict === "baseline"
      ? formatTime(cell.time.medianMs)
      : signedRatioText(cell);
  return figure + (leaks(cell) ? " (leaks)" : "");
}

/** All the workloads and strategies of one lane: their times, or in a run without any, their peaks. */
export function overviewTable(comparisons: readonly Comparison[]): Table {
  const able = comparisons.flatMap(({ cells }) => cells).filter(({ status }) => status !== "unsupported");
  const named = new Set(comparisons.flatMap(({ cells }) => cells.map(({ strategy }) => strategy)));
  const strategies = [...named].filter((name) => able.some(({ strategy }) => strategy === name));
  const isTimed = hasTimes(comparisons);
  return {
    columns: [isTimed ? "Time" : "Peak memory", ...strategies],
    rows: comparisons.map(({ workload, cells }) => [
      workload.name + variantText(cells[0]),
      ...strategies.map((name) =>
        figureOf(
          cells.find(({ strategy }) => strategy === name),
          isTimed,
        ),
      ),
    ]),
  };
}

export const overviewKey = (comparisons: readonly Comparison[]): string =>
  hasTimes(comparisons) ? `Ratios are to the first strategy. ${SIGNS_KEY}` : "~ marks an estimate.";
