import type { Comparison } from "../results/comparisons.js";
import type { CountedFunction, Counts } from "../results/counts.js";
import { sum } from "../statistics/averages.js";
import { COUNTS_KEY, countsTable, executedText } from "../text/counts.js";
import { formatShare } from "../text/units.js";
import { datumOf, layer, rowChart } from "./rows.js";
import { type Drawn, type Looks, PART_BAR, PART_COLOURS } from "./style.js";

/** From left to right. Results keep only the busiest functions, and the rest are not listed. */
const PARTS = ["strategy", "allocator", "workload", "not listed"] as const;
type Part = (typeof PARTS)[number];

const UNITS = { blocks: "basic blocks executed", instructions: "instructions" };

function partOf({ name, file }: CountedFunction, { unit }: Counts): Part {
  // A compiler inlines the strategy into the workload.
  if (unit === "instructions")
    return /alloc|free|operator (new|delete)|^mi_|tcache|unlink_chunk/.test(name) ? "allocator" : "workload";
  if (file?.startsWith("workloads/")) return "workload";
  return /^strategies\/(allocators\/|memory\/linear-heap)/.test(file ?? "") ? "allocator" : "strategy";
}

export function countsChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const { cells } = comparison;
  const unit = cells.find(({ counts }) => counts)?.counts?.unit;
  if (!unit) return undefined;
  const labelOf = (part: Part): string =>
    unit === "instructions" && part === "workload" ? "workload and strategy" : part;
  const bars = cells.flatMap((cell) => {
    const { counts } = cell;
    let to = 0;
    return PARTS.flatMap((part) => {
      const own = counts?.functions.filter((each) => partOf(each, counts) === part) ?? [];
      const executed = part === "not listed" ? (counts?.executed ?? 0) - to : sum(own.map((each) => each.executed));
      if (!counts || executed <= 0) return [];
      to += executed;
      const where =
        own.length > 0 ? `the ${labelOf(part)}, where ${own[0].name} is the busiest` : "functions that are not listed";
      const tip = `${formatShare(executed, counts.executed)} in ${where}`;
      return { ...datumOf(cell, looks, tip), from: to - executed, to, part: labelOf(part) };
    });
  });
  const drawn = PARTS.filter((part) => bars.some((bar) => bar.part === labelOf(part)));
  const scale = { domain: drawn.map(labelOf), range: drawn.map((part) => PART_COLOURS[PARTS.indexOf(part)]) };
  const encoding = {
    x: {
      field: "from",
      type: "quantitative",
      axis: { title: `${UNITS[unit]} in one iteration`, format: "~s", tickCount: 4 },
    },
    x2: { field: "to" },
    color: { field: "part", type: "nominal", scale, legend: { columns: 2 } },
    description: { field: "tip" },
  };
  return {
    title: "Code executed",
    caption: `Shorter is better. ${COUNTS_KEY}`,
    spec: rowChart(
      "Executed in one iteration",
      cells,
      (cell) => (cell.status === "ok" ? executedText(cell) : undefined),
      layer(bars, { ...PART_BAR, height: 13 }, encoding),
    ),
    table: countsTable(comparison),
  };
}
