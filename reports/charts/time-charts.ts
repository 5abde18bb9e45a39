import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { sum } from "../statistics/averages.js";
import { hasVerdict, intervalText, pauseText, ratioText, timeText, verdictText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { pausesTable, phasesTable, timeTable } from "../text/measurement-tables.js";
import { formatTime, timeUnit } from "../text/units.js";
import { linearAxis, logAxis, PERCENTILE_TICKS, RATIO_TICKS, TIME_TICKS } from "./axes.js";
import { type Line, lineLayers, namesAtTheEnd, PLOT, type Vertex } from "./lines.js";
import { notDrawn } from "./memory-charts.js";
import { baselineRule, datumOf, layer, rowChart } from "./rows.js";
import { COLOURED, type Drawn, INK, type Looks, literal, PART_BAR, PART_COLOURS, specOf } from "./style.js";

export function timeChart(comparison: Comparison, looks: Looks): Drawn {
  const { cells } = comparison;
  const points = cells.flatMap((cell) => {
    if (!cell.time) return [];
    const { ratio, low, high, verdict } = cell.time;
    const tip = `${timeText(cell)}, ${ratioText(cell)}, ${verdict === "baseline" ? "" : `${intervalText(cell)}, `}${verdictText(cell)}`;
    return [{ ...datumOf(cell, looks, tip), ratio, low, high }];
  });
  const baseline = cells.find((cell) => cell.time)?.time?.baseline ?? "the baseline";
  const x = logAxis(
    "ratio",
    literal(`time, as a multiple of ${baseline}'s`),
    [1, ...points.flatMap(({ low, high }) => [low, high])],
    RATIO_TICKS,
  );
  const layers = [
    ...layer(points, { type: "point", filled: true, size: 90, opacity: 1 }, { x, ...COLOURED }),
    ...layer(
      points,
      { type: "rule", color: INK, strokeWidth: 1.5, aria: false },
      { x: { ...x, field: "low" }, x2: { field: "high" } },
    ),
  ];
  const note = (cell: Cell): string | undefined => cell.time && `${ratioText(cell)} · ${timeText(cell)}`;
  const units = cells.flatMap(({ time }) => (time ? time.medianMs / time.ratio : []));
  const isApart = Math.max(...units) > 1.01 * Math.min(...units);
  return {
    title: "Time",
    caption: `Left is faster, on a logarithmic scale. The time is that of one whole iteration. ${cells.some(hasVerdict) ? "The line through a dot is its 95% interval." : "There were too few repetitions for an interval."}${isApart ? " A ratio compares turns that were taken side by side, so it need not be the quotient of two times." : ""}`,
    spec: rowChart("Time against the baseline, with intervals", cells, note, layers, baselineRule(x)),
    table: timeTable(comparison),
  };
}

/** A phase with less of the axis has no room for its digit. */
const NARROWEST_NUMBERED = 0.05;

export function phasesChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const { cells, workload } = comparison;
  if (workload.phases.length < 2 || cells.every(({ time }) => !time?.phases.length)) return undefined;
  const names = workload.phases.map((name, index) => printable(`${index + 1} ${name}`));
  const spans = cells.flatMap((cell) =>
    (cell.time?.phases ?? []).map(({ name, medianMs, tooShort }, index, all) => {
      const start = sum(all.slice(0, index).map((phase) => phase.medianMs));
      const tip = `${name}, ${tooShort ? "too short to time" : formatTime(medianMs)}${leaks(cell) ? " (leaks)" : ""}`;
      return {
        ...datumOf(cell, looks, tip),
        phase: names[index],
        number: index + 1,
        start,
        middle: start + medianMs / 2,
        end: start + medianMs,
      };
    }),
  );
  const most = Math.max(0, ...spans.map(({ end }) => end));
  const x = linearAxis("start", "time of one iteration", most, timeUnit);
  const range = names.map((_, index) => PART_COLOURS[index] ?? `hsl(${(index * 47) % 360}, 45%, 78%)`);
  const color = { field: "phase", type: "nominal", scale: { domain: names, range }, legend: { columns: 3 } };
  const numbered = spans.filter(({ start, end }) => end - start > NARROWEST_NUMBERED * most);
  const layers = [
    ...layer(spans, { ...PART_BAR, height: 15 }, { x, x2: { field: "end" }, color, description: { field: "tip" } }),
    ...layer(
      numbered,
      { type: "text", color: "black", fontSize: 10 },
      { x: { ...x, field: "middle" }, text: { field: "number" } },
    ),
  ];
  return {
    title: "Time by phase",
    caption: `Shorter is better. The last phase includes leaving the scope and all work that was put off.${comparison.lane.name ? "" : " V8's collections fall in the phases that allocate."}`,
    spec: rowChart("Time by phase", cells, (cell) => cell.time && timeText(cell), layers),
    table: phasesTable(comparison),
  };
}

/** By percentile, as HdrHistogram draws it: each further nine takes as much room as the one before. */
export function pausesChart(comparison: Comparison, looks: Looks, clockMs: number): Drawn | undefined {
  const lines = comparison.cells.flatMap((cell): Line[] => {
    if (!cell.pauses) return [];
    const { medianMs, p99Ms, longestMs, operations } = cell.pauses;
    const known = cell.pauses.percentiles ?? [
      { percentile: 50, ms: medianMs },
      { percentile: 99, ms: p99Ms },
    ];
    // One operation in x is at least this long. Nothing below one reading of the clock is real.
    const vertexOf = (x: number, ms: number, what: string): Vertex => ({
      x,
      y: Math.max(ms, clockMs, 1e-6),
      tip: `${cell.strategy}: ${what} ${pauseText(ms, clockMs)}`,
    });
    const vertices = known.map(({ percentile, ms }) =>
      vertexOf(100 / (100 - percentile), ms, `percentile ${percentile} is`),
    );
    const longest = vertexOf(Math.max(2, operations), longestMs, "the longest is");
    const name = `${cell.strategy}, ${pauseText(longestMs, clockMs)}${leaks(cell) ? " (leaks)" : ""}`;
    return [
      {
        name,
        look: looks(cell.strategy),
        vertices: [...vertices.filter(({ x }) => Number(x) < Number(longest.x)), longest],
      },
    ];
  });
  if (lines.length === 0) return undefined;
  const all = lines.flatMap(({ vertices }) => vertices);
  const x = logAxis(
    "x",
    "percentile of operations",
    all.map((each) => Number(each.x)),
    PERCENTILE_TICKS,
  );
  const y = logAxis(
    "y",
    "time of one operation",
    all.map((each) => each.y),
    TIME_TICKS,
  );
  return {
    title: "Pauses",
    caption: `Lower is better, on logarithmic scales. Each line ends at the longest single ownership operation, whose time follows the name.${notDrawn(comparison.cells, ({ pauses }) => pauses)}`,
    spec: specOf("The time of one operation, by percentile", {
      ...PLOT,
      layer: [...lineLayers(lines, x, y, "none"), ...namesAtTheEnd(lines, x, y)],
    }),
    table: pausesTable(comparison, clockMs),
  };
}
