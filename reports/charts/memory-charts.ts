import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { bytesText, failureText, leakText, peakText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { leaksTable, memoryTable, timelineTable } from "../text/measurement-tables.js";
import { byteUnit, formatBytes, formatList, plural } from "../text/units.js";
import { linearAxis } from "./axes.js";
import { datumOf, layer, rowChart } from "./rows.js";
import { COLOURED, type Drawn, INK, type Looks, literal, type Part, specOf } from "./style.js";

const BAR = { type: "bar", height: 13 };

/** For charts without a row for each cell: names those that are missing, and why. */
export function notDrawn(cells: readonly Cell[], isDrawn: (cell: Cell) => unknown, where = ""): string {
  const missing = cells.filter((cell) => !isDrawn(cell)).map((cell) => `${cell.strategy} (${failureText(cell)})`);
  return missing.length > 0 ? ` Not drawn${where}: ${formatList(missing)}.` : "";
}

export function memoryChart(comparison: Comparison, looks: Looks): Drawn {
  const { cells } = comparison;
  const note = (cell: Cell): string | undefined => cell.memory && peakText(cell) + (leaks(cell) ? " (leaks)" : "");
  const bars = cells.flatMap((cell) => {
    if (!cell.memory) return [];
    const { peakBytes, reachableBytes } = cell.memory;
    const tip = `peak ${note(cell)}${reachableBytes === undefined ? "" : `, of which ${formatBytes(reachableBytes)} reachable`}`;
    return [{ ...datumOf(cell, looks, tip), peakBytes, reachableBytes }];
  });
  const x = linearAxis(
    "peakBytes",
    "peak memory held",
    Math.max(0, ...bars.map(({ peakBytes }) => peakBytes)),
    byteUnit,
  );
  const reachable = bars.filter(({ reachableBytes }) => reachableBytes !== undefined);
  const layers = [
    ...layer(bars, BAR, { x, ...COLOURED }),
    ...layer(
      reachable,
      { type: "tick", color: INK, thickness: 2, size: 17, opacity: 1, aria: false },
      { x: { ...x, field: "reachableBytes" } },
    ),
  ];
  return {
    title: "Memory",
    caption:
      "The tick is the data that the program could reach at the peak. The rest is headers, tables and garbage. ~ marks an estimate from V8.",
    spec: rowChart("Peak memory", cells, note, layers),
    table: memoryTable(comparison),
  };
}

export function leaksChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const { cells } = comparison;
  const bars = cells.filter(leaks).map((cell) => ({
    ...datumOf(cell, looks, `leaks ${leakText(cell)}`),
    leakedBytes: cell.memory?.leakedBytes ?? 0,
  }));
  if (bars.length === 0) return undefined;
  const x = linearAxis("leakedBytes", "leaked", Math.max(...bars.map(({ leakedBytes }) => leakedBytes)), byteUnit);
  const note = (cell: Cell): string | undefined =>
    cell.memory && (cell.memory.leakedNodes > 0 ? plural(cell.memory.leakedNodes, "node") : leakText(cell));
  return {
    title: "Leaks",
    caption:
      "What is still allocated after the program has dropped all that it held. Skipping those frees saves time, so a leak never wins.",
    spec: rowChart("Leaked memory", cells, note, layer(bars, BAR, { x, ...COLOURED })),
    table: leaksTable(comparison),
  };
}

/** Beyond this spread of peaks, one scale for all would flatten most of the panels. */
const WIDEST_SHARED_SCALE = 8;
const PANEL = { width: 92, height: 48 };
const PANEL_AXIS = { title: null, grid: false, labelFontSize: 10, labelPadding: 3, labelFlush: true };

export function timelineChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const drawn = comparison.cells.filter((cell) => cell.memory?.timeline?.length);
  if (drawn.length === 0) return undefined;
  const peakOf = (cell: Cell): number => Math.max(1, cell.memory?.peakBytes ?? 0);
  const most = Math.max(...drawn.map(peakOf));
  const shared = most <= WIDEST_SHARED_SCALE * Math.min(...drawn.map(peakOf));

  const panel = (cell: Cell): Part => {
    const { colour } = looks(cell.strategy);
    const peak = bytesText(cell, cell.memory?.peakBytes);
    const x = {
      field: "progress",
      type: "quantitative",
      scale: { domain: [0, 1] },
      axis: { ...PANEL_AXIS, values: [0, 1], format: "%" },
    };
    const top = shared ? most : peakOf(cell);
    const labelExpr = `datum.value > 0 ? ${JSON.stringify(formatBytes(top))} : "0"`;
    const y = (field: string): Part => ({
      field,
      type: "quantitative",
      scale: { domain: [0, top], nice: false },
      // Two points can share a progress, and Vega-Lite would stack them.
      stack: null,
      axis: { ...PANEL_AXIS, values: [0, top], labelExpr },
    });
    const description = printable(`${cell.strategy}: peak ${peak}, leaked: ${leakText(cell)}`);
    const title = { text: literal(cell.strategy), subtitle: `${peak}${leaks(cell) ? " (leaks)" : ""}` };
    return {
      ...PANEL,
      title: {
        ...title,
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
      data: { values: [{ progress: 0, heldBytes: 0, reachableBytes: 0 }, ...(cell.memory?.timeline ?? [])] },
      layer: [
        {
          mark: { type: "area", color: colour, opacity: 0.6 },
          encoding: { x, y: y("heldBytes"), description: { value: description } },
        },
        {
          mark: { type: "line", color: INK, strokeWidth: 1.2, aria: false },
          encoding: { x, y: y("reachableBytes") },
        },
      ],
    };
  };
  const scale = shared ? "All panels have one scale." : "Each panel has its own scale, up to the peak above it.";
  return {
    title: "Memory over time",
    caption: `The area is held and the line is reachable, from the first operation (0%) to the last. ${scale}${notDrawn(comparison.cells, (cell) => drawn.includes(cell))}`,
    spec: specOf("Held and reachable memory through one iteration", {
      columns: 3,
      spacing: 12,
      concat: drawn.map(panel),
    }),
    table: timelineTable(comparison),
  };
}
