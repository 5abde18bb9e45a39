import type { Cell } from "../results/schema.js";
import { NO_FIGURE } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { formatBytes, formatCount, formatTime } from "../text/units.js";
import { BYTE_TICKS, COUNT_TICKS, logAxis, TIME_TICKS, type Ticks } from "./axes.js";
import { layer } from "./rows.js";
import { type Drawn, INK, type Looks, literal, seriesEncoding, specOf } from "./style.js";

interface Measure {
  readonly title: string;
  readonly axis: string;
  readonly ticks: Ticks;
  value(cell: Cell): number | undefined;
  format(value: number): string;
}

const MEASURES: readonly Measure[] = [
  {
    title: "Code executed",
    axis: "blocks or instructions",
    ticks: COUNT_TICKS,
    value: ({ counts }) => counts?.executed,
    format: formatCount,
  },
  {
    title: "Peak memory",
    axis: "peak memory",
    ticks: BYTE_TICKS,
    value: ({ memory }) => memory?.peakBytes,
    format: formatBytes,
  },
  {
    title: "Time",
    axis: "time of one iteration",
    ticks: TIME_TICKS,
    value: ({ time }) => time?.medianMs,
    format: formatTime,
  },
];

export interface History {
  readonly title: string;
  /** By run. One that did not measure this has no cells. */
  readonly cells: readonly (readonly Cell[])[];
  readonly labels: readonly string[];
  /** The runs before which the environment changed, from 0, and how. */
  readonly breaks: ReadonlyMap<number, string>;
}

function historyChart({ title, cells, labels, breaks }: History, measure: Measure, looks: Looks): Drawn[] {
  const points = cells.flatMap((own, index) =>
    own.flatMap((cell) => {
      const value = measure.value(cell);
      return value ? [{ name: cell.strategy, series: literal(cell.strategy), run: index + 1, value }] : [];
    }),
  );
  const lines = [...new Set(points.map(({ name }) => name))].map((name) => ({
    name,
    own: points.filter((point) => point.name === name),
  }));
  if (!lines.some(({ own }) => own.length > 1)) return [];
  // A dot for every run would bury the lines, so only the ends and the largest step have one.
  const dots = lines.flatMap(({ name, own }) => {
    const step = (index: number): number => Math.abs(Math.log(own[index].value / own[Math.max(0, index - 1)].value));
    const largest = [...own.keys()].reduce((best, index) => (step(index) > step(best) ? index : best));
    return [...new Set([0, largest, own.length - 1])].map((index) => {
      const { run, value } = own[index];
      return { ...own[index], tip: printable(`${name}: ${measure.format(value)} in ${labels[run - 1]}`) };
    });
  });
  const x = {
    field: "run",
    type: "quantitative",
    scale: { domain: [1, cells.length], nice: false },
    axis: { title: "run", format: "d", tickMinStep: 1, tickCount: Math.min(5, cells.length - 1) },
  };
  const y = logAxis(
    "value",
    measure.axis,
    points.map(({ value }) => value),
    measure.ticks,
  );
  const { color, shape, description } = seriesEncoding(
    lines.map(({ name }) => ({ ...looks(name), name: literal(name) })),
    3,
  );
  const rules = [...breaks].map(([index, text]) => ({ run: index + 0.5, tip: printable(text) }));
  const figure = (point?: (typeof points)[number]): string => (point ? measure.format(point.value) : NO_FIGURE);
  return [
    {
      title: `${measure.title} through the runs: ${title}`,
      caption: "Lower is better, on a logarithmic scale. Each line has a dot at its ends and at its largest step.",
      spec: specOf(`${measure.title} through the runs`, {
        width: 260,
        height: 150,
        layer: [
          ...layer(
            rules,
            { type: "rule", color: INK, strokeDash: [3, 3], strokeWidth: 2, opacity: 0.5 },
            { x, description },
          ),
          ...layer(
            points.map(({ name, ...point }) => point),
            { type: "line", aria: false },
            { x, y, color },
          ),
          ...layer(dots, { type: "point", filled: true, size: 45, opacity: 1 }, { x, y, color, shape, description }),
        ],
      }),
      table: {
        columns: ["Run", ...lines.map(({ name }) => name)],
        rows: [...new Set(points.map(({ run }) => run))].map((run) => [
          labels[run - 1],
          ...lines.map(({ own }) => figure(own.find((point) => point.run === run))),
        ]),
      },
    },
  ];
}

/** Each strategy's count, memory and time on one workload, against the runs in order. */
export const historyCharts = (history: History, looks: Looks): Drawn[] =>
  MEASURES.flatMap((measure) => historyChart(history, measure, looks));
