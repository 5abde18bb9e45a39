import { changesAgainst, limitsIn } from "../changes/against.js";
import type { Change } from "../changes/change.js";
import { headlineOf, limitsText } from "../changes/headline.js";
import type { Against } from "../results/against.js";
import type { Cell, Results } from "../results/schema.js";
import { NO_FIGURE, placeName } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { tableOf } from "../text/table.js";
import { formatRatio } from "../text/units.js";
import { warningLines } from "./terminal.js";
import { type Palette, paragraphs, terminalTable, wrapped } from "./terminal-layout.js";

function findingOf({ regressions, remarks, judged, after }: Change): string {
  const unknown = { inconclusive: ["inconclusive"], nothing: ["speed not judged"] }[judged as string] ?? [];
  const found = [...regressions, ...(regressions.length > 0 ? [] : unknown), ...remarks].join("; ");
  return `${regressions.length > 0 ? "REGRESSION: " : ""}${found || "ok"}${after?.detail ? `: ${after.detail}` : ""}`;
}

/** The last line of `run --against`. */
export function againstHeadline(results: Results, against: Against): string {
  const changes = changesAgainst(results, against);
  const isAllNew = against.verdict === "passed" && changes.every(({ before }) => !before);
  const found = isAllNew ? "all is new, so nothing was compared" : headlineOf(changes, results.pending.length > 0);
  const commit = against.commit?.startsWith(against.name) === false ? ` (${against.commit.slice(0, 7)})` : "";
  return `Against ${against.name}${commit}: ${found}.`;
}

/** One line for each workload, and then the verdict. */
export function againstText(results: Results, against: Against, palette: Palette, width: number): string {
  const changes = changesAgainst(results, against);
  const cellOf = ({ after }: Change): Cell => after as Cell;
  const table = tableOf(changes, [
    ["Workload", (change) => placeName(cellOf(change), results.settings)],
    ["Strategy", (change) => cellOf(change).strategy],
    ["New / old", ({ factor }) => (factor ? `${formatRatio(factor)}×` : NO_FIGURE)],
    ["95% interval", ({ interval: it }) => (it ? `${formatRatio(it.low)}–${formatRatio(it.high)}` : NO_FIGURE)],
    ["Count", ({ executed }) => (executed === undefined ? NO_FIGURE : `${executed.toFixed(3)}×`)],
    ["Finding", findingOf],
  ]);
  const isOpen = changes.some(({ judged, regressions }) => judged === "inconclusive" && regressions.length === 0);
  const notes = [...against.notes, ...(isOpen ? ["To settle an inconclusive time, give a longer --budget."] : [])];
  const colour = against.verdict === "regressed" ? palette.red : palette.bold;
  return paragraphs([
    [palette.dim(wrapped(limitsText(limitsIn(results.settings)), width))],
    warningLines({ ...results, pending: [] }, palette, width, ["luck", "collector", "other-baseline", "outliers"]),
    changes.length > 0 ? [terminalTable(table, palette, width, [5])] : [],
    [
      ...notes.map((note) => wrapped(`Note: ${printable(note)}`, width)),
      colour(wrapped(printable(againstHeadline(results, against)), width)),
    ],
  ]);
}
