import { type Comparison, mainComparisons, ranOnInput } from "../results/comparisons.js";
import type { Cell, Results } from "../results/schema.js";
import type { TraceFacts } from "../results/trace.js";
import type { Fact } from "./structure.js";
import { type Table, tableOf } from "./table.js";
import { formatBytes, formatCount, formatList, formatRatio, formatShare, plural } from "./units.js";

// The words for an allocation trace, which `inspect`, `run` and the report share.

function lifetimesText({ lifetimes, allocations }: TraceFacts): string {
  const when = (upTo: number, index: number): string =>
    upTo === 0
      ? "before the next allocation"
      : index === lifetimes.length - 1
        ? "later"
        : `within ${formatCount(upTo)}`;
  const parts = lifetimes.flatMap(({ upTo, blocks }, index) =>
    blocks > 0
      ? `${formatShare(blocks, allocations)} ${when(upTo, index)}${upTo > 0 && index < lifetimes.length - 1 ? " allocations" : ""}`
      : [],
  );
  return parts.length > 0 ? `Freed: ${formatList(parts)}` : "No block is freed";
}

export function traceFacts(trace: TraceFacts): Fact[] {
  const { format, notes, allocations, peakBytes, totalBytes, leakedBytes, leakedBlocks, sizes } = trace;
  return [
    ["Format", format],
    ...(trace.command ? [["Recorded", trace.command] as const] : []),
    ...notes.map((note): Fact => ["Note", note]),
    ["Allocations", formatCount(allocations)],
    ["Peak", formatBytes(peakBytes)],
    ["Total", formatBytes(totalBytes)],
    ["Never freed", leakedBlocks > 0 ? `${formatBytes(leakedBytes)} in ${plural(leakedBlocks, "block")}` : "nothing"],
    [
      "Sizes",
      `Half are up to ${formatBytes(sizes.median)}, and nine in ten up to ${formatBytes(sizes.ninthDecile)}. The largest is ${formatBytes(sizes.largest)}`,
    ],
    ["Lifetimes", lifetimesText(trace)],
  ];
}

const need = (bytes: number, { peakBytes }: TraceFacts): string =>
  formatBytes(bytes) + (peakBytes > 0 ? `, which is ${formatRatio(bytes / peakBytes)}× the peak` : "");

/** What the trace alone says of an arena and of pools. */
export function regionSentences(trace: TraceFacts): [arena: string, pools: string] {
  const { distinct } = trace.sizes;
  const sizes = distinct === 1 ? "its one size" : `each of its ${plural(distinct, "size")}`;
  return [
    `One arena for the whole run would need ${need(trace.totalBytes, trace)}.`,
    `A pool for ${sizes} would need ${need(trace.pooledBytes, trace)}.`,
  ];
}

export const replaysOf = (results: Results): Comparison[] =>
  mainComparisons(results).filter((comparison) => ranOnInput(results, comparison));

/** Each allocator's footprint, from the first strategy that took its blocks from it. */
export function allocatorsTable(results: Results): Table {
  const cells = replaysOf(results).flatMap((comparison) => comparison.cells);
  const firsts = cells.filter(
    (cell) =>
      cell.memory?.allocator && cell === cells.find(({ memory }) => memory?.allocator === cell.memory?.allocator),
  );
  const peakOf = ({ memory }: Cell): number => memory?.peakBytes ?? 0;
  const footprintOf = ({ memory }: Cell): number => memory?.footprintBytes ?? 0;
  return tableOf(firsts, [
    ["Allocator", ({ memory }) => memory?.allocator ?? ""],
    ["Under", ({ strategy }) => strategy],
    ["Peak", (cell) => formatBytes(peakOf(cell))],
    ["Footprint", (cell) => formatBytes(footprintOf(cell))],
    ["In use at the peak", (cell) => formatShare(peakOf(cell), footprintOf(cell))],
  ]);
}
