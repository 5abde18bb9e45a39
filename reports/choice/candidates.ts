import { bloatedFootprint, CHURN, type Comparison, placeOf } from "../results/comparisons.js";
import { isAt } from "../results/key.js";
import { counterpartOf } from "../results/lanes.js";
import { measuredName } from "../results/names.js";
import type { Cell, Results, StrategyInfo } from "../results/schema.js";
import { geometricMean, sum } from "../statistics/averages.js";
import { CONFIDENCE, type Estimate } from "../statistics/interval.js";
import { ratioBetween } from "../statistics/timing.js";
import { type Thresholds, thresholdOf } from "../statistics/verdict.js";
import type { Shown } from "../statistics/view.js";
import type { Candidate, Condition } from "./candidate.js";
import { BROKEN_CONTRACT, being, type Fault, faultOf } from "./faults.js";
import { crashesWhenDeep, hazardsOf, priceOf } from "./hazards.js";
import { LANGUAGE_TITLES, type Language, type NativeType, nativeTypeOf, outcomesOf, VALUES } from "./languages.js";
import { withoutSameCode, withUnknownAsWorst } from "./rivals.js";

/** The candidates of one lane, and how their times compare. */
export interface Field {
  readonly all: readonly Candidate[];
  /** Those that are not ruled out. */
  readonly eligible: readonly Candidate[];
  readonly thresholds: Thresholds;
  /** Whether all that are not ruled out had repetitions enough for a verdict. */
  readonly isTimed: boolean;
  /** Nothing, unless the two have had enough repetitions for a verdict in every comparison. */
  ratio(one: Candidate, other: Candidate): Estimate | undefined;
}

function most(values: readonly (number | undefined)[]): number | undefined {
  return values.includes(undefined) ? undefined : Math.max(...(values as number[]));
}

function conditionOf(known: StrategyInfo["capabilities"], [{ threads, work }]: readonly Cell[]): Condition | undefined {
  if (known?.nodes === "inline") return "no-pointers";
  if (known?.nodes === "scratch" && work?.hasScopes) return "scratch-stays";
  if (known?.reclaim === "scope") return "dies-together";
  if (known?.share === "none" && threads && work?.shares) return "outlives-threads";
  return known?.share === "alias" && !known.reclaimsCycles ? "no-cycles" : undefined;
}

/** The mistakes that a program cannot make for as long as it keeps a condition. */
const BREAKS: Record<Condition, readonly string[]> = {
  "dies-together": ["escaped-scope"],
  "no-cycles": ["cycle"],
  "outlives-threads": ["dangling-link"],
  "no-pointers": ["use-after-drop", "escaped-scope", "dropped-borrow"],
  "scratch-stays": ["escaped-scope"],
};

/** Whether a strategy is one of ours, and not a user's of the same name. */
function isBuiltIn({ settings }: Results, info: StrategyInfo, lane: string | undefined): boolean {
  if (lane === undefined) return info.sha256 === undefined;
  return !settings.programs && settings.strategies.includes(measuredName(info));
}

/** Why a strategy of another language cannot stand for a type of this one. */
function foreignFault(language: Language, native: NativeType | undefined, cells: readonly Cell[]): Fault | undefined {
  const title = LANGUAGE_TITLES[language];
  if (!native) return { ...being(`is not in ${title}`, `are not in ${title}`), isAside: true };
  if (native.lacksTwin)
    return { ...being(`says nothing of ${native.type}`, `say nothing of ${native.type}`), isAside: true };
  const hasLinks = cells.some(({ usesLinks, form }) => usesLinks ?? form !== "direct");
  const words = `cannot keep a link that does not own, in safe ${title}`;
  return native.lacksLinks && hasLinks ? being(words, words, `cannot be written in safe ${title}`) : undefined;
}

const MAY_GROW = being(
  "frees nothing while nodes come and go",
  "free nothing while nodes come and go",
  "may need ever more memory",
);

/** Growth that could not be measured is not taken for none, if an arena has all the dead nodes to keep. */
const mayGrow = ({ memory, work }: Cell): boolean =>
  memory !== undefined && memory.grows === undefined && !!work?.liveBytes && (work.turnover ?? 1) >= CHURN;

const INLINE = { share: "none", reclaim: "drop", reclaimsCycles: true, nodes: "inline" } as const;

/** @param standingFor The language that it is to stand for, if that is not its own. */
function candidateOf(results: Results, cells: readonly Cell[], standingFor?: Language): Candidate {
  const [{ strategy: name, lane }] = cells;
  const info = results.strategies.find((each) => each.name === name) ?? { name, summary: "" };
  const isOurs = isBuiltIn(results, info, lane);
  const isStandIn =
    isOurs &&
    !standingFor &&
    info.capabilities?.nodes !== "inline" &&
    cells.every(({ form }) => VALUES.forms.test(form));
  const capabilities = isStandIn ? INLINE : info.capabilities;
  const native = isOurs ? nativeTypeOf(standingFor ?? lane, isStandIn ? VALUES.name : measuredName(info)) : undefined;
  const observed = standingFor || isStandIn ? [] : results.mistakes.filter(({ strategy }) => strategy === name);
  // An earlier release did not try every mistake that is known today.
  const untried =
    native && outcomesOf(native).filter((known) => !observed.some(({ mistake }) => mistake === known.mistake));
  const outcomes = observed.length > 0 ? [...observed, ...(untried ?? [])] : untried;
  const condition = conditionOf(capabilities, cells);
  const excused = condition ? BREAKS[condition] : [];
  const priced = hazardsOf(
    (outcomes ?? []).filter(({ mistake }) => !excused.includes(mistake)),
    cells,
    capabilities,
  );
  const isBroken = results.stress?.checks.some(({ strategy, passed }) => strategy === name && !passed);
  const form = cells.map((cell) => cell.form.replace(/^replaced by /, "")).find((each) => each !== "direct");
  const hazards = outcomes && hazardsOf(outcomes, cells, capabilities);
  return {
    name,
    counterpart: counterpartOf(cells[0]),
    cells,
    bytes: most(cells.map((cell) => bloatedFootprint(cell) ?? cell.memory?.peakBytes)),
    isEstimate: cells.some(({ memory }) => memory?.estimate),
    pauseMs: most(cells.map(({ pauses }) => pauses?.longestMs)),
    type: standingFor || isStandIn ? native?.type : (info.type ?? native?.type),
    noFasterThan: standingFor && native?.noFasterThan,
    // On one thread, one that can share has the form that the work calls for.
    form: (lane ?? standingFor) && (capabilities?.share !== "alias" || cells[0].threads) ? form : undefined,
    hazards,
    rankedHazards: hazards,
    handicap: 1 + sum(priced.map(priceOf)),
    priced,
    overflowsWhenDeep:
      (outcomes ?? []).some(crashesWhenDeep) ||
      (!isStandIn && results.cells.some(({ strategy, status }) => strategy === name && status === "stack-overflow")),
    needsLoop: (outcomes ?? []).some(({ needsLoop }) => needsLoop),
    capabilities,
    isStandIn,
    condition,
    fault:
      (standingFor && foreignFault(standingFor, native, cells)) ??
      cells.map(faultOf).find(Boolean) ??
      (condition === "dies-together" && cells.some(mayGrow) ? MAY_GROW : undefined) ??
      (isBroken ? BROKEN_CONTRACT : undefined),
  };
}

/** A page asks for the same pairs under every language, preference, baseline and filter. */
const knownRatios = new WeakMap<Cell["samples"], Map<Cell["samples"], Estimate | undefined>>();

function ratioOfCells(one: Cell, other: Cell, peers: () => readonly Cell[]): Estimate | undefined {
  const known = knownRatios.get(one.samples) ?? new Map();
  knownRatios.set(one.samples, known);
  if (!known.has(other.samples)) known.set(other.samples, one.time && other.time && ratioBetween(one, other, peers()));
  return known.get(other.samples);
}

function peersIn({ hiddenCells = [] }: Shown, comparison: Comparison): Cell[] {
  const hidden = hiddenCells.filter(isAt(placeOf(comparison)));
  return [...comparison.cells, ...hidden.filter(({ lane }) => lane === comparison.lane.name)];
}

/** The times of a quick run are indicative, and so decide nothing. */
export const hasTimes = ({ settings }: Results): boolean => !settings.quick && settings.timing !== false;

function newField(results: Results, comparisons: readonly Comparison[], standingFor?: Language): Field {
  const each = comparisons[0].cells.flatMap(({ strategy: name }) => {
    const cells = comparisons.flatMap((comparison) => comparison.cells.filter(({ strategy }) => strategy === name));
    return cells.length < comparisons.length ? [] : [candidateOf(results, cells, standingFor)];
  });
  const all = withUnknownAsWorst(withoutSameCode(each));
  const timed = comparisons.map(({ cells }) => cells.find(({ time }) => time) ?? cells[0]);
  const ratio: Field["ratio"] = (one, other) => {
    if (!hasTimes(results)) return undefined;
    const ratios = comparisons.map((comparison, index) =>
      ratioOfCells(one.cells[index], other.cells[index], () => peersIn(results, comparison)),
    );
    if (!ratios.every((each): each is Estimate => !!each && each.confidence >= CONFIDENCE)) return undefined;
    if (ratios.length === 1) return ratios[0];
    const meanOf = (end: "ratio" | "low" | "high"): number => geometricMean(ratios.map((each) => each[end]));
    return { ratio: meanOf("ratio"), low: meanOf("low"), high: meanOf("high"), confidence: CONFIDENCE };
  };
  const eligible = all.filter(({ fault }) => !fault);
  return {
    all,
    eligible,
    thresholds: { noise: timed[0].noise, luck: geometricMean(timed.map((cell) => 1 + thresholdOf(cell))) - 1 },
    isTimed: eligible.every((one) => ratio(one, eligible[0])),
    ratio,
  };
}

/** A page asks for each field under every preference, and for most under every language. */
const knownFields = new WeakMap<Results, Map<string, Field>>();

export function fieldOf(results: Results, comparisons: readonly Comparison[], standingFor?: Language): Field {
  const known = knownFields.get(results) ?? new Map<string, Field>();
  knownFields.set(results, known);
  const key = JSON.stringify([standingFor, comparisons.map((each) => [placeOf(each), each.lane.name])]);
  const field = known.get(key) ?? newField(results, comparisons, standingFor);
  known.set(key, field);
  return field;
}

export const knowSafety = (some: readonly Candidate[]): boolean => some.some(({ hazards }) => hazards);
