import { growsTooFast } from "../choice/faults.js";
import { type Axis, type Curve, isNumeric, type Point } from "../results/axes.js";
import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell, Time } from "../results/schema.js";
import { scaleOf } from "../statistics/scaling.js";
import { ratioBetween } from "../statistics/timing.js";
import { axisTable, hasInterval, valueText } from "../text/axes.js";
import { bytesText, failureText, timeText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { tradeOffTable } from "../text/measurement-tables.js";
import { formatBytes, formatList } from "../text/units.js";
import { BYTE_TICKS, COUNT_TICKS, fittedAxis, labelled, logAxis, RATIO_TICKS, TIME_TICKS } from "./axes.js";
import { type Line, lineLayers, namesAtTheEnd, namesOnThePlot, PLOT, type Vertex } from "./lines.js";
import { notDrawn } from "./memory-charts.js";
import { layer } from "./rows.js";
import { type Drawn, INK, type Looks, literal, lookAt, type Part, specOf } from "./style.js";

const MOST_VALUE_TICKS = 8;

/** Each curve has the look of its strategy, unless two would then look alike. */
function linesOf(
  curves: readonly Curve[],
  looks: Looks,
  showsMemory: boolean,
  vertexOf: (point: Point) => Vertex | undefined,
): Line[] {
  const own = curves.map(({ points }) => looks(points[0].cell.strategy));
  const areDistinct = new Set(own.map(({ colour }) => colour)).size === own.length;
  return curves
    .map(({ name, points, isLevel }, index) => {
      const drawn = points.map(vertexOf);
      const cells = points.flatMap(({ cell }, at) => (drawn[at] ? cell : []));
      const allLeak = cells.every(leaks);
      const allGrow = cells.every(growsTooFast);
      const remarks = [
        allLeak && "leaks",
        !allLeak && allGrow && "keeps growing",
        showsMemory && cells.some(({ memory }) => memory?.estimate) && "estimate",
      ].filter(Boolean);
      const vertices = drawn.flatMap((vertex, at) => {
        const warning =
          !allLeak && leaks(points[at].cell)
            ? "leaks"
            : !allGrow && growsTooFast(points[at].cell)
              ? "grows"
              : vertex?.warning;
        return vertex ? { ...vertex, warning, followsGap: at > 0 && !drawn[at - 1] } : [];
      });
      const look = areDistinct ? own[index] : lookAt(index);
      return { name: name + (remarks.length > 0 ? ` (${remarks.join(", ")})` : ""), look, vertices, isDashed: isLevel };
    })
    .filter(({ vertices }) => vertices.length > 0);
}

/** A time and its interval, in some unit. One with too few repetitions for an interval says so. */
function timeIn(unit: number, cell: Cell): Pick<Vertex, "y" | "low" | "high" | "warning"> {
  const { ratio, low, high } = cell.time as Time;
  return hasInterval(cell)
    ? { y: unit * ratio, low: unit * low, high: unit * high }
    : { y: unit * ratio, warning: "rough" };
}

/** What is drawn around the points, if anything is. */
function intervalsText(lines: readonly Line[], drawn: string): string {
  const vertices = lines.flatMap((line) => line.vertices);
  const rough = vertices.some(({ warning }) => warning === "rough")
    ? " A rough point had too few repetitions for an interval."
    : "";
  return (vertices.some(({ low, high }) => low !== high) ? ` ${drawn}` : "") + rough;
}

const heightsOf = (lines: readonly Line[]): number[] =>
  lines.flatMap(({ vertices }) => vertices.flatMap(({ y, low = y, high = y }) => [low, high]));

function acrossOf(axis: Axis): { x: Part; at(point: Point): number | string } {
  const { name, values, main } = axis;
  if (!isNumeric(axis)) {
    const scale = { type: "point", domain: values.map((value) => printable(String(value))) };
    return {
      x: { field: "x", type: "nominal", scale, axis: { title: literal(name), labelAngle: 0 } },
      at: ({ value }) => printable(String(value)),
    };
  }
  const { unit, exponential } = main.workload;
  const amountOf = (value: unknown): number =>
    name === "size" ? scaleOf(main.workload, value as number) : (value as number);
  const amounts = values.map(amountOf);
  const title = literal(name !== "size" ? name : exponential ? `2 to the power of ${unit}` : unit);
  const x = fittedAxis("x", title, amounts, COUNT_TICKS);
  const ticks = name !== "size" &&
    amounts.length <= MOST_VALUE_TICKS && { ...labelled(amounts, String), labelOverlap: "greedy" };
  return { x: { ...x, axis: { ...(x.axis as Part), ...ticks } }, at: ({ value }) => amountOf(value) };
}

function gapsText(axis: Axis, isDrawn: (cell: Cell) => unknown): string {
  const gaps = axis.curves.flatMap(({ name, points, isLevel }) =>
    points
      .slice(0, isLevel ? 1 : undefined)
      .filter(({ cell }) => !isDrawn(cell))
      .map(({ cell, value }) => `${name}${isLevel ? "" : ` at ${valueText(axis, value)}`} (${failureText(cell)})`),
  );
  const level = axis.curves.some(({ isLevel }) => isLevel)
    ? ` A dashed line is a strategy without ${axis.name}, which was measured once.`
    : "";
  return level + (gaps.length > 0 ? ` Not drawn: ${formatList(gaps, 4)}.` : "");
}

const HOW_TO_READ: ReadonlyMap<string, string> = new Map([
  ["size", " On logarithmic scales, the slope is the growth exponent."],
  [
    "threads",
    " The threads share one fixed amount of work. A line that rises loses more to contention than it gains from the cores.",
  ],
]);

export function timeAlongChart(axis: Axis, looks: Looks, clockMs: number): Drawn | undefined {
  const { x, at } = acrossOf(axis);
  const lines = linesOf(axis.curves, looks, false, (point) => {
    const { time, strategy } = point.cell;
    if (!time) return undefined;
    const unit = axis.isOfStrategies ? 1 : time.medianMs / time.ratio;
    const tip = `${strategy}, ${valueText(axis, point.value)}: ${timeText(point.cell)}`;
    return { x: at(point), ...timeIn(unit, point.cell), tip };
  });
  if (lines.length === 0) return undefined;
  const baseline = axis.curves.flatMap(({ points }) => points).find(({ cell }) => cell.time)?.cell.time?.baseline;
  const y = axis.isOfStrategies
    ? logAxis("y", literal(`time, as a multiple of ${baseline}'s`), heightsOf(lines), RATIO_TICKS)
    : logAxis("y", "time of one iteration", heightsOf(lines), TIME_TICKS);
  const title = `Time against ${axis.name}`;
  return {
    title,
    caption: `Lower is better, on a logarithmic scale.${intervalsText(lines, `A band is the 95% interval of the ratio to ${baseline}.`)}${HOW_TO_READ.get(axis.name) ?? ""}${gapsText(axis, ({ time }) => time)}`,
    spec: specOf(printable(title), { ...PLOT, layer: [...lineLayers(lines, x, y), ...namesAtTheEnd(lines, x, y)] }),
    table: axisTable(axis, "time", clockMs),
  };
}

export function peakAlongChart(axis: Axis, looks: Looks): Drawn | undefined {
  const { x, at } = acrossOf(axis);
  const lines = linesOf(axis.curves, looks, true, (point) => {
    const { cell, value } = point;
    const y = cell.memory?.peakBytes;
    return y
      ? { x: at(point), y, tip: `${cell.strategy}, ${valueText(axis, value)}: ${bytesText(cell, y)}` }
      : undefined;
  });
  if (lines.length === 0) return undefined;
  const y = logAxis("y", "peak memory", heightsOf(lines), BYTE_TICKS);
  const title = `Peak memory against ${axis.name}`;
  return {
    title,
    caption: `Lower is better, on a logarithmic scale.${gapsText(axis, ({ memory }) => memory?.peakBytes)}`,
    spec: specOf(printable(title), { ...PLOT, layer: [...lineLayers(lines, x, y), ...namesAtTheEnd(lines, x, y)] }),
    table: axisTable(axis, "peak", 0),
  };
}

/** The cells that no other beats: none is clearly faster in no more memory, or leaner and no slower. What leaks or grows never wins. */
export function unbeaten(cells: readonly Cell[]): Cell[] {
  const peakOf = ({ memory }: Cell): number => memory?.peakBytes ?? 0;
  const beats = (one: Cell, other: Cell): boolean => {
    const time = ratioBetween(one, other, cells);
    if (!time || peakOf(one) > peakOf(other)) return false;
    return time.verdict === "faster" || (peakOf(one) < peakOf(other) && (time.verdict === "same" || time.high <= 1));
  };
  const sound = cells.filter((cell) => !leaks(cell) && !growsTooFast(cell));
  return sound.filter((cell) => !sound.some((other) => beats(other, cell)));
}

/** The most that the program can reach under the leanest strategy, without headers. Another lane does not tell. */
function liveBytesOf(cells: readonly Cell[]): number | undefined {
  const [leanest] = cells.flatMap(({ memory }) => memory ?? []).sort((a, b) => a.peakBytes - b.peakBytes);
  return Math.max(0, ...(leanest.timeline ?? []).map(({ reachableBytes }) => reachableBytes)) || undefined;
}

/** @param axis An option of the strategies, whose values are joined into curves. */
export function tradeOffChart(comparison: Comparison, looks: Looks, axis?: Axis): Drawn | undefined {
  const isDrawn = (cell: Cell): unknown => cell.time && cell.memory?.peakBytes;
  const cells = comparison.cells.filter(isDrawn);
  if (cells.length < 2) return undefined;
  const liveBytes = liveBytesOf(cells);
  const placeOf = ({ memory, time }: Cell): { x: number; y: number } => ({
    x: (memory?.peakBytes ?? 0) / (liveBytes ?? 1),
    y: time?.medianMs ?? 0,
  });
  const alone = (cell: Cell): Curve => ({
    name: cell.strategy,
    isLevel: false,
    points: [{ cell, comparison, value: "" }],
  });
  const curves = axis?.curves.map((curve) => (curve.isLevel ? alone(curve.points[0].cell) : curve)) ?? cells.map(alone);
  const lines = linesOf(curves, looks, true, ({ cell, value }) => {
    const tip = `${cell.strategy}: ${timeText(cell)}, ${bytesText(cell, cell.memory?.peakBytes)}`;
    return cell.time && isDrawn(cell)
      ? {
          ...placeOf(cell),
          ...timeIn(cell.time.medianMs / cell.time.ratio, cell),
          tip,
          note: String(value) || undefined,
        }
      : undefined;
  });
  const places = cells.map(placeOf);
  const across = places.map((each) => each.x);
  const x = liveBytes
    ? logAxis("x", `peak memory, as a multiple of the live data (${formatBytes(liveBytes)})`, across, RATIO_TICKS)
    : logAxis("x", "peak memory", across, BYTE_TICKS);
  const y = logAxis("y", "time of one iteration", heightsOf(lines), TIME_TICKS);
  const ring = { type: "point", size: 190, color: INK, strokeWidth: 0.8, opacity: 0.8, aria: false };
  const layers = [
    ...lineLayers(lines, x, y, "bars"),
    ...layer(unbeaten(cells).map(placeOf), ring, { x, y }),
    ...namesOnThePlot(lines, x, y),
  ];
  return {
    title: "Time against memory",
    caption: `Lower left is better, on logarithmic scales.${intervalsText(lines, "A bar is a 95% interval.")} A ring marks a point that no other clearly beats on both time and memory.${axis ? ` The small labels are values of ${axis.name}.` : ""}${notDrawn(comparison.cells, isDrawn)}`,
    spec: specOf("Time against peak memory", { ...PLOT, layer: layers }),
    table: tradeOffTable(comparison),
  };
}
