import { bloatedFootprint, isLeakUnknown } from "../results/comparisons.js";
import { growthText } from "../text/cells.js";
import { formatBytes, formatList, formatRatio, formatTime } from "../text/units.js";
import type { Candidate } from "./candidate.js";
import type { Cost, Decision, Price, Standing } from "./decision.js";
import { type Fault, HOLDING, holdsTooMany } from "./faults.js";
import { type Harm, type Hazard, isMisreading, SKIPPED_DESTRUCTOR } from "./hazards.js";
import { SAME_PAUSE } from "./rule.js";

// Every word that is said of a choice: clauses for the table, which also make the sentences of `choose --json`.

/** A shorter one would hardly show in a frame. */
const NOTICEABLE_PAUSE_MS = 1;
const LOOP = "a long chain needs a loop to free it";
const HARM_WORDS: Record<Harm, string> = { corrupt: "corrupts memory", crash: "crashes", leak: "leaks" };

export const CONDITION_WORDS: Record<NonNullable<Decision["condition"]>, string> = {
  "dies-together": "everything dies together",
  "no-cycles": "no nodes own each other in a cycle",
  "outlives-threads": "the owner outlives the threads",
  "no-pointers": "nothing needs a pointer to one node",
  "scratch-stays": "nothing in the arena outlives its scope",
  "freed-singly": "nodes are freed one by one",
};

export const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;
export const hazardText = ({ words, harm, text }: Hazard): string => text ?? `${words} ${HARM_WORDS[harm]}`;

/** The first thing to know of an arena that runs no destructors. */
export function destructorsText({ hazards }: Candidate): string | undefined {
  const skipped = hazards?.find(({ mistake }) => mistake === SKIPPED_DESTRUCTOR);
  return skipped && hazardText(skipped);
}

/** What to write in the program: the language's own type where that is known, and its form. */
export const titleOf = ({ name, type, form }: Candidate): string => (type ?? name) + (form ? ` (${form})` : "");

const briefly = (faults: readonly Fault[]): string => {
  const [first, ...others] = new Set(faults.map(({ brief }) => brief));
  return others.length > 1 ? "are ruled out" : [first, ...others].join(" or ");
};

function standingText({ faster, isFastest, isLeanest, isLeanestLeft }: Standing): string {
  if (faster.length > 0) return `the faster ones ${briefly(faster)}`;
  const claims = [isFastest && (isFastest === "surely" ? "faster" : "clearly faster"), isLeanest && "leaner"].filter(
    Boolean,
  );
  if (claims.length > 0) return `none is ${claims.join(" or ")}`;
  return isLeanestLeft ? "it has the lowest peak of those not ruled out" : "it comes first by the rule";
}

export function becauseText({ because, isPrompt, field }: Pick<Decision, "because" | "isPrompt" | "field">): string {
  const rival =
    "rival" in because &&
    (field.all.find(({ name }) => name === because.rival)?.type?.replace("std::pmr::", "") ?? because.rival);
  const onTime = "it closes resources on time";
  switch (because.why) {
    case "alone":
      return `no other ${field.all.length > 1 ? "design " : ""}was measured`;
    case "left":
      return field.all.every(({ fault, cells }) => !fault || fault.isAside || cells.some(holdsTooMany))
        ? "the others close resources too late"
        : `the others ${briefly(because.faults)}`;
    case "figures":
      return isPrompt ? `${onTime}, and ${standingText(because)}` : standingText(because);
    case "safety":
      return isPrompt ? `${onTime}, and is safer than ${rival}` : `with ${rival}, ${hazardText(because.spared)}`;
    case "depth":
      return `${rival} overflows on a long chain`;
    case "promptness":
      return `${rival} closes resources later`;
    case "pauses":
      return `${rival} has longer pauses`;
    case "memory":
      return `${rival} takes more memory`;
  }
}

/** What may go wrong with the choice, the most important first. */
export function riskTexts({ chosen, field, elsewhere }: Decision): string[] {
  const shortest = Math.min(...field.eligible.flatMap(({ pauseMs }) => pauseMs ?? []));
  const { pauseMs = 0, cells, hazards } = chosen;
  const footprint = Math.max(...cells.map((cell) => bloatedFootprint(cell) ?? 0));
  const growing = cells.find(({ memory }) => memory?.grows);
  const closesLate = elsewhere && elsewhere.fault.brief === HOLDING && chosen.isEstimate;
  const risks = [
    destructorsText(chosen),
    chosen.overflowsWhenDeep && "a long chain overflows the stack",
    growing && `its memory grows by ${growthText(growing)}`,
    hazards?.[0] && hazardText(hazards[0]),
    chosen.needsLoop && LOOP,
    cells.some(isLeakUnknown) && "it may leak unseen",
    footprint > 0 && `its heap spreads over ${formatBytes(footprint)}`,
    elsewhere && (closesLate ? "files and sockets close late" : `it ${elsewhere.fault.one} on ${elsewhere.workload}`),
    pauseMs > Math.max(SAME_PAUSE * shortest, NOTICEABLE_PAUSE_MS) && `it pauses for up to ${formatTime(pauseMs)}`,
    chosen.isEstimate && "its memory figures are estimates",
  ];
  return [...new Set(risks.filter((risk) => typeof risk === "string"))];
}

/** The one thing to watch. What fails without a sign, and a loop that must be written, are said besides. */
export function butText(decision: Decision): string {
  const { condition, otherwise, chosen } = decision;
  const conditions = {
    "dies-together": `nothing may outlive ${chosen.cells[0].threads ? "its batch" : "the rest"}`,
    "outlives-threads": "the owner must outlive the threads",
    "no-cycles": "a cycle leaks",
    "no-pointers": `only if ${CONDITION_WORDS["no-pointers"]}`,
    "scratch-stays": "nothing in the arena may outlive its scope",
    "freed-singly": `if all dies together, take ${otherwise && titleOf(otherwise)}`,
  };
  // The worst thing about a map that is tended by hand is what the hand forgets.
  const forgotten = chosen.hazards?.findLast(
    ({ family, text }) => family === "count" || (family === "forgotten free" && text),
  );
  const silent = forgotten ?? chosen.hazards?.find(isMisreading);
  const first = condition ? conditions[condition] : !forgotten && riskTexts(decision)[0];
  const clauses = [destructorsText(chosen), first, silent && hazardText(silent), chosen.needsLoop && LOOP];
  return [...new Set(clauses.filter(Boolean))].join("; ");
}

/** What a choice gives up, as a sentence, or nothing. */
export function priceText({ time, memory }: Price): string {
  const costs = Object.entries({ time, memory }).flatMap(([what, cost]) =>
    cost && cost.factor !== 1 ? `${factorText(cost)} the ${what} of ${cost.against}` : [],
  );
  return costs.length > 0 ? `It takes ${costs.join(", and ")}.` : "";
}

const factorText = ({ factor, estimate }: Cost): string => `${estimate ? "about " : ""}${formatRatio(factor)}×`;

export function conditionText({ condition, otherwise }: Decision, price: Price | null): string {
  const costs = Object.entries(price ?? {}).flatMap(([what, cost]) =>
    cost ? (cost.factor === 1 ? `the same ${what}` : `${factorText(cost)} the ${what}`) : [],
  );
  const instead = otherwise
    ? `Otherwise take ${titleOf(otherwise)}${costs.length > 0 ? `, for ${costs.join(" and ")}` : ""}.`
    : "No strategy of this run will do otherwise. Measure more with --all.";
  return condition ? `Only if ${CONDITION_WORDS[condition]}. ${instead}` : "";
}

/** Strategies that are out for one reason share it, as in "a and b" and "leak 4 nodes". */
export function faultPhrases(all: readonly Candidate[]): { names: string; fault: string }[] {
  const faults = all.flatMap(({ fault }) => (fault && !fault.isAside ? [[fault.one, fault.several] as const] : []));
  return [...new Map(faults)].map(([one, several]) => {
    const names = all.filter(({ fault }) => fault?.one === one).map(({ name }) => name);
    return { names: formatList(names, 3), fault: names.length > 1 ? several : one };
  });
}

export function avoidText(all: readonly Candidate[]): string {
  const avoided = faultPhrases(all).map(({ names, fault }) => `${names}, which ${fault}`);
  return avoided.length > 0 ? `Avoid ${avoided.join("; ")}.` : "";
}
