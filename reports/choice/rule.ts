import { geometricMean } from "../statistics/averages.js";
import type { Estimate } from "../statistics/interval.js";
import { scaled, verdictOf } from "../statistics/verdict.js";
import type { Candidate } from "./candidate.js";
import { type Field, knowSafety } from "./candidates.js";
import { HARM_PRICES } from "./hazards.js";
import type { Language } from "./languages.js";

export const PREFERENCES = ["speed", "memory", "pauses", "safety"] as const;
export type Preference = (typeof PREFERENCES)[number];

export interface Question {
  readonly prefer?: Preference;
  readonly language?: Language;
}

/** Keeps the best of those that are left by one measure, or all of them if that was not measured. */
type Sieve = (left: readonly Candidate[], field: Field) => readonly Candidate[];

/** Peaks are exact, but a difference of a work stack or two is no reason to choose. */
export const SAME_PEAK = 1.02;
/** Pauses have no intervals, so only a wide gap counts. */
export const SAME_PAUSE = 2;
/** Code that runs once an iteration, and so is never compiled, can take this long, so shorter pauses are not ranked. */
export const SHORTEST_PAUSE_MS = 0.05;

const lowest =
  (measure: (one: Candidate) => number | undefined, levelWith = (best: number): number => best): Sieve =>
  (left) => {
    const measured = left.filter((one) => measure(one) !== undefined);
    const best = Math.min(...measured.map((one) => measure(one) as number));
    return measured.length > 0 ? measured.filter((one) => (measure(one) as number) <= levelWith(best)) : left;
  };

type Surcharge = (one: Candidate) => number;

const free: Surcharge = () => 1;
const priceOfHazards: Surcharge = ({ handicap }) => handicap;

const leanestAt = (price: Surcharge): Sieve =>
  lowest(
    (one) => (one.isEstimate || one.bytes === undefined ? undefined : one.bytes * price(one)),
    (best) => best * SAME_PEAK,
  );

/** The time of one against that of the other, each multiplied by its price. */
export function pricedRatio(
  one: Candidate,
  other: Candidate,
  field: Field,
  price = knowSafety([one, other]) ? priceOfHazards : free,
): Estimate | undefined {
  const ratio = field.ratio(one, other);
  return ratio && scaled(ratio, price(one) / price(other));
}

/** Keeps those that no other is faster than. Without times to trust, exact memory takes their place. */
const fastestAt =
  (price: Surcharge): Sieve =>
  (left, field) => {
    if (!field.isTimed) return leanestAt(price)(left, field);
    const isSlower = (one: Candidate, other: Candidate): boolean => {
      const ratio = pricedRatio(one, other, field, price);
      return !!ratio && verdictOf(ratio, field.thresholds) === "slower";
    };
    const kept = left.filter((one) => !left.some((other) => isSlower(one, other)));
    return kept.length > 0 ? kept : left;
  };

export const fastest: Sieve = fastestAt(free);
export const leanest: Sieve = leanestAt(free);
const bestValue: Sieve = (left, field) => fastestAt(knowSafety(left) ? priceOfHazards : free)(left, field);
const smoothest = lowest(
  ({ pauseMs }) => pauseMs,
  (best) => Math.max(best * SAME_PAUSE, SHORTEST_PAUSE_MS),
);
const leastCorruption = lowest(({ rankedHazards }) => rankedHazards?.filter(({ harm }) => harm === "corrupt").length);
const fewestHazards = lowest(({ rankedHazards }) => rankedHazards?.length);
const safest: Sieve = (left, field) => (knowSafety(left) ? fewestHazards(leastCorruption(left, field), field) : left);
const survivesDepth = lowest(({ overflowsWhenDeep }) => Number(overflowsWhenDeep));

/** A resource that is released a little late here may be released far later in a program with a larger heap. */
const promptest = lowest(({ cells }) =>
  Number(cells.some(({ resources }) => resources && resources.mostOpen > (resources.needed ?? resources.mostOpen))),
);

const sifted = (sieves: readonly Sieve[], among: readonly Candidate[], field: Field): readonly Candidate[] =>
  sieves.reduce((left, sieve) => sieve(left, field), among);

const BALANCE = [bestValue, safest, fastest, leanest];

/** An arena's mistakes are priced low only on its condition, so it must gain time to be worth more memory. */
const withoutIdleArenas: Sieve = (left, field) => {
  const others = left.filter(({ condition }) => condition !== "dies-together");
  const [rival] = sifted(BALANCE, others, field);
  const isIdle = (arena: Candidate): boolean =>
    fastest([arena, rival], field).includes(rival) && !leanest([arena, rival], field).includes(arena);
  return left.filter((one) => !rival || others.includes(one) || !isIdle(one));
};

const RULES: Record<Preference | "default", { readonly sieves: readonly Sieve[]; readonly text: string }> = {
  default: {
    sieves: [promptest, withoutIdleArenas, ...BALANCE],
    text: `take the fastest, after adding ${100 * HARM_PRICES.corrupt}% of its time for each family of mistakes that would corrupt memory, and ${100 * HARM_PRICES.leak}% for each that would leak, crash or read the wrong node. An arena that needs more memory must also save time`,
  },
  speed: {
    sieves: [promptest, fastest, safest, leanest],
    text: "take the fastest, and the safest of those that are level",
  },
  memory: {
    sieves: [promptest, leanest, bestValue, safest, fastest],
    text: "take the one with the least memory by exact figures, and let time and safety decide within 2%",
  },
  pauses: {
    sieves: [smoothest, promptest, withoutIdleArenas, ...BALANCE],
    text: "take the one whose longest pause is the shortest, and let time and safety decide within twice that, or below 50 µs",
  },
  safety: {
    sieves: [promptest, safest, fastest, leanest],
    text: "take the one that the fewest families of mistakes corrupt, then that the fewest make leak or crash, and then the fastest",
  },
};

/** Those that the rule cannot tell apart, in the order of the run. */
export function best(among: readonly Candidate[], field: Field, preference?: Preference): readonly Candidate[] {
  return sifted([survivesDepth, ...RULES[preference ?? "default"].sieves], among, field);
}

/** What a sieve goes by. */
export type Merit = "depth" | "promptness" | "pauses" | "memory" | "safety" | "time";
const MERITS = new Map<Sieve, Merit>([
  [survivesDepth, "depth"],
  [promptest, "promptness"],
  [smoothest, "pauses"],
  [leanest, "memory"],
  [withoutIdleArenas, "memory"],
  [bestValue, "safety"],
  [safest, "safety"],
  [fastest, "time"],
]);

/** The merit for which the rule leaves one of the eligible behind, if it does. */
export function lostOn(loser: Candidate, field: Field, preference?: Preference): Merit | undefined {
  let left = field.eligible;
  for (const sieve of [survivesDepth, ...RULES[preference ?? "default"].sieves]) {
    left = sieve(left, field);
    if (!left.includes(loser)) return MERITS.get(sieve);
  }
  return undefined;
}

/** Those that the rule might choose in another run: if their times were at the better end of their intervals. */
export function mightBeBest(among: readonly Candidate[], field: Field, preference?: Preference): Candidate[] {
  return among.filter((favoured) => {
    const ratio: Field["ratio"] = (one, other) => {
      const found = field.ratio(one, other);
      if (!found || (one !== favoured && other !== favoured)) return found;
      return scaled(found, (one === favoured ? found.low : found.high) / found.ratio);
    };
    return best(among, { ...field, ratio }, preference).includes(favoured);
  });
}

/** The fastest first, or the leanest if the times say nothing. */
export function ranked(field: Field): Candidate[] {
  const byTime = field.isTimed;
  const merit = ({ cells, bytes, isEstimate }: Candidate): number =>
    byTime
      ? geometricMean(cells.map(({ time }) => time?.ratio ?? 1))
      : ((isEstimate ? undefined : bytes) ?? Number.MAX_VALUE);
  return field.eligible.toSorted((a, b) => merit(a) - merit(b));
}

export function ruleText(preference: Preference | undefined): string {
  return (
    "The rule: leave out what fails, leaks, grows, or holds far more resources or memory than the work needs. " +
    `Of the rest, prefer those that survive a long chain${preference === "pauses" ? "" : " and release resources on time"}. ` +
    `Then ${RULES[preference ?? "default"].text}.`
  );
}
