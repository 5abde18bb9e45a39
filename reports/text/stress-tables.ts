import { laneIn } from "../results/lanes.js";
import { measuredName } from "../results/names.js";
import type { Mistake, Results, Soak } from "../results/schema.js";
import { NO_FIGURE } from "./cells.js";
import { type Table, tableOf } from "./table.js";
import { formatBytes, formatCount, formatList } from "./units.js";

const OUTCOME_WORDS: Record<Mistake["outcome"], string> = {
  safe: "the program did what was meant",
  rejected: "the compiler refused it",
  refused: "the strategy's own check stopped it",
  leak: "memory was left behind",
  corrupt: "it misused memory before any check stopped it",
  crash: "it died or hung",
  inexpressible: "the strategy gives no way to write it",
};

export const outcomeKey = (mistakes: readonly Mistake[]): string =>
  Object.entries(OUTCOME_WORDS)
    .flatMap(([name, words]) => (mistakes.some(({ outcome }) => outcome === name) ? `${name}: ${words}.` : []))
    .join(" ");

export const laneOfMistake = (mistake: Mistake): string | undefined => laneIn(measuredName(mistake));

/** The mistakes of each lane, in the order of the run. */
export function mistakesByLane(mistakes: readonly Mistake[]): Mistake[][] {
  return [...new Set(mistakes.map(laneOfMistake))].map((lane) =>
    mistakes.filter((each) => laneOfMistake(each) === lane),
  );
}

/** What an outcome alone would leave unsaid: in words, as a sign where there is no room, and in full. */
const REMARKS = [
  {
    field: "needsLoop",
    words: "with a loop",
    sign: "†",
    meaning: "it needs a loop, since the default destructor overflows the stack",
  },
  {
    field: "heldUntilScopeEnds",
    words: "until scope ends",
    sign: "*",
    meaning: "it is safe because nothing is freed until the scope ends",
  },
] as const;

export type Marking = "words" | "sign";

export function remarksKey(mistakes: readonly Mistake[], marking: Marking): string {
  // Version 0.1 recorded neither these nor what a mistake does.
  if (mistakes.every(({ does }) => !does))
    return "These results do not say where safe means that memory is held until a scope ends.";
  const used = REMARKS.filter(({ field }) => mistakes.some((mistake) => mistake[field]));
  return [...used.map((remark) => `${remark[marking]}: ${remark.meaning}.`), ...boundsKey(mistakes)].join(" ");
}

/** A trial that found nothing says how far it went. */
function boundsKey(mistakes: readonly Mistake[]): string[] {
  const bounded = mistakes.filter(({ bound }) => bound);
  return [...new Set(bounded.map(({ mistake }) => mistake))].map((name) => {
    const own = bounded.filter(({ mistake }) => mistake === name);
    const bounds = [...new Set(own.map(({ bound }) => bound))];
    const under = (bound: string | undefined): string =>
      formatList(own.flatMap((each) => (each.bound === bound ? each.strategy : [])));
    const text = bounds.map((bound) => (bounds.length > 1 ? `${bound} under ${under(bound)}` : bound));
    return `${name} was tried up to ${text.join(", and ")}.`;
  });
}

/** A row for each mistake and a column for each strategy. */
export function mistakesMatrix(mistakes: readonly Mistake[], marking: Marking): Table {
  const strategies = [...new Set(mistakes.map(({ strategy }) => strategy))];
  const names = [...new Set(mistakes.map(({ mistake }) => mistake))];
  const outcome = (name: string, strategy: string): string => {
    const found = mistakes.find((each) => each.mistake === name && each.strategy === strategy);
    const marks = REMARKS.filter(({ field }) => found?.[field]).map((remark) => remark[marking]);
    return [found?.outcome ?? NO_FIGURE, ...marks].join(marking === "words" ? ", " : "");
  };
  const rows = names.map((name) => [name, ...strategies.map((strategy) => outcome(name, strategy))]);
  const headings = names.map((text) => ({ text, note: mistakes.find(({ mistake }) => mistake === text)?.does }));
  return { columns: ["Mistake", ...strategies], rows, style: "outcomes", headings };
}

export function evidenceText({ evidence, unchecked, breaksAtDepth, bound }: Mistake): string {
  const depth =
    breaksAtDepth === undefined ? "" : ` Interpreted, it breaks at a depth of ${formatCount(breaksAtDepth)}.`;
  const tried = bound ? ` Tried up to ${bound}.` : "";
  // A check that reads a freed block is no refusal: with other contents there, it lets the program go on.
  const real = unchecked?.replace(/^is refused/, "throws only by luck, after the misuse");
  return `${evidence}.${real ? ` On the real heap, it ${real}.` : ""}${depth}${tried}`;
}

export function evidenceTable(mistakes: readonly Mistake[]): Table {
  return tableOf(mistakes, [
    ["Strategy", ({ strategy }) => strategy],
    ["Outcome", ({ outcome }) => outcome],
    ["Evidence", evidenceText],
  ]);
}

/** Over the later half of the rounds, when work stacks have their size. A leak shows in most rounds, a new peak in one. */
function lateGrowth({ heldBytes }: Soak): string {
  const late = heldBytes.slice((heldBytes.length - 1) >> 1);
  if (late.length < 2) return NO_FIGURE;
  const bytes = late[late.length - 1] - late[0];
  const rises = late.slice(1).filter((held, before) => held > late[before]).length;
  return bytes > 0
    ? `${formatBytes(bytes)}, in ${formatCount(rises)} of ${formatCount(late.length - 1)} rounds`
    : "none";
}

export function checksTable({ stress }: Results): Table {
  const { checks = [], soaks = [] } = stress ?? {};
  const ofSoak =
    (text: (soak: Soak) => string) =>
    (name: string): string => {
      const soak = soaks.find(({ strategy }) => strategy === name);
      return soak ? text(soak) : NO_FIGURE;
    };
  const passed = (name: string): string => {
    const own = checks.filter(({ strategy }) => strategy === name);
    const skipped = own.filter((check) => check.skipped).length;
    return `${own.filter((check) => check.passed && !check.skipped).length} of ${own.length}${skipped > 0 ? `, and ${skipped} not checked` : ""}`;
  };
  const soakColumns = [
    ["Operations", ofSoak(({ operations }) => formatCount(operations))],
    ["Rounds", ofSoak(({ heldBytes }) => formatCount(heldBytes.length))],
    ["Held at the end", ofSoak(({ heldBytes }) => formatBytes(heldBytes.at(-1) ?? 0))],
    ["Growth in the later half", ofSoak(lateGrowth)],
  ] as const;
  const names = [...new Set(checks.map(({ strategy }) => strategy))];
  return tableOf(names, [
    ["Strategy", (name) => name],
    ["Rules kept", passed],
    ...(soaks.length > 0 ? soakColumns : []),
  ]);
}
