import { type Axis, type Curve, isNumeric, type Point, pointAt, type Value } from "../results/axes.js";
import { CHURN, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { CONFIDENCE } from "../statistics/interval.js";
import { crossings, growthExponent } from "../statistics/scaling.js";
import { isIterationTooShort, ratioBetween } from "../statistics/timing.js";
import { bytesText, failureText, NO_FIGURE, quotedRatioText, signedRatioText, timeText } from "./cells.js";
import { type Table, tableOf } from "./table.js";
import { formatCount, formatList, formatRatio, plural } from "./units.js";

// The table and the sentences for what a run has varied.

export function valueText({ name, main }: Axis, value: Value): string {
  if (name === "size") return `${formatCount(value as number)} ${main.workload.unit}`;
  return name === "threads" ? plural(value as number, "thread") : `${name}=${value}`;
}

export const hasInterval = ({ time }: Cell): boolean => time !== undefined && time.confidence >= CONFIDENCE;

const isTimed = ({ curves }: Axis): boolean =>
  curves.some(({ points }) => points.some(({ cell }) => cell.time || cell.leftOut));

/** Along the options of strategies a time is a ratio, since all have one baseline. */
function timeOf(cell: Cell, { isOfStrategies, name }: Axis, clockMs: number): string {
  if (!cell.time) return failureText(cell);
  if (isIterationTooShort(cell, clockMs)) return "too short";
  if (isOfStrategies) return signedRatioText(cell) + (leaks(cell) ? " (leaks)" : hasInterval(cell) ? "" : " (rough)");
  const { verdict, baseline } = cell.time;
  return timeText(cell) + (name !== "size" && verdict !== "baseline" ? ` (${signedRatioText(cell)} ${baseline})` : "");
}

const peakOf = (cell: Cell): string => (cell.memory ? bytesText(cell, cell.memory.peakBytes) : failureText(cell));

/** A row for each curve, and a column for each value. */
export function axisTable(axis: Axis, shows: "time" | "peak" | "both", clockMs: number): Table {
  const figureOf = (cell: Cell): string => {
    if (shows === "peak" || !isTimed(axis)) return peakOf(cell);
    return timeOf(cell, axis, clockMs) + (shows === "both" && cell.time && cell.memory ? `, ${peakOf(cell)}` : "");
  };
  const columns = axis.values.map((value): [string, (curve: Curve) => string] => [
    axis.name === "threads"
      ? valueText(axis, value)
      : axis.name === "size"
        ? formatCount(value as number)
        : String(value),
    (curve) => {
      const point = pointAt(curve, value);
      return point ? figureOf(point.cell) : NO_FIGURE;
    },
  ]);
  const hasExponent = axis.name === "size" && axis.values.length > 2 && isTimed(axis) && shows !== "peak";
  const exponent = (curve: Curve): string => growthExponent(curve, clockMs)?.toFixed(2) ?? NO_FIGURE;
  const what = shows === "peak" || !isTimed(axis) ? "Peak" : shows === "both" ? "Time and peak" : "Time";
  return tableOf(axis.curves, [
    [`${what} at ${axis.name}`, ({ name }) => name],
    ...(hasExponent ? [["Exponent", exponent] as const] : []),
    ...columns,
  ]);
}

const isSame = (points: readonly Point[], figure: (cell: Cell) => number | undefined): boolean =>
  points.every(({ cell }) => figure(cell) !== undefined && figure(cell) === figure(points[0].cell));

/** What becomes of one strategy from the first value to the last, or for names from its fastest to its slowest. */
function trendText(axis: Axis, { name, points: all }: Curve): string | undefined {
  const points = all.filter(({ cell }) => cell.status === "ok");
  if (points.length < 2) return undefined;
  const hasOnePeak = isSame(points, ({ memory }) => memory?.peakBytes);
  const { work } = points[0].cell;
  if (hasOnePeak && isSame(points, ({ counts }) => counts?.executed))
    return `${axis.name} changed nothing for ${name}: it executes as much, and has the same peak, at every value`;
  const order = isNumeric(axis)
    ? points
    : points.toSorted((a, b) => (a.cell.time?.ratio ?? 1) - (b.cell.time?.ratio ?? 1));
  const [from, to] = [order[0], order[order.length - 1]];
  const time =
    hasInterval(from.cell) && hasInterval(to.cell) ? ratioBetween(to.cell, from.cell, axis.main.cells) : undefined;
  const [before, after] = [from, to].map(({ cell }) => cell.memory?.peakBytes);
  const why = (work?.turnover ?? CHURN) < CHURN ? ", since little dies before the workload's end" : "";
  const timeWords = { same: "the same time", unresolved: "a time that cannot be told apart" }[time?.verdict as string];
  const parts = [
    time && (timeWords ?? `${quotedRatioText(time)} the time`),
    before &&
      after &&
      (before === after ? `the same memory${hasOnePeak ? why : ""}` : `${formatRatio(after / before)}× the memory`),
  ].filter((part) => typeof part === "string");
  return parts.length > 0
    ? `At ${valueText(axis, to.value)}, against ${from.value}, ${name} takes ${formatList(parts)}`
    : undefined;
}

const MOST_CROSSINGS = 3;

/** What the values do to each strategy that has the option, and where lines cross. */
export function axisSentences(axis: Axis): string[] {
  const varied = axis.isOfStrategies ? axis.curves.filter(({ isLevel }) => !isLevel) : [];
  const found = crossings(axis).map(
    ({ earlier, later, below, above }) =>
      `${earlier} is faster than ${later} at ${valueText(axis, below)}, and slower at ${valueText(axis, above)}`,
  );
  const judged = axis.curves.filter(({ points }) => points.some(({ cell }) => hasInterval(cell)));
  const hasLeak = axis.curves.some(({ points }) => points.some(({ cell }) => cell.time && leaks(cell)));
  const more = found.length > MOST_CROSSINGS + 1 ? found.splice(MOST_CROSSINGS).length : 0;
  return [
    ...varied.flatMap((curve) => trendText(axis, curve) ?? []),
    ...found,
    ...(more > 0 ? [`Lines cross in ${more} more places`] : []),
    ...(found.length === 0 && judged.length > 1 ? ["The intervals show no two strategies changing places"] : []),
    ...(hasLeak ? ["A strategy that leaks is never counted as faster"] : []),
  ].map((text) => `${text}.`);
}
