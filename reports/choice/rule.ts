import { type Candidate, type Gap, survivals } from "./candidates.js";

export const PREFERENCES = ["speed", "memory", "pauses", "safety"] as const;
export type Preference = (typeof PREFERENCES)[number];

export type Gaps = (one: Candidate, other: Candidate) => Gap | undefined;
/** Keeps the best of a field by one measure, or all of it if that was not measured. */
type Sieve = (field: readonly Candidate[], gap: Gaps) => readonly Candidate[];

/** Up to this much slower than the fastest is close to it. */
const CLOSE = 1.1;
/** Peaks are exact, but a difference of a work stack or two is no reason to choose. */
export const SAME_PEAK = 1.02;
/** Pauses have no intervals, so only a wide gap counts. */
export const SAME_PAUSE = 2;
/** Code that runs once an iteration, and so is never compiled, can take this long, so shorter pauses are not ranked. */
export const SHORTEST_PAUSE_MS = 0.05;

const within =
  (factor: number): Sieve =>
  (field, gap) => {
    const isBeaten = (one: Candidate): boolean =>
      field.some((other) => {
        const found = other === one ? undefined : gap(one, other);
        return found?.lead === -1 && found.ratio > factor;
      });
    const kept = field.filter((one) => !isBeaten(one));
    return kept.length > 0 ? kept : field;
  };

const lowest =
  (measure: (one: Candidate) => number | undefined, levelWith: (best: number) => number): Sieve =>
  (field) => {
    const measured = field.filter((one) => measure(one) !== undefined);
    const best = Math.min(...measured.map((one) => measure(one) as number));
    return measured.length > 0 ? measured.filter((one) => (measure(one) as number) <= levelWith(best)) : field;
  };

export const knowSafety = (field: readonly Candidate[]): boolean => field.every(({ mistakes }) => mistakes.length > 0);

const close = within(CLOSE);
const fastest = within(1);
const leanTo = (factor: number): Sieve =>
  lowest(
    ({ bytes, isEstimate }) => (isEstimate ? undefined : bytes),
    (best) => best * factor,
  );
const leanest = leanTo(SAME_PEAK);
const smoothest = lowest(
  ({ pauseMs }) => pauseMs,
  (best) => Math.max(best * SAME_PAUSE, SHORTEST_PAUSE_MS),
);
const safest: Sieve = (field, gap) =>
  knowSafety(field)
    ? lowest(
        (one) => -survivals(one),
        (best) => best,
      )(field, gap)
    : field;

const RULES: Record<Preference | "default", { readonly sieves: readonly Sieve[]; readonly text: string }> = {
  default: {
    sieves: [close, safest, fastest, leanest],
    text: "the safest of those within 10% of the fastest, then the fastest, then the leanest",
  },
  speed: { sieves: [fastest, safest, leanest], text: "the fastest, then the safest, then the leanest" },
  memory: {
    sieves: [leanest, close, safest, fastest],
    text: "the leanest, to 2% and by exact figures only, then the safest of those within 10% of the fastest",
  },
  pauses: {
    sieves: [smoothest, close, safest, fastest, leanest],
    text: "the shortest longest pause, to a factor of 2 or below 50 µs, then the safest of those within 10% of the fastest",
  },
  safety: { sieves: [safest, fastest, leanest], text: "the safest, then the fastest, then the leanest" },
};

/** Whether all of a field had sets enough for a verdict. */
export const isTimed = (field: readonly Candidate[], gap: Gaps): boolean =>
  field.slice(1).every((one) => gap(one, field[0]));

/** Without times to trust, exact memory takes their place. */
const STAND_INS = new Map([
  [close, leanTo(CLOSE)],
  [fastest, leanest],
]);

/** Those that the rule cannot tell apart, in the order of the run. */
export function best(field: readonly Candidate[], gap: Gaps, preference: Preference | undefined): readonly Candidate[] {
  const { sieves: usual } = RULES[preference ?? "default"];
  const sieves = isTimed(field, gap) ? usual : usual.map((sieve) => STAND_INS.get(sieve) ?? sieve);
  return sieves.reduce((left, sieve) => sieve(left, gap), field);
}

export function ruleText(preference: Preference | undefined): string {
  return (
    `The rule: of the strategies that do not leak, fail or blow up, ${RULES[preference ?? "default"].text}. ` +
    "Safest means surviving the most mistakes. A lead within noise or the luck of code generation decides nothing."
  );
}
