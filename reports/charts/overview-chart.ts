import { type Comparison, leaks } from "../results/comparisons.js";
import { withoutLane } from "../results/lanes.js";
import type { Cell } from "../results/schema.js";
import { failureText, NO_FIGURE } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { formatList } from "../text/units.js";
import type { Measure } from "./overview-measures.js";
import { type Chart, specOf } from "./style.js";

/** Blue against orange, which the common kinds of colour blindness keep apart. All take black text. */
const FASTER = ["#d3e5f7", "#a5cbee", "#72aee3"];
const SLOWER = ["#fde6c8", "#f9c88c", "#f1a35a"];
const STEPS = [1.25, 2];
const [NEUTRAL, FAULT] = ["#eceef0", "#f3b5bf"];

function fillOf(cell: Cell, factor: number): string {
  if (cell.status === "unsupported") return NEUTRAL;
  if (leaks(cell) || cell.status !== "ok") return FAULT;
  if (factor === 1) return NEUTRAL;
  return (factor < 1 ? FASTER : SLOWER)[STEPS.filter((limit) => Math.max(factor, 1 / factor) >= limit).length];
}

const CELL = { width: 66, height: 26 };

/** A row in which the usual baseline has no time has another. */
function baselinesText(comparisons: readonly Comparison[], baselineOf: (comparison: Comparison) => Cell): string {
  const nameOf = (comparison: Comparison): string => baselineOf(comparison).strategy;
  const rowsOf = (name: string): Comparison[] => comparisons.filter((each) => nameOf(each) === name);
  const [usual, ...others] = [...new Set(comparisons.map(nameOf))].sort((a, b) => rowsOf(b).length - rowsOf(a).length);
  const exceptions = others.map(
    (name) =>
      `${name} on ${formatList(
        rowsOf(name).map(({ workload }) => workload.name),
        3,
      )}`,
  );
  return `The baseline is ${usual}${exceptions.length > 0 ? `, but ${formatList(exceptions)}` : ""}.`;
}

/** @param anchors The id of the section that a workload's cells lead to. */
export function overviewChart(
  comparisons: readonly Comparison[],
  measure: Measure,
  anchors: (workload: string) => string | undefined,
  clockMs: number,
  baselineOf: (comparison: Comparison) => Cell,
): Chart {
  const strategies = [...new Set(comparisons.flatMap(({ cells }) => cells.map(withoutLane)))];
  const textOf = (cell: Cell): string => {
    const text = measure.has(cell) ? measure.text(cell, clockMs) : failureText(cell);
    return leaks(cell) && !text.includes("leaks") ? `${text} (leaks)` : text;
  };
  const linesOf = (cell: Cell): string[] =>
    measure.has(cell)
      ? [...measure.lines(cell, clockMs), ...(leaks(cell) ? ["leaks"] : [])]
      : failureText(cell)
          .replace("unsupported", "un- supported")
          .split(/ (?=\S+$)/);
  const values = comparisons.flatMap((comparison) => {
    const baseline = baselineOf(comparison);
    return comparison.cells.map((cell) => ({
      workload: printable(cell.workload),
      strategy: printable(withoutLane(cell)),
      fill: fillOf(cell, measure.factor(cell, baseline)),
      lines: linesOf(cell),
      tip: printable(`${cell.strategy} on ${cell.workload}: ${textOf(cell)}`),
      link: `#${anchors(cell.workload)}`,
    }));
  });
  const workloads = comparisons.map(({ workload }) => printable(workload.name));
  const names = strategies.map(printable);
  // A name breaks at its hyphens. Only one that still does not fit its column is slanted.
  const fits = names.every((name) => name.split("-").every((part) => part.length <= 12));
  const labels = fits
    ? {
        labelAngle: 0,
        labelFontSize: 11,
        labelExpr: "split(replace(datum.value, /-/g, '-\\n'), '\\n')",
        labelBaseline: "top",
        labelPadding: 16 + 13 * Math.max(...names.map((name) => name.split("-").length - 1)),
      }
    : { labelAngle: -30 };
  const x = {
    field: "strategy",
    type: "nominal",
    scale: { domain: names, paddingInner: 0.04 },
    axis: { title: "strategy", orient: "top", ...labels },
  };
  const y = {
    field: "workload",
    type: "nominal",
    scale: { domain: workloads, paddingInner: 0.08 },
    axis: { title: "workload" },
  };
  const text = {
    type: "text",
    color: "black",
    fontSize: 11.5,
    lineHeight: 11.5,
    dy: { expr: "datum.lines.length > 1 ? -5.5 : 0" },
  };

  const rows = comparisons.map(({ workload, cells: own }) => [
    workload.name,
    ...strategies.map((strategy) => {
      const cell = own.find((each) => withoutLane(each) === strategy);
      return cell ? textOf(cell) : NO_FIGURE;
    }),
  ]);
  return {
    id: measure.id,
    title: measure.title,
    caption: `${measure.caption} ${baselinesText(comparisons, baselineOf)}${values.some(({ fill }) => fill === FAULT) ? " Red is a leak or a failure." : ""}`,
    subject: {
      lanes: [comparisons[0].lane],
      strategies: [...new Set(comparisons.flatMap(({ cells }) => cells.map(({ strategy }) => strategy)))],
    },
    wide: true,
    rowNames: { names: workloads, height: CELL.height, plotWidth: CELL.width * names.length },
    spec: specOf(`${measure.title}, for each strategy on each workload`, {
      width: CELL.width * names.length,
      height: CELL.height * workloads.length,
      data: { values },
      encoding: { x, y },
      layer: [
        {
          mark: { type: "rect", cornerRadius: 2 },
          encoding: {
            color: { field: "fill", type: "nominal", scale: null },
            description: { field: "tip" },
            href: { field: "link" },
          },
        },
        { mark: text, encoding: { text: { field: "lines" } } },
      ],
    }),
    table: { columns: ["Workload", ...strategies], rows },
  };
}
