import type { Config, TopLevelSpec } from "vega-lite";
import { withoutOption } from "../results/key.js";
import type { LaneTitle } from "../results/lanes.js";
import { measuredName } from "../results/names.js";
import type { Results } from "../results/schema.js";
import { printable } from "../text/escape.js";
import type { Table } from "../text/table.js";

/** What a chart is about. A file of the chart alone says so, and the page has its headings. */
export interface Subject {
  /** Such as "server, 20,000 requests". */
  readonly text?: string;
  readonly workload?: string;
  readonly lanes?: readonly LaneTitle[];
  /** Those that it names. */
  readonly strategies?: readonly string[];
}

export interface Chart {
  /** Unique in a report, and safe as a file name. */
  readonly id: string;
  /** What earlier releases called its file. */
  readonly formerId?: string;
  readonly title: string;
  readonly caption: string;
  readonly spec: TopLevelSpec;
  /** The same numbers as text. */
  readonly table: Table;
  readonly subject?: Subject;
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

/**
 * Six of Okabe and Ito's colours. Each further one is the farthest from all before it, under the three kinds of
 * dichromacy too, of those that show on both white and near-black.
 */
const COLOURS = [
  ...["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#774433", "#aa0033", "#99bb88", "#445566"],
  ...["#bbaaaa", "#996655", "#779955", "#6677ee", "#665555", "#888888", "#666688", "#991177", "#555500", "#ccaa55"],
];
/** Hues that are this many degrees apart never come round to an earlier one. */
const GOLDEN_ANGLE = 137.508;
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
  const colour = COLOURS[index] ?? `hsl(${((index * GOLDEN_ANGLE) % 360).toFixed(1)}, 55%, ${index % 2 ? 40 : 55}%)`;
  return { colour, shape: SHAPES[index % SHAPES.length] };
}

const withoutLane = (strategy: string): string => strategy.replace(/@[\w-]+(?=#|$)/, "");

/** A strategy's look follows from its place in the whole run, so hiding another does not change it. */
export function looksOf({ strategies }: Pick<Results, "strategies">): Looks {
  // A counterpart in another lane has the look of ours.
  const own = new Map(strategies.map((each) => [each.name, withoutLane(measuredName(each))]));
  const names = [...new Set(own.values())];
  // A curve has the look of its first value, so the first of each strategy gets the colours that differ most.
  const firsts = names.filter((name) => names.find((each) => withoutOption(each) === withoutOption(name)) === name);
  const order = [...new Set([...firsts, ...names])];
  return (strategy) => lookAt(order.indexOf(own.get(strategy) ?? strategy));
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

/** For the parts of one bar. Each takes black text, and is unlike any strategy's colour. */
export const PART_COLOURS = ["#7f9cc9", "#e0b06a", "#b9dcc4", "#ececec", "#c98fae", "#d6d0ee"];
export const PART_BAR = { type: "bar", stroke: "#8a8f98", strokeWidth: 0.5 };
