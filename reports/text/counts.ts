import type { Comparison } from "../results/comparisons.js";
import { type CountedFunction, type Counts, risesOver } from "../results/counts.js";
import type { Cell } from "../results/schema.js";
import { sum } from "../statistics/averages.js";
import { NO_FIGURE, quotedRatioText } from "./cells.js";
import { type Table, tableOf } from "./table.js";
import { formatCount, formatList, formatRatio, plural } from "./units.js";

// Why a strategy takes the time that it does, as far as the counts can say.

export const COUNTS_KEY =
  "A count cannot see V8's collector, a cache miss, the length of a bulk copy or the cost of an atomic. ~ marks one that can differ from run to run.";

const MOST_NAMED = 3;
/** The functions that are named make at least this share of a difference, if so few can. */
const MOST_OF_IT = 2 / 3;
/** A smaller difference in the count needs no explaining. */
const LEVEL = 0.02;
/** Time and count disagree widely if their ratios are this far apart. */
const WIDE = 1.5;

function functionText({ name, file, line, calls }: CountedFunction): string {
  const place = file && `${file.slice(file.lastIndexOf("/") + 1)}${line ? `:${line}` : ""}`;
  const details = [place, calls !== undefined && plural(calls, "call")].filter(Boolean);
  return details.length > 0 ? `${name} (${details.join(", ")})` : name;
}

/** The few functions that make most of what one count has beyond another, and whether they make half of it. */
function risen(before: Counts, after: Counts): { share: string; names: string } | undefined {
  const rises = risesOver(before, after);
  const [first, difference] = [
    (count: number): number => sum(rises.slice(0, count).map(({ executed }) => executed)),
    after.executed - before.executed,
  ];
  const named = rises.filter((_, index) => index < MOST_NAMED && first(index) < MOST_OF_IT * difference);
  const share = first(named.length) > difference / 2 ? "most" : "some";
  return named.length > 0 ? { share, names: formatList(named.map(functionText)) } : undefined;
}

/** Such as ", most of it in attach". */
export function risenText(before: Counts, after: Counts): string {
  const found = risen(before, after);
  return found ? `, ${found.share} of it in ${found.names}` : "";
}

/** The functions are the baseline's, and the words say so. */
function savedText(own: Counts, baseline: Counts): string {
  const found = risen(own, baseline);
  return found ? `, which spends ${found.share} of the difference in its own ${found.names}` : "";
}

const changeText = (ratio: number): string =>
  ratio >= 2
    ? `${formatRatio(ratio)} times as much`
    : `${Math.round(100 * Math.abs(ratio - 1))}% ${ratio > 1 ? "more" : "less"}`;

function baselineOf({ cells }: Comparison): Cell | undefined {
  return cells.find(({ time, counts }) => time?.verdict === "baseline" && counts) ?? cells.find(({ counts }) => counts);
}

/** What is known of a time that is longer than its count explains. */
function uncountedText({ process }: Cell, baseline: Cell): string {
  const { collectionsPerIteration: collections = 0, pageFaultsPerIteration: faults = 0 } = process ?? {};
  if (collections > 2 * (baseline.process?.collectionsPerIteration ?? 0) && collections >= 0.01)
    return `V8 collects ${formatRatio(collections)} times in an iteration, which is not counted.`;
  if (faults > 1 + 2 * (baseline.process?.pageFaultsPerIteration ?? 0))
    return `It has ${plural(Math.round(faults), "page fault")} in an iteration.`;
  return "Cache misses or bulk copies, which are not counted, may explain that.";
}

function disagreementText(cell: Cell, baseline: Cell, ratio: number): string {
  const { time } = cell;
  const isSettled = time?.baseline === baseline.strategy && time.verdict !== "unresolved";
  if (!isSettled || Math.max(time.ratio / ratio, ratio / time.ratio) < WIDE) return "";
  const known =
    time.ratio < ratio
      ? "Its extra code may be cheap once compiled, or it may have fewer cache misses."
      : uncountedText(cell, baseline);
  return ` Yet it takes ${quotedRatioText(time)} as long. ${known}`;
}

/** A sentence or two for each strategy, against the baseline. */
export function whySentences(comparison: Comparison): string[] {
  const baseline = baselineOf(comparison);
  return comparison.cells.flatMap((cell) => {
    if (!baseline?.counts?.executed || !cell.counts || cell === baseline) return [];
    const ratio = cell.counts.executed / baseline.counts.executed;
    const where = ratio > 1 ? risenText(baseline.counts, cell.counts) : savedText(cell.counts, baseline.counts);
    const amount =
      Math.abs(ratio - 1) < LEVEL
        ? `as much as ${baseline.strategy}`
        : `${cell.counts.estimate ? "about " : ""}${changeText(ratio)} ${ratio >= 2 ? "as" : "than"} ${baseline.strategy}${where}`;
    return `${cell.strategy} executes ${amount}.${disagreementText(cell, baseline, ratio)}`;
  });
}

export const executedText = ({ counts }: Cell): string =>
  counts ? `${counts.estimate ? "~" : ""}${formatCount(counts.executed)}` : NO_FIGURE;

export function countsTable({ cells }: Comparison): Table {
  return tableOf(cells, [
    ["Strategy", ({ strategy }) => strategy],
    ["Executed", executedText],
    ["Busiest function", ({ counts }) => (counts?.functions[0] ? functionText(counts.functions[0]) : NO_FIGURE)],
  ]);
}
