import { type Comparison, isWorkloadAtFault } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { verdictOf } from "../statistics/verdict.js";
import { NO_FIGURE } from "../text/cells.js";
import { type Table, tableOf } from "../text/table.js";
import { formatBytes, formatList, formatRatio } from "../text/units.js";
import { type Candidate, fieldOf, isTimed } from "./candidates.js";
import type { Choice, Choices } from "./choose.js";
import { priceText } from "./price.js";
import { conditionText, faultPhrases } from "./reasons.js";
import { fastest, ranked } from "./rule.js";

/** Workloads with the same answer. */
export type Group = readonly Choice[];

export function groupsOf({ choices, input }: Choices): Group[] {
  const keyOf = ({ kind, strategy, otherwise, price, reason }: Choice): string =>
    JSON.stringify([kind, strategy, otherwise, price ? "" : reason]);
  const placeOf = ([{ kind }]: Group): number => choices.findIndex((choice) => choice.kind === kind);
  const groups = [...new Set(choices.map(keyOf))]
    .map((key) => choices.filter((choice) => keyOf(choice) === key))
    .sort((a, b) => placeOf(a) - placeOf(b));
  if (input && choices.length === 1) return [[{ ...choices[0], kind: "Your input" }]];
  return input ? [[{ ...input, kind: "Your input" }], ...groups] : groups;
}

function lanesText(group: Group): string[] {
  const all = group.flatMap(({ workload, lanes }) => lanes.map((each) => ({ ...each, workload })));
  return [...new Set(all.map(({ lane }) => lane))].flatMap((lane) => {
    const others = all.filter((each) => each.lane === lane && !each.agrees);
    if (others.length === 0) return `${lane} agrees.`;
    const names = formatList([...new Set(others.map(({ strategy }) => strategy ?? "none"))]);
    const place = others.length < group.length ? ` on ${formatList(others.map(({ workload }) => workload))}` : "";
    return `${lane} ${others.every(({ agrees }) => agrees === null) ? "does not have it" : "disagrees"}, and chooses ${names}${place}.`;
  });
}

function whyText(group: Group): string {
  const [{ gain, reason, price }] = group;
  const cost = price ? priceText(group.flatMap((choice) => choice.price ?? [])) : "";
  const own = cost ? [cost, group.every((choice) => choice.gain === gain) ? gain : ""] : [reason];
  return [...own, ...lanesText(group)].filter(Boolean).join(" ");
}

/** The one thing to watch. */
function watchText(group: Group): string {
  const [{ condition, otherwise, strategy, watch }] = group;
  const prices = group.flatMap(({ otherwisePrice }) => otherwisePrice ?? []);
  if (condition) return conditionText(condition, otherwise, prices);
  return (strategy ? group.find(({ risks }) => risks.length > 0)?.risks[0] : watch) || NO_FIGURE;
}

/** @param anchorOf The id of a workload's section, on a page that has one. */
export function choicesTable(choices: Choices, anchorOf?: (workload: string) => string | undefined): Table {
  const groups = groupsOf(choices);
  const namesOf = (group: Group): string[] => group.map(({ workload }) => workload);
  return {
    ...tableOf(groups, [
      ["Kind of program", (group) => `${group[0].kind}: ${namesOf(group).join(", ")}`],
      ["Choose", ([{ strategy }]) => strategy ?? "none"],
      ["Price", whyText],
      ["Watch for", watchText],
    ]),
    style: "choices",
    headings: groups.map((group) => ({
      text: group[0].kind,
      links: namesOf(group).map((text) => ({ text, anchor: anchorOf?.(text) })),
    })),
  };
}

/** What a comparison shows, in a sentence or two. */
export function findingText(results: Results, comparison: Comparison): string {
  if (isWorkloadAtFault(comparison)) return "The workload is at fault, so it says nothing of any strategy.";
  const field = fieldOf(results, [comparison]);
  const order = ranked(field);
  const [first, last] = [order[0], order[order.length - 1]];
  const faults = faultPhrases(field.all).map(({ names, fault }) => `${names} ${fault}`);
  const isFaster = (one: Candidate): boolean => {
    const ratio = field.ratio(one, first);
    return !!ratio && verdictOf(ratio, field.thresholds) === "faster";
  };
  let finding: string | undefined;
  if (order.length > 1 && isTimed(field)) {
    const leaders = fastest(order, field);
    const names = leaders.map(({ name }) => name);
    const slowest = leaders.includes(last) ? undefined : field.ratio(last, first);
    const opening = field.all.some((one) => one.fault && isFaster(one)) ? "Of the rest, " : "";
    finding =
      leaders.length === order.length
        ? `${faults.length > 0 ? "The rest" : "All"} are level in time`
        : `${opening}${formatList(names, 3)} ${names.length > 1 ? "are" : "is"} the fastest${slowest ? `, and ${last.name} takes ${formatRatio(slowest.ratio)}× as long` : ""}`;
  } else if (first?.bytes !== undefined)
    finding = `${first.name} needs ${order.length > 1 ? "the least memory, " : ""}${first.isEstimate ? "about " : ""}${formatBytes(first.bytes)}`;
  return `${[faults.join("; "), finding].filter(Boolean).join(". ") || "Nothing was measured"}.`;
}
