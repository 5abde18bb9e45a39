import type { Comparison } from "../results/comparisons.js";
import type { Cell, Memory } from "../results/schema.js";
import { growthText, openText, peakText, sizeText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { summaryTable } from "../text/measurement-tables.js";
import { formatBytes, formatCount, formatList } from "../text/units.js";
import { type Drawn, type Looks, literal, type Part, specOf } from "./style.js";

type Point = NonNullable<Memory["timeline"]>[number];

interface Measure {
  readonly title: string;
  value(point: Point): number;
  /** The step between two ticks, as a factor. */
  readonly base: number;
  format(value: number): string;
  description(cell: Cell): string;
}

const MEMORY: Measure = {
  title: "Memory held",
  value: ({ heldBytes }) => heldBytes,
  base: 4,
  format: (bytes) => formatBytes(bytes).replace(/\.0+ /, " "),
  description: (cell) => `peak ${peakText(cell)}, grows: ${growthText(cell)}`,
};
const RESOURCES: Measure = {
  title: "Resources open",
  value: ({ openResources = 0 }) => openResources,
  base: 10,
  format: formatCount,
  description: (cell) => `most open ${openText(cell)}`,
};

const PLOT = { width: 400, height: 130 };
const MOST_TICKS = 6;
const LEGEND_ROWS = 8;

function plot(cells: readonly Cell[], measure: Measure, looks: Looks): Part {
  const values = cells.flatMap((cell) =>
    (cell.memory?.timeline ?? [])
      // The scale is logarithmic, and at the very end everything is freed.
      .filter((point) => measure.value(point) > 0 && point.progress < 1)
      .map((point) => ({
        series: literal(cell.strategy),
        progress: point.progress,
        value: measure.value(point),
        tip: printable(`${cell.strategy}: ${measure.description(cell)}`),
      })),
  );
  const powers = values.map(({ value }) => Math.log(value) / Math.log(measure.base));
  const [least, most] =
    powers.length > 0 ? [Math.floor(Math.min(...powers)), Math.floor(Math.max(...powers)) + 1] : [0, 1];
  const stride = Math.ceil((most - least + 1) / MOST_TICKS);
  const ticks = Array.from(
    { length: 1 + Math.floor((most - least) / stride) },
    (_, index) => measure.base ** (least + stride * index),
  );
  const labels = Object.fromEntries(ticks.map((tick) => [tick, measure.format(tick)]));
  return {
    ...PLOT,
    data: { values },
    mark: { type: "line", strokeWidth: 2, opacity: 0.85 },
    encoding: {
      x: {
        field: "progress",
        type: "quantitative",
        scale: { domain: [0, 1] },
        axis: { title: null, format: "%", tickCount: 4 },
      },
      y: {
        field: "value",
        type: "quantitative",
        scale: { type: "log", domain: [measure.base ** least, measure.base ** most], nice: false },
        axis: { title: measure.title, values: ticks, labelExpr: `${JSON.stringify(labels)}[datum.value]` },
      },
      color: {
        field: "series",
        type: "nominal",
        scale: {
          domain: cells.map(({ strategy }) => literal(strategy)),
          range: cells.map(({ strategy }) => looks(strategy).colour),
        },
        legend: { orient: "right", columns: Math.ceil(cells.length / LEGEND_ROWS), symbolType: "stroke" },
      },
      description: { field: "tip" },
    },
  };
}

/** Every strategy's memory and open resources through one run, in one picture. */
export function lifetimeChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const cells = comparison.cells.filter(({ memory }) => memory?.timeline?.length);
  if (cells.length === 0) return undefined;
  const measures = cells.some(({ resources }) => resources) ? [MEMORY, RESOURCES] : [MEMORY];
  const growing = cells.flatMap(({ strategy, memory }) => (memory?.grows ? strategy : []));
  const growth =
    growing.length > 0 ? ` Under ${formatList(growing, 3)}, memory grows for as long as the program runs.` : "";
  return {
    title: `What each strategy holds as ${comparison.workload.name} runs`,
    caption: `From the start of ${sizeText(comparison)} to their end, on a logarithmic scale. Lines that coincide hide each other.${growth}`,
    spec: specOf("Memory and open resources through one run", {
      hconcat: measures.map((measure) => plot(cells, measure, looks)),
    }),
    table: summaryTable(comparison),
    wide: true,
  };
}
