import { type Comparison, isWorkloadAtFault } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { NO_FIGURE } from "../text/cells.js";
import { type Table, tableOf } from "../text/table.js";
import { formatBytes, formatList, formatRatio } from "../text/units.js";
import { candidatesOf } from "./candidates.js";
import { byMerit, type Choice, type Choices, gapsIn, isSound } from "./choose.js";
import { faultPhrases } from "./reasons.js";

function laneText({ lane, strategy, agrees }: Choice["lanes"][number]): string {
  if (agrees) return `${lane} agrees.`;
  return `${lane} ${agrees === null ? "does not have it" : "disagrees"}, and chooses ${strategy ?? "none"}.`;
}

export function choicesTable({ choices, input }: Choices): Table {
  const rows = input ? [{ ...input, workload: `${input.workload}, overall` }, ...choices] : choices;
  return {
    ...tableOf(rows, [
      ["Workload", ({ workload }) => workload],
      ["Choose", ({ strategy }) => strategy ?? "none"],
      ["Why", ({ reason, lanes }) => [reason, ...lanes.map(laneText)].join(" ")],
      ["Watch for", ({ watch }) => watch || NO_FIGURE],
    ]),
    style: "choices",
  };
}

/** What a comparison shows, in one sentence. */
export function findingText(results: Results, comparison: Comparison): string {
  if (isWorkloadAtFault(comparison)) return "The workload is at fault, so it says nothing of any strategy.";
  const all = candidatesOf(results, [comparison]);
  const gap = gapsIn(results, [comparison]);
  const ranked = byMerit(all.filter(isSound), gap);
  const [first, last] = [ranked[0], ranked[ranked.length - 1]];
  const clauses = faultPhrases(all).map(({ names, fault }) => `${names} ${fault}`);
  const spread = ranked.length > 1 ? gap(last, first) : undefined;
  if (spread?.lead === -1) {
    // Up to the last that is level with the first, so that a wide interval lifts nobody over a faster rival.
    const lastLevel = ranked.findLastIndex((one) => one === first || gap(one, first)?.lead === 0);
    const leaders = ranked.slice(0, lastLevel + 1).map(({ name }) => name);
    const isOutrun = all.some((one) => !isSound(one) && gap(one, first)?.lead === 1);
    const lead = `${isOutrun ? "Of the sound ones, " : ""}${formatList(leaders, 3)} ${leaders.length > 1 ? "are" : "is"} the fastest`;
    clauses.unshift(`${lead}, and ${last.name} takes ${formatRatio(spread.ratio)}× as long`);
  } else if (spread) clauses.unshift(`No ${clauses.length > 0 ? "sound " : ""}strategy is measurably the fastest`);
  else if (first?.bytes !== undefined)
    clauses.unshift(
      `${first.name} needs ${ranked.length > 1 ? "the least memory, " : ""}${first.isEstimate ? "about " : ""}${formatBytes(first.bytes)}`,
    );
  return `${clauses.join("; ") || "Nothing was measured"}.`;
}
