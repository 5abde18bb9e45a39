import { type Comparison, leaks } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell } from "../results/schema.js";
import { bytesText, failureText, intervalText, NO_FIGURE, ratioText, timeText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { type Chart, specOf } from "./style.js";

/** Blue against orange, which the common kinds of colour blindness keep apart. All take black text. */
const FASTER = ["#d3e5f7", "#a5cbee", "#72aee3"];
const SLOWER = ["#fde6c8", "#f9c88c", "#f1a35a"];
const STEPS = [1.25, 2];
const [NEUTRAL, FAULT] = ["#eceef0", "#f3b5bf"];

function fillOf(cell: Cell): string {
  const { time } = cell;
  if (leaks(cell) || cell.status !== "ok") return FAULT;
  if (time?.verdict !== "faster" && time?.verdict !== "slower") return NEUTRAL;
  const step = STEPS.filter((limit) => Math.max(time.ratio, 1 / time.ratio) >= limit).length;
  return (time.verdict === "faster" ? FASTER : SLOWER)[step];
}

function linesOf(cell: Cell): string[] {
  if (!cell.time)
    return failureText(cell)
      .replace("unsupported", "un- supported")
      .split(/ (?=\S+$)/);
  if (cell.time.verdict === "baseline" && !leaks(cell)) return ["baseline"];
  const mark = { same: "≈ ", unresolved: "? " }[cell.time.verdict as string] ?? "";
  return leaks(cell) ? [ratioText(cell), "leaks"] : [mark + ratioText(cell)];
}

const CELL = { width: 70, height: 28 };

export function overviewChart(comparisons: readonly Comparison[]): Chart {
  const cells = comparisons.flatMap((comparison) => comparison.cells);
  const strategies = [...new Set(cells.map(counterpartOf))];
  const values = cells.map((cell) => {
    const verdict =
      cell.time && cell.time.verdict !== "baseline" ? `, ${intervalText(cell)}, ${cell.time.verdict}` : "";
    const peak = cell.memory ? `, peak ${bytesText(cell, cell.memory.peakBytes)}` : "";
    return {
      workload: printable(cell.workload),
      strategy: printable(counterpartOf(cell)),
      fill: fillOf(cell),
      lines: linesOf(cell),
      tip: printable(`${cell.strategy} on ${cell.workload}: ${timeText(cell)}${verdict}${peak}`),
    };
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
    axis: { title: null, orient: "top", ...labels },
  };
  const y = {
    field: "workload",
    type: "nominal",
    scale: { domain: workloads, paddingInner: 0.08 },
    axis: { title: null },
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
      const cell = own.find((each) => counterpartOf(each) === strategy);
      return cell?.time
        ? `${ratioText(cell)} ${cell.time.verdict}${leaks(cell) ? ", leaks" : ""}`
        : cell
          ? failureText(cell)
          : NO_FIGURE;
    }),
  ]);
  return {
    id: "overview",
    title: "Time against the baseline",
    caption:
      "Below 1× is faster (blue), and above it slower (orange). ≈ is within 5% of the baseline, and ? is not resolved.",
    wide: true,
    spec: specOf("Each strategy's time against the baseline, on each workload", {
      width: CELL.width * names.length,
      height: CELL.height * workloads.length,
      data: { values },
      encoding: { x, y },
      layer: [
        {
          mark: { type: "rect", cornerRadius: 2 },
          encoding: { color: { field: "fill", type: "nominal", scale: null }, description: { field: "tip" } },
        },
        { mark: text, encoding: { text: { field: "lines" } } },
      ],
    }),
    table: { columns: ["Workload", ...strategies], rows },
  };
}
