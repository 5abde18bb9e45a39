import type { Results } from "../results/schema.js";
import { NO_FIGURE } from "../text/cells.js";
import type { Fact } from "../text/structure.js";
import type { Table } from "../text/table.js";
import { formatList } from "../text/units.js";
import { type Advice, advise, noChoiceText } from "./advice.js";
import { knowSafety } from "./candidates.js";
import { caveatsOf } from "./caveats.js";
import { type Cost, costOf, type Decision } from "./decision.js";
import type { Hazard } from "./hazards.js";
import { KINDS } from "./kinds.js";
import { type Question, ranked } from "./rule.js";
import { becauseText, butText, faultPhrases, hazardText, titleOf } from "./words.js";

/** The advice for people: one row for each kind of program, and what a stranger needs in order to read it. */
export interface Answer {
  readonly table: Table;
  /** What each strategy in the table is. */
  readonly legend: readonly Fact[];
  readonly caveats: readonly string[];
  /** Every strategy's figures on every workload. */
  readonly candidates: Table;
}

export const ANSWER_KEY =
  "Time and memory are against the best of the strategies that are not ruled out. ~ marks an estimate.";

type Group = readonly Advice[];

function groupedBy(all: readonly Advice[], keyOf: (advice: Advice) => string): Group[] {
  return [...new Set(all.map(keyOf))].map((key) => all.filter((advice) => keyOf(advice) === key));
}

/** A choice, and those for the programs that it does not suit. */
const linesOf = (decision: Decision | null | undefined): (Decision | null)[] =>
  decision === undefined ? [] : [decision, ...linesOf(decision?.next)];

/** Workloads share their rows if they have one answer. */
function rowKey(advice: Advice): string {
  const { decision, isEstimate } = advice;
  const titles = linesOf(decision).map((line) => line && titleOf(line.chosen));
  return decision ? JSON.stringify([titles, isEstimate]) : noChoiceText(advice);
}

/** The claims that hold on every workload of a row, or else those of its first, with its name. */
function sharedBecause([{ workload }]: Group, decisions: readonly Decision[]): string {
  const standings = decisions.flatMap(({ because }) => (because.why === "figures" && because.isFastest ? because : []));
  const [first, ...others] = new Set(decisions.map(becauseText));
  if (standings.length < decisions.length) return others.length > 0 ? `on ${workload}, ${first}` : first;
  const isFastest = standings.every((each) => each.isFastest === "surely") ? "surely" : "perhaps";
  return becauseText({
    ...decisions[0],
    isPrompt: decisions.every(({ isPrompt }) => isPrompt),
    because: { ...standings[0], isFastest, isLeanest: standings.every((each) => each.isLeanest) },
  });
}

function rangeText(costs: readonly (Cost | null)[], digits = 1): string {
  const known = costs.filter((cost) => cost !== null);
  if (known.length === 0) return NO_FIGURE;
  const factors = known.map(({ factor }) => factor);
  const ends = [Math.min(...factors), Math.max(...factors)].map((factor) => factor.toFixed(factor < 0.95 ? 2 : digits));
  return `${known.some(({ estimate }) => estimate) ? "~" : ""}${[...new Set(ends)].join("–")}×`;
}

const noneRow = (why: string): string[] => ["none", NO_FIGURE, NO_FIGURE, why, NO_FIGURE];

function rowOf(group: Group, decisions: readonly Decision[]): string[] {
  const costs = decisions.map(({ chosen }, index) => costOf(chosen, group[index].field));
  return [
    titleOf(decisions[0].chosen) + (group[0].isEstimate ? " (estimate)" : ""),
    rangeText(costs.map(({ time }) => time)),
    rangeText(costs.map(({ memory }) => memory)),
    sharedBecause(group, decisions),
    butText(decisions[0]) || NO_FIGURE,
  ];
}

/** Each row but the first says which program it is for. */
function rowsOf(group: Group): { forWhom?: string; cells: string[] }[] {
  const lines = group.map(({ decision }) => linesOf(decision));
  if (lines[0].length === 0) return [{ cells: noneRow(noChoiceText(group[0])) }];
  return lines[0].map((line, index, own) => ({
    forWhom:
      index === 0 ? undefined : own[index - 1]?.condition === "no-pointers" ? "with linked nodes" : "freed one by one",
    cells: line
      ? rowOf(
          group,
          lines.flatMap((each) => each[index] ?? []),
        )
      : noneRow("no other strategy of this run will do"),
  }));
}

function candidatesTable(all: readonly Advice[]): Table {
  const rows = all.flatMap(({ workload, field, decision }) => {
    const prices = knowSafety(field.eligible);
    const eligible = (decision ? ranked(field) : []).map((one) => {
      const { time, memory } = costOf(one, field);
      const note = one === decision?.chosen ? "chosen" : decision?.tied.includes(one) ? "level with the choice" : "";
      const isPriced = ({ family }: Hazard): boolean => one.priced.some((each) => each.family === family);
      const hazards = one.hazards
        ?.map((each) => hazardText(each) + (isPriced(each) ? "" : " (its condition, not priced)"))
        .join("; ");
      return [
        one.name,
        rangeText([time], 2),
        rangeText([memory], 2),
        prices ? `+${Math.round(100 * (one.handicap - 1))}%` : NO_FIGURE,
        [note, hazards].filter(Boolean).join(": "),
      ];
    });
    const out = faultPhrases(field.all).map(({ names, fault }) => [
      names,
      NO_FIGURE,
      NO_FIGURE,
      NO_FIGURE,
      `ruled out: ${fault}`,
    ]);
    return [...eligible, ...out].map((row, index) => [index === 0 ? workload : "", ...row]);
  });
  return { columns: ["Workload", "Strategy", "Time", "Memory", "For mistakes", "Why"], rows };
}

/** @param anchorOf The id of a workload's section, on a page that has one. */
export function answerOf(
  results: Results,
  question: Question = {},
  anchorOf?: (workload: string) => string | undefined,
): Answer {
  const { workloads, input } = advise(results, question);
  const whole: Advice[] = input ? [{ ...(workloads.length > 1 ? input : workloads[0]), kind: "Your input" }] : [];
  const rest = input && workloads.length === 1 ? [] : workloads;
  const kinds = groupedBy([...whole, ...rest], ({ kind }) => kind).flatMap((kind) => {
    const rows = groupedBy(kind, rowKey).sort(
      (a, b) => Number(a[0].isEstimate) - Number(b[0].isEstimate) || b.length - a.length,
    );
    return rows.flatMap((group, index) => {
      const links = group.map(({ workload }) => ({ text: workload, anchor: anchorOf?.(workload) }));
      const first = { text: index === 0 ? KINDS[group[0].kind] : "but as in", links, isSubRow: index > 0 };
      return rowsOf(group).map(({ forWhom, cells }) => ({
        group,
        heading: forWhom ? { text: forWhom, links: [], isSubRow: true } : first,
        cells,
      }));
    });
  });
  const label = ({ text, links, isSubRow }: (typeof kinds)[number]["heading"]): string => {
    const names = links.map((link) => link.text);
    if (isSubRow) return names.length > 0 ? `  ${text} ${formatList(names)}` : `    ${text}`;
    return names.length === 1 ? `${text} (${names[0]})` : text;
  };
  const chosen = kinds.flatMap(({ group: [{ decision, isEstimate }] }) =>
    isEstimate ? [] : linesOf(decision).flatMap((line) => line?.chosen ?? []),
  );
  const summaryOf = (name: string): string => results.strategies.find((each) => each.name === name)?.summary ?? "";
  return {
    table: {
      columns: ["If your program", "Choose", "Time", "Memory", "Because", "But"],
      rows: kinds.map(({ heading, cells }) => [label(heading), ...cells]),
      style: "choices",
      headings: kinds.map(({ heading }) => heading),
    },
    legend: [...new Set(chosen.filter(({ isStandIn }) => !isStandIn).map(({ name }) => name))]
      .map((name): Fact => [name, summaryOf(name)])
      .filter(([, summary]) => summary),
    caveats: caveatsOf(results, workloads, question),
    candidates: candidatesTable([...(workloads.length > 1 ? whole : []), ...workloads]),
  };
}
