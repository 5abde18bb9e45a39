import { type Comparison, leaks, neededResources } from "../results/comparisons.js";
import type { Cell, Memory } from "../results/schema.js";
import { bytesText, growthText, leakText, openText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { resourcesTable, timelineTable } from "../text/measurement-tables.js";
import { formatBytes, formatCount } from "../text/units.js";
import { PROGRESS } from "./axes.js";
import { notDrawn } from "./memory-charts.js";
import { type Drawn, INK, type Looks, literal, type Part, specOf } from "./style.js";

type Point = NonNullable<Memory["timeline"]>[number];

/** What a panel for each strategy shows: an area for what it holds, and a line for what the program needs. */
interface Series {
  readonly axis: string;
  top(cell: Cell): number;
  format(value: number): string;
  area(point: Point): number;
  /** A faint area behind it. */
  shadow?(point: Point): number | undefined;
  line(point: Point): number;
  subtitle(cell: Cell): string;
  description(cell: Cell): string;
}

/** Beyond this spread of peaks, one scale for all would flatten most of the panels. */
const WIDEST_SHARED_SCALE = 8;
const PANEL = { width: 92, height: 48 };
const COLUMNS = 3;
const PANEL_AXIS = { titleFontSize: 10, grid: false, labelFontSize: 10, labelPadding: 3, labelFlush: true };
const START: Point = { progress: 0, heldBytes: 0, reachableBytes: 0 };

/** @param titled Which of its axes have titles. Those on the edges of the grid speak for the rest. */
function panel(cell: Cell, series: Series, top: number, colour: string, titled: { x: boolean; y: boolean }): Part {
  const x = {
    ...PROGRESS,
    axis: { ...PANEL_AXIS, title: titled.x ? PROGRESS.axis.title : null, values: [0, 1], format: "%" },
  };
  const labelExpr = `datum.value > 0 ? ${JSON.stringify(series.format(top))} : "0"`;
  const y = (field: string): Part => ({
    field,
    type: "quantitative",
    scale: { domain: [0, top], nice: false, clamp: true },
    // Two points can share a progress, and Vega-Lite would stack them.
    stack: null,
    axis: { ...PANEL_AXIS, title: titled.y ? series.axis : null, values: [0, top], labelExpr },
  });
  const values = [START, ...(cell.memory?.timeline ?? [])].map((point) => ({
    progress: point.progress,
    held: series.area(point),
    taken: series.shadow?.(point) ?? series.area(point),
    needed: series.line(point),
  }));
  return {
    ...PANEL,
    title: {
      text: literal(cell.strategy),
      subtitle: series.subtitle(cell),
      color: INK,
      subtitleColor: INK,
      fontSize: 12,
      subtitleFontSize: 11,
      fontWeight: "normal",
      anchor: "start",
      offset: 3,
      aria: false,
    },
    view: { stroke: INK, strokeOpacity: 0.15 },
    data: { values },
    layer: [
      ...(values.some(({ taken, held }) => taken > held)
        ? [{ mark: { type: "area", color: colour, opacity: 0.22, aria: false }, encoding: { x, y: y("taken") } }]
        : []),
      {
        mark: { type: "area", color: colour, opacity: 0.6 },
        encoding: {
          x,
          y: y("held"),
          description: { value: printable(`${cell.strategy}: ${series.description(cell)}`) },
        },
      },
      { mark: { type: "line", color: INK, strokeWidth: 1.2, aria: false }, encoding: { x, y: y("needed") } },
    ],
  };
}

function panels(cells: readonly Cell[], series: Series, looks: Looks): { body: Part; remarks: string } | undefined {
  const drawn = cells.filter((cell) => cell.memory?.timeline?.length);
  if (drawn.length === 0) return undefined;
  const topOf = (cell: Cell): number => Math.max(1, series.top(cell));
  const most = Math.max(...drawn.map(topOf));
  const shared = most <= WIDEST_SHARED_SCALE * Math.min(...drawn.map(topOf));
  const concat = drawn.map((cell, index) =>
    panel(cell, series, shared ? most : topOf(cell), looks(cell.strategy).colour, {
      x: index >= drawn.length - COLUMNS,
      y: index % COLUMNS === 0,
    }),
  );
  const scale = shared ? "All panels have one scale." : "Each panel has its own scale, up to the figure on its axis.";
  return {
    body: { columns: COLUMNS, spacing: 12, concat },
    remarks: scale + notDrawn(cells, (cell) => drawn.includes(cell)),
  };
}

const peakText = (cell: Cell): string => bytesText(cell, cell.memory?.peakBytes);

export function timelineChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const series: Series = {
    axis: "memory",
    top: ({ memory }) =>
      Math.max(memory?.peakBytes ?? 0, ...(memory?.timeline ?? []).map((point) => point.footprintBytes ?? 0)),
    shadow: ({ footprintBytes }) => footprintBytes,
    format: formatBytes,
    area: ({ heldBytes }) => heldBytes,
    line: ({ reachableBytes }) => reachableBytes,
    subtitle: (cell) => peakText(cell) + (leaks(cell) ? " (leaks)" : cell.memory?.grows ? " (grows)" : ""),
    description: (cell) =>
      `peak ${peakText(cell)}, leaked: ${leakText(cell)}, grows: ${growthText(cell)}, taken at the end: ${bytesText(cell, cell.memory?.takenAtEndBytes)}`,
  };
  const drawn = panels(comparison.cells, series, looks);
  return (
    drawn && {
      title: "Memory over time",
      caption: `Lower is better. The area is what the strategy holds, and the line is what the program can reach. A faint area adds the free blocks that the heap cannot give back. ${drawn.remarks}`,
      spec: specOf("Held and reachable memory through one iteration", drawn.body),
      table: timelineTable(comparison),
    }
  );
}

export function resourcesChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  if (!comparison.cells.some(({ resources }) => resources)) return undefined;
  const needed = neededResources(comparison) ?? 0;
  const series: Series = {
    axis: "open",
    top: ({ resources }) => Math.max(needed, resources?.mostOpen ?? 0),
    format: formatCount,
    area: ({ openResources = 0 }) => openResources,
    line: () => needed,
    subtitle: ({ resources }) => `${resources?.estimate ? "~" : ""}${formatCount(resources?.mostOpen ?? 0)} at most`,
    description: (cell) => `most open ${openText(cell)}`,
  };
  const drawn = panels(comparison.cells, series, looks);
  return (
    drawn && {
      title: "Open resources over time",
      caption: `Lower is better. The area is the resources whose destructors have yet to run. The line is the most that the program needs at once. ${drawn.remarks}`,
      spec: specOf("Open resources through one iteration", drawn.body),
      table: resourcesTable(comparison),
    }
  );
}
