import type { Change } from "../changes/change.js";
import { headlineOf, limitsText } from "../changes/headline.js";
import type { Changes } from "../changes/regression.js";
import { leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { bytesText, NO_FIGURE, variantText } from "../text/cells.js";
import { escapeMarkdown } from "../text/escape.js";
import { tableOf } from "../text/table.js";
import { formatCount, formatRatio, plural } from "../text/units.js";
import { markdownTable } from "./markdown.js";

function changesTable(changes: readonly Change[]): string {
  const cellOf = ({ before, after }: Change): Cell => (after ?? before) as Cell;
  const peak = (cell: Cell | undefined): string => (cell ? bytesText(cell, cell.memory?.peakBytes) : NO_FIGURE);
  return markdownTable(
    tableOf(changes, [
      ["Workload", (change) => cellOf(change).workload + variantText(cellOf(change))],
      ["Size", (change) => formatCount(cellOf(change).size)],
      ["Strategy", (change) => cellOf(change).strategy],
      [
        "Time, new / old",
        (change) =>
          change.factor ? `${formatRatio(change.factor)}×${leaks(cellOf(change)) ? " (leaks)" : ""}` : NO_FIGURE,
      ],
      [
        "95% interval",
        ({ interval }) => (interval ? `${formatRatio(interval.low)}–${formatRatio(interval.high)}` : NO_FIGURE),
      ],
      ["Count, new / old", ({ executed }) => (executed === undefined ? NO_FIGURE : `${executed.toFixed(3)}×`)],
      ["Old peak", ({ before }) => peak(before)],
      ["New peak", ({ after }) => peak(after)],
      ["Finding", ({ regressions, remarks }) => [...regressions, ...remarks].join("; ")],
    ]),
  );
}

/** How large a slow-down could hide in these times, and what would settle them. */
function inconclusiveText(open: readonly Change[]): string {
  const [widest] = open.toSorted((a, b) => (b.interval?.high ?? 0) - (a.interval?.high ?? 0));
  const { interval, after } = widest;
  const unjudged = open.filter((change) => !change.interval).length;
  return [
    interval &&
      `A slow-down of up to ${Math.round(100 * (interval.high - 1))}% could hide in ${after?.strategy} on ${after?.workload}.`,
    unjudged > 0 &&
      `The time of ${plural(unjudged, "cell")} was not judged: a run has too few repetitions, so any slow-down could hide.`,
    "To settle it, measure both again with a longer --budget, on a quiet machine.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** A comment for a pull request. */
export function changesMarkdown({ changes, caveats, limits, unfinished }: Changes): string {
  const regressed = changes.filter(({ regressions }) => regressions.length > 0);
  const passed = changes.filter(({ regressions }) => regressions.length === 0);
  const [open, unjudged] = ["inconclusive", "nothing"].map((how) => passed.filter(({ judged }) => judged === how));
  const others = passed.filter((change) => !open.includes(change) && !unjudged.includes(change));
  const uncounted = passed.filter(
    ({ before, after, executed }) => executed === undefined && [before, after].every((cell) => cell?.status === "ok"),
  ).length;
  const notes = [
    ...(open.length > 0 ? [inconclusiveText(open)] : []),
    ...caveats,
    ...(uncounted > 0
      ? [
          `The count of ${plural(uncounted, "cell")} was not judged. That takes exact counts of the same work in both runs, from one version of ownbench and of Node or the compiler.`,
        ]
      : []),
  ];
  const folded = (some: readonly Change[], what: string): string[] =>
    some.length > 0
      ? [`<details><summary>${plural(some.length, "cell")} ${what}</summary>`, changesTable(some), "</details>"]
      : [];
  return `${[
    `## ownbench: ${headlineOf(changes, unfinished)}`,
    `Times are relative to a reference loop that ran in the same slices. ${limitsText(limits)}`,
    ...notes.map((note) => `> ${escapeMarkdown(note)}`),
    ...(regressed.length > 0 ? [changesTable(regressed)] : []),
    ...folded(open, "with an inconclusive time"),
    ...folded(unjudged, "whose speed was not judged"),
    ...folded(others, "without a regression"),
  ].join("\n\n")}\n`;
}
