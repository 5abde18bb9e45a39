import { leaks } from "../results/comparisons.js";
import type { Cell, Results } from "../results/schema.js";
import type { Estimate } from "../statistics/interval.js";
import { isRough, thresholdOf, verdictOf } from "../statistics/verdict.js";
import type { Candidate, Condition } from "./candidate.js";
import type { Field } from "./candidates.js";
import { type Fault, faultOf } from "./faults.js";
import { type Hazard, severity } from "./hazards.js";
import { best, fastest, leanest, lostOn, mightBeBest, type Preference, ranked, SAME_PEAK } from "./rule.js";

// The choice as data. words.ts says it.

/** A factor against another strategy. It is 1 where the two are level. */
export interface Cost {
  readonly factor: number;
  readonly against: string;
  readonly estimate?: boolean;
}

/** Either is null where it was not measured. */
export interface Price {
  readonly time: Cost | null;
  readonly memory: Cost | null;
}

/** What a strategy that is chosen for its figures can claim against every other of its lane. */
export interface Standing {
  /** Those that are ruled out, and faster. */
  readonly faster: readonly Fault[];
  /** `surely` unless another was measured as faster, by too wide an interval for a verdict. */
  readonly isFastest?: "surely" | "perhaps";
  readonly isLeanest: boolean;
  /** In a run without times: whether no strategy that is left has a lower exact peak. */
  readonly isLeanestLeft?: boolean;
}

export type Because =
  | { readonly why: "alone" }
  | { readonly why: "left"; readonly faults: readonly Fault[] }
  | ({ readonly why: "figures" } & Standing)
  | { readonly why: "safety"; readonly rival: string; readonly spared: Hazard }
  | { readonly why: "depth" | "promptness" | "pauses" | "memory"; readonly rival: string };

export interface Decision {
  readonly chosen: Candidate;
  readonly field: Field;
  /** Those that the rule cannot tell from it, or that another run might choose. */
  readonly tied: readonly Candidate[];
  readonly because: Because;
  /** Whether it releases resources as soon as they are unused, and some strategy does not. */
  readonly isPrompt: boolean;
  /** What it does wrong on another workload of the run. */
  readonly elsewhere?: { readonly workload: string; readonly fault: Fault };
  readonly condition?: Condition | "freed-singly";
  readonly otherwise?: Candidate;
  /**
   * The choice for a program that cannot keep the condition, where that gets a line of its own: after plain values, and
   * after an arena on an input, which says nothing of lifetimes. It is null if there is none.
   */
  readonly next?: Decision | null;
}

/** V8's estimates of less than this are mostly its own comings and goings. */
const LEAST_ESTIMATE = 2 ** 16;

function timeCost(one: Candidate, other: Candidate | undefined, field: Field): Cost | null {
  const found = other && field.isTimed && field.ratio(one, other);
  if (!found) return null;
  // An interval that is too wide for a verdict must not hide a large difference.
  const isOpen =
    verdictOf(found, field.thresholds) === "unresolved" &&
    Math.max(found.ratio, 1 / found.ratio) > 1 + thresholdOf(field.thresholds);
  return {
    factor: found.ratio,
    against: other.name,
    estimate: isOpen || isRough(found) || undefined,
  };
}

function memoryCost(one: Candidate, other: Candidate | undefined): Cost | null {
  if (one.bytes === undefined || !other?.bytes) return null;
  if ([one, other].some(({ isEstimate, bytes = 0 }) => isEstimate && bytes < LEAST_ESTIMATE)) return null;
  return {
    factor: one.bytes / other.bytes,
    against: other.name,
    estimate: one.isEstimate || other.isEstimate || undefined,
  };
}

export function costAgainst(one: Candidate, other: Candidate, field: Field): Price {
  return { time: timeCost(one, other, field), memory: memoryCost(one, other) };
}

/** A strategy's time against the fastest, and its memory against the leanest, of those that are not ruled out. */
export function costOf(one: Candidate, field: Field): Price {
  const [smallest] = leanest(field.eligible, field).toSorted((a, b) => (a.bytes ?? 0) - (b.bytes ?? 0));
  return { time: timeCost(one, ranked(field)[0], field), memory: memoryCost(one, smallest) };
}

/** The same with 1 for a difference that counts for nothing. */
export function levelled({ time, memory }: Price, { thresholds }: Field): Price {
  const within = (cost: Cost | null, level: number): Cost | null =>
    cost && Math.max(cost.factor, 1 / cost.factor) <= level ? { ...cost, factor: 1 } : cost;
  return { time: within(time, 1 + thresholdOf(thresholds)), memory: within(memory, SAME_PEAK) };
}

function standingOf(chosen: Candidate, field: Field): Standing {
  const others = field.all.filter((one) => one !== chosen);
  const isLeanest =
    !chosen.isEstimate &&
    others.every(({ bytes = Number.POSITIVE_INFINITY }) => (chosen.bytes ?? Number.NaN) <= SAME_PEAK * bytes);
  const isLeanestLeft = !chosen.isEstimate && !!chosen.bytes && leanest(field.eligible, field).includes(chosen);
  if (!field.isTimed) return { faster: [], isLeanest, isLeanestLeft };
  const ahead = others.filter((one) => (field.ratio(chosen, one)?.ratio ?? 1) > 1 + thresholdOf(field.thresholds));
  const faster = ahead.filter((one) => verdictOf(field.ratio(chosen, one) as Estimate, field.thresholds) === "slower");
  if (faster.some(({ fault }) => !fault)) return { faster: [], isLeanest };
  const isFastest = faster.length > 0 ? undefined : ahead.length > 0 ? "perhaps" : "surely";
  return { faster: faster.flatMap(({ fault }) => fault ?? []), isFastest, isLeanest };
}

/** Why the rule took it in place of the fastest, or in a run without times, the leanest. */
function becauseOf(chosen: Candidate, field: Field, prefer?: Preference): Because {
  const asked = field.all.filter(({ fault }) => !fault?.isAside);
  if (asked.length === 1) return { why: "alone" };
  if (field.eligible.length === 1) return { why: "left", faults: asked.flatMap(({ fault }) => fault ?? []) };
  const standing = standingOf(chosen, field);
  const leaders = fastest(field.eligible, field);
  if (leaders.includes(chosen)) return { why: "figures", ...standing };
  const [rival] = ranked(field).filter((one) => leaders.includes(one));
  const merit = lostOn(rival, field, prefer);
  const isSpared = ({ family, harm }: Hazard): boolean =>
    !chosen.hazards?.some((own) => own.family === family && severity(own.harm) >= severity(harm));
  const spared = chosen.hazards && rival.hazards?.find(isSpared);
  if (merit === "safety" && spared) return { why: "safety", rival: rival.name, spared };
  if (merit === "memory" && standing.isLeanest) return { why: "figures", ...standing };
  return merit && merit !== "safety" && merit !== "time"
    ? { why: merit, rival: rival.name }
    : { why: "figures", ...standing };
}

/** The condition of a choice, and the best of those that do not depend on it. */
function alternativeTo(
  chosen: Candidate,
  field: Field,
  isOnInput: boolean,
  prefer?: Preference,
): Pick<Decision, "condition" | "otherwise"> {
  const bestOf = (among: readonly Candidate[]): Candidate | undefined => best(among, field, prefer)[0];
  const { condition } = chosen;
  if (condition) {
    const isFree = (one: Candidate): boolean => one.condition !== condition && one.condition !== "dies-together";
    // A program that keeps running needs an answer, even one that holds too much here.
    const works = ({ cells, fault }: Candidate): boolean =>
      cells.every((cell) => cell.status === "ok" && !leaks(cell) && faultOf(cell)?.brief === fault?.brief);
    const working = condition === "dies-together" ? field.all.filter(works) : [];
    return { condition, otherwise: bestOf(field.eligible.filter(isFree)) ?? bestOf(working.filter(isFree)) };
  }
  // An input says nothing about lifetimes, so it gets an answer for either case.
  const otherwise = isOnInput && bestOf(field.eligible.filter((one) => one.condition === "dies-together"));
  return otherwise ? { condition: "freed-singly", otherwise } : {};
}

/** @param breaksTie Prefers some of those that the rule cannot tell apart. */
export function decide(
  results: Results,
  field: Field,
  isOnInput: boolean,
  prefer: Preference | undefined,
  breaksTie: (one: Candidate) => boolean,
): Decision | undefined {
  const level = best(field.eligible, field, prefer);
  const chosen = level.find(breaksTie) ?? level[0];
  if (!chosen) return undefined;
  const mightWin = mightBeBest(field.eligible, field, prefer);
  const { condition } = chosen;
  // Indexes into an array are no way to free single nodes either.
  const isFree = (one: Candidate): boolean => one.condition !== condition && one.condition !== "no-pointers";
  const rest = { ...field, all: field.all.filter(isFree), eligible: field.eligible.filter(isFree) };
  const hasNext = condition === "no-pointers" || (condition === "dies-together" && isOnInput);
  const next = hasNext ? (decide(results, rest, isOnInput, prefer, breaksTie) ?? null) : undefined;
  const own = chosen.isStandIn ? [] : results.cells.filter(({ strategy }) => strategy === chosen.name);
  const faulty = own.find((cell) => cell.status === "ok" && faultOf(cell));
  const isLate = ({ resources }: Cell): boolean =>
    !!resources && resources.mostOpen > (resources.needed ?? Number.POSITIVE_INFINITY);
  return {
    chosen,
    field,
    tied: ranked(field).filter((one) => one !== chosen && (level.includes(one) || mightWin.includes(one))),
    because: becauseOf(chosen, field, prefer),
    isPrompt:
      chosen.cells.every((cell) => cell.resources?.needed !== undefined && !isLate(cell)) &&
      field.all.some(({ cells }) => cells.some(isLate)),
    elsewhere: faulty && { workload: faulty.workload, fault: faultOf(faulty) as Fault },
    next,
    ...(condition === "no-pointers"
      ? { condition, otherwise: next?.chosen }
      : alternativeTo(chosen, field, isOnInput, prefer)),
  };
}
