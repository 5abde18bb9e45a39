import type { Config, TopLevelSpec } from "vega-lite";
import type { Results } from "../results/schema.js";
import { printable } from "../text/escape.js";
import type { Table } from "../text/table.js";

export interface Chart {
  /** Unique in a report, and safe as a file name. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly spec: TopLevelSpec;
  /** The same numbers as text. */
  readonly table: Table;
  /** The workload, size and lane that it is about. A file of the chart alone says so, and the page has its headings. */
  readonly subject?: string;
  /** Whether it takes the whole width of the page. */
  readonly wide?: boolean;
  /** Of a grid that may scroll sideways, so that the page can keep them in sight. In pixels. */
  readonly rowNames?: { readonly names: readonly string[]; readonly height: number; readonly plotWidth: number };
}

export type Drawn = Omit<Chart, "id">;

/** A part of a Vega-Lite specification. Vega-Lite checks it when it compiles, and the tests fail on its warnings. */
export type Part = Record<string, unknown>;

/** The colour of text and axes. The page replaces it with `currentColor`, so that one SVG serves light and dark. */
export const INK = "#1f2328";
export const CHART_PADDING = 6;
export const PLOT_WIDTH = 210;
export const ROW_HEIGHT = 19;

/** Each stands out against both white and near-black. */
const COLOURS = [
  "#3b7dd8",
  "#e8801a",
  "#2e9e5b",
  "#d6455d",
  "#8d62d9",
  "#8a8f98",
  "#14a3a8",
  "#b8930b",
  "#d95fb4",
  "#a3683c",
  "#7fa61e",
  "#5f74a8",
  "#c2571f",
  "#4aa3df",
  "#3f9c88",
  "#b5659a",
];
const SHAPES = [
  ...["circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "triangle-left", "triangle-right"],
  "M-1,-1L1,1M-1,1L1,-1",
  "M0,-1.2L0,1.2M-1,-.6L1,.6M-1,.6L1,-.6",
  "M-1,-1L1,-1L-1,1L1,1Z",
  "M-1,-1L-1,1L1,-1L1,1Z",
  "M-1,-1L1,-1L-1,1Z",
  "M1,-1L1,1L-1,1Z",
  "M-1,-1L1,-1L1,1Z",
  "M-1,-1L1,1L-1,1Z",
];

export interface Look {
  readonly colour: string;
  readonly shape: string;
}

export type Looks = (strategy: string) => Look;

export function lookAt(index: number): Look {
  return { colour: COLOURS[index % COLOURS.length], shape: SHAPES[index % SHAPES.length] };
}

const withoutLane = (strategy: string): string => strategy.replace(/@[\w-]+(?=#|$)/, "");

/** A strategy's look follows from its place in the whole run, so hiding another does not change it. */
export function looksOf({ strategies }: Pick<Results, "strategies">): Looks {
  // A counterpart in another lane has the look of ours.
  const names = [...new Set(strategies.map(({ name }) => withoutLane(name)))];
  return (strategy) => lookAt(names.indexOf(withoutLane(strategy)));
}

const text = {
  labelColor: INK,
  titleColor: INK,
  labelFontSize: 12,
  titleFontSize: 12,
  titleFontWeight: "normal",
  labelLimit: 0,
  titleLimit: 0,
} as const;
const CONFIG: Config = {
  font: "Helvetica, Arial, Liberation Sans, sans-serif",
  background: "white",
  padding: CHART_PADDING,
  view: { stroke: null },
  axis: { ...text, aria: false, domain: false, ticks: false, labelPadding: 6, gridColor: INK, gridOpacity: 0.12 },
  legend: { ...text, aria: false, orient: "bottom", title: null },
  header: { ...text, title: null, labelPadding: 3 },
  text: { color: INK, fontSize: 12, aria: false },
};

export function specOf(description: string, body: Part): TopLevelSpec {
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description,
    ...body,
    config: CONFIG,
  } as TopLevelSpec;
}

/**
 * For a name that Vega turns into an expression, as it does titles. Its parser takes the strings "if" and "constructor"
 * for identifiers. The space prevents that, and is not drawn.
 */
export function literal(name: string): string {
  return `${printable(name)} `;
}

/** The data's own `colour` field, and its `tip` as tooltip and as the label for a screen reader. */
export const COLOURED = { color: { field: "colour", type: "nominal", scale: null }, description: { field: "tip" } };

/** Colour and shape for each named series, with one legend for both. */
export function seriesEncoding(series: readonly (Look & { name: string })[], columns: number): Part {
  const channel = (range: string[]): Part => ({
    field: "series",
    type: "nominal",
    scale: { domain: series.map(({ name }) => name), range },
    legend: { columns },
  });
  return {
    color: channel(series.map(({ colour }) => colour)),
    shape: channel(series.map(({ shape }) => shape)),
    description: { field: "tip" },
  };
}
