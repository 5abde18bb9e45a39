import type { Cell } from "../results/schema.js";
import { failureText, intervalText, NO_FIGURE, ratioText, timeText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { logAxis, RATIO_TICKS } from "./axes.js";
import { baselineRule, layer } from "./rows.js";
import { type Drawn, INK, lookAt, PLOT_WIDTH, seriesEncoding, specOf } from "./style.js";

export interface RunCells {
  readonly label: string;
  readonly cells: readonly Cell[];
  /** The number of its look, if that is to be the same in every chart. */
  readonly look?: number;
}

const LINE_HEIGHT = 15;

/**
 * One workload in several runs or lanes. Each ratio is to its own baseline, since their raw times do not compare.
 */
export function sideBySideChart(
  title: string,
  runs: readonly RunCells[],
  rowOf = (cell: Cell): string => cell.strategy,
): Drawn {
  const entries = runs.flatMap(({ label, cells }) => cells.map((cell) => ({ run: printable(label), cell })));
  const strategies = [...new Set(entries.map(({ cell }) => rowOf(cell)))];
  const notes = entries.map(({ run, cell }) => ({
    strategy: printable(rowOf(cell)),
    run,
    note: cell.time ? `${ratioText(cell)} · ${timeText(cell)}` : `× ${failureText(cell)}`,
  }));
  const points = entries.flatMap(({ run, cell }) => {
    if (!cell.time) return [];
    const { ratio, low, high } = cell.time;
    return [
      {
        tip: printable(`${cell.strategy}: ${run}, ${timeText(cell)}, ${ratioText(cell)}`),
        strategy: printable(rowOf(cell)),
        run,
        series: run,
        ratio,
        low,
        high,
      },
    ];
  });
  const labels = runs.map(({ label }) => printable(label));
  const x = logAxis(
    "ratio",
    "time, as a multiple of the baseline's",
    [1, ...points.flatMap(({ low, high }) => [low, high])],
    RATIO_TICKS,
  );
  const place = {
    y: {
      field: "strategy",
      type: "nominal",
      scale: { domain: strategies.map(printable), paddingInner: 0.25 },
      axis: { title: null },
    },
    yOffset: { field: "run", type: "nominal", scale: { domain: labels } },
  };
  const series = seriesEncoding(
    labels.map((name, index) => ({ name, ...lookAt(runs[index].look ?? index) })),
    1,
  );

  const text = (cell: Cell | undefined): string =>
    cell?.time ? `${ratioText(cell)} (${intervalText(cell)}), ${timeText(cell)}` : cell ? failureText(cell) : NO_FIGURE;
  return {
    title,
    caption: "Left is faster, on a logarithmic scale. A line is a 95% interval.",
    spec: specOf("One workload, measured in several ways", {
      width: PLOT_WIDTH,
      height: strategies.length * (runs.length * LINE_HEIGHT + 8),
      layer: [
        ...baselineRule(x),
        ...layer(points, { type: "point", size: 55, opacity: 1 }, { ...place, x, ...series }),
        ...layer(
          points,
          { type: "rule", color: INK, aria: false },
          { ...place, x: { ...x, field: "low" }, x2: { field: "high" } },
        ),
        ...layer(
          notes,
          { type: "text", align: "left", x: PLOT_WIDTH + 10, fontSize: 11 },
          { ...place, text: { field: "note" } },
        ),
      ],
    }),
    table: {
      columns: ["Strategy", ...labels],
      rows: strategies.map((strategy) => [
        strategy,
        ...runs.map(({ cells }) => text(cells.find((cell) => rowOf(cell) === strategy))),
      ]),
    },
  };
}
