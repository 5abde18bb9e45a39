import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell, Memory } from "../results/schema.js";
import { growthText, openText, peakText } from "../text/cells.js";
import { summaryTable } from "../text/measurement-tables.js";
import { BYTE_TICKS, logAxis, PROGRESS, type Ticks, WHOLE_TICKS } from "./axes.js";
import { heightFor, type Line, lineLayers, namesAtTheEnd, PLOT } from "./lines.js";
import { notDrawn } from "./memory-charts.js";
import { type Drawn, type Looks, specOf } from "./style.js";

type Point = NonNullable<Memory["timeline"]>[number];

interface Measure {
  readonly title: string;
  readonly axis: string;
  readonly ticks: Ticks;
  value(point: Point): number;
  isEstimate(cell: Cell): boolean | undefined;
  description(cell: Cell): string;
}

const MEMORY: Measure = {
  title: "Memory held",
  axis: "memory held",
  ticks: BYTE_TICKS,
  value: ({ heldBytes }) => heldBytes,
  isEstimate: ({ memory }) => memory?.estimate,
  description: (cell) => `peak ${peakText(cell)}, grows: ${growthText(cell)}`,
};
const RESOURCES: Measure = {
  title: "Resources open",
  axis: "open resources",
  ticks: WHOLE_TICKS,
  value: ({ openResources = 0 }) => openResources,
  isEstimate: ({ resources }) => resources?.estimate,
  description: (cell) => `most open ${openText(cell)}`,
};

const LEAST_HEIGHT = 130;

function lifetimeChart(comparison: Comparison, measure: Measure, looks: Looks): Drawn | undefined {
  // The scale is logarithmic, and at the very end everything is freed.
  const pointsOf = ({ memory }: Cell): Point[] =>
    (memory?.timeline ?? []).filter((point) => measure.value(point) > 0 && point.progress < 1);
  const lines = comparison.cells
    .map((cell): Line => {
      const tip = `${cell.strategy}: ${measure.description(cell)}`;
      return {
        name: cell.strategy + (leaks(cell) ? " (leaks)" : measure.isEstimate(cell) ? " (estimate)" : ""),
        look: looks(cell.strategy),
        vertices: pointsOf(cell).map((point) => ({ x: point.progress, y: measure.value(point), tip })),
      };
    })
    .filter(({ vertices }) => vertices.length > 0);
  if (lines.length === 0) return undefined;
  const heights = lines.flatMap(({ vertices }) => vertices.map((each) => each.y));
  const [y, height] = [logAxis("y", measure.axis, heights, measure.ticks), heightFor(lines, LEAST_HEIGHT)];
  const x = { ...PROGRESS, field: "x" };
  return {
    title: `${measure.title} as ${comparison.workload.name} runs`,
    caption: `Lower is better, on a logarithmic scale. Equal lines cover each other.${notDrawn(comparison.cells, ({ memory }) => memory?.timeline)}`,
    spec: specOf(`${measure.title} through one run`, {
      width: PLOT.width,
      height,
      layer: [...lineLayers(lines, x, y, "none"), ...namesAtTheEnd(lines, x, y, height)],
    }),
    table: summaryTable(comparison),
  };
}

/** Every strategy's memory, and its open resources, through one run. */
export function lifetimeCharts(comparison: Comparison, looks: Looks): Record<string, Drawn | undefined> {
  const hasResources = comparison.cells.some(({ resources }) => resources);
  return {
    "memory-held": lifetimeChart(comparison, MEMORY, looks),
    "resources-open": hasResources ? lifetimeChart(comparison, RESOURCES, looks) : undefined,
  };
}
