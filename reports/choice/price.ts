import { thresholdOf, verdictOf } from "../statistics/verdict.js";
import { formatRatio } from "../text/units.js";
import { type Candidate, type Field, isTimed } from "./candidates.js";
import { leanest, ranked, SAME_PEAK } from "./rule.js";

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

/** V8's estimates of less than this are mostly its own comings and goings. */
const LEAST_ESTIMATE = 2 ** 16;

function timeCost(one: Candidate, other: Candidate | undefined, field: Field): Cost | null {
  const found = other && isTimed(field) && field.ratio(one, other);
  if (!found) return null;
  if (Math.max(found.ratio, 1 / found.ratio) <= 1 + thresholdOf(field.thresholds))
    return { factor: 1, against: other.name };
  // An interval that is too wide for a verdict must not hide a large difference.
  return {
    factor: found.ratio,
    against: other.name,
    estimate: verdictOf(found, field.thresholds) === "unresolved" || undefined,
  };
}

function memoryCost(one: Candidate, other: Candidate | undefined): Cost | null {
  if (one.bytes === undefined || !other?.bytes) return null;
  if ([one, other].some(({ isEstimate, bytes = 0 }) => isEstimate && bytes < LEAST_ESTIMATE)) return null;
  const factor = one.bytes / other.bytes;
  const isLevel = Math.max(factor, 1 / factor) <= SAME_PEAK;
  return {
    factor: isLevel ? 1 : factor,
    against: other.name,
    estimate: one.isEstimate || other.isEstimate || undefined,
  };
}

export function priceAgainst(one: Candidate, other: Candidate, field: Field): Price {
  return { time: timeCost(one, other, field), memory: memoryCost(one, other) };
}

/** What a choice gives up: its time against the fastest, and its memory against the leanest. */
export function priceOf(chosen: Candidate, field: Field): Price {
  const [quickest] = ranked(field);
  const [smallest] = leanest(field.eligible, field).toSorted((a, b) => (a.bytes ?? 0) - (b.bytes ?? 0));
  return { time: timeCost(chosen, quickest, field), memory: memoryCost(chosen, smallest) };
}

/** "1.20–1.45×", or nothing if all are level. */
function rangeText(costs: readonly Cost[]): string | undefined {
  const factors = costs.map(({ factor }) => factor);
  const [least, most] = [Math.min(...factors), Math.max(...factors)].map(formatRatio);
  if (factors.every((factor) => factor === 1)) return undefined;
  const about = costs.some(({ estimate }) => estimate) ? "about " : "";
  if (Math.min(...factors) === 1) return `up to ${about}${most}×`;
  return `${about}${least === most ? most : `${least}–${most}`}×`;
}

const costsOf = (prices: readonly Price[], what: keyof Price): Cost[] => prices.flatMap((price) => price[what] ?? []);

/** What one or several choices give up, in a sentence or two. */
export function priceText(prices: readonly Price[]): string {
  const [time, memory] = (["time", "memory"] as const).map((what) => {
    const costs = costsOf(prices, what);
    const rivals = [...new Set(costs.flatMap(({ factor, against }) => (factor === 1 ? [] : against)))];
    const rival = rivals.length > 1 ? { time: "the fastest", memory: "the leanest" }[what] : rivals[0];
    return { isKnown: costs.length > 0, cost: rivals.length > 0 && `${rangeText(costs)} the ${what} of ${rival}` };
  });
  const unbeaten = [time.isKnown && !time.cost && "is faster", memory.isKnown && !memory.cost && "takes less memory"];
  const [level, costs] = [unbeaten, [time.cost, memory.cost]].map((clauses) => clauses.filter(Boolean));
  const sentences = [
    level.length > 0 && `None ${level.join(" or ")}.`,
    costs.length > 0 && `It takes ${costs.join(", and ")}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** What one or several alternatives cost beside the choice, as in ", for 1.40× the time and the same memory". */
export function extraText(prices: readonly Price[]): string {
  const clauses = (["time", "memory"] as const).flatMap((what) => {
    const costs = costsOf(prices, what);
    const range = rangeText(costs);
    return costs.length === 0 ? [] : range ? `${range} the ${what}` : `the same ${what}`;
  });
  return clauses.length > 0 ? `, for ${clauses.join(" and ")}` : "";
}
