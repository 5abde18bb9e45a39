import { type Comparison, isOutOfLane, isWorkloadAtFault, mainComparisons } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Results } from "../results/schema.js";
import { geometricMean } from "../statistics/averages.js";
import { formatList } from "../text/units.js";
import { type Candidate, candidatesOf, gapBetween } from "./candidates.js";
import { reasonText, watchText } from "./reasons.js";
import { best, type Gaps, isTimed, knowSafety, type Preference, ruleText } from "./rule.js";

export interface Choice {
  readonly workload: string;
  /** Null where none can be chosen. */
  readonly strategy: string | null;
  readonly reason: string;
  readonly watch: string;
  /** Those that the rule ranks alike. The choice is the first of them in the run. */
  readonly tied: readonly string[];
  /** What the same rule chooses in each further lane. `agrees` is null where that lacks the chosen strategy. */
  readonly lanes: readonly {
    readonly lane: string;
    readonly strategy: string | null;
    readonly agrees: boolean | null;
  }[];
}

export interface Choices {
  readonly prefer: Preference | null;
  readonly rule: string;
  readonly choices: readonly Choice[];
  /** With an input: one answer over all the workloads that ran on it. Its `workload` is the file. */
  readonly input?: Choice;
}

/** The times of a quick run are indicative, and so decide nothing. */
const hasTimes = ({ settings }: Results): boolean => !settings.quick && settings.timing !== false;

export function gapsIn(results: Results, comparisons: readonly Comparison[]): Gaps {
  const known = new Map<string, ReturnType<Gaps>>();
  return (one, other) => {
    const key = JSON.stringify([one.name, other.name]);
    if (!known.has(key)) known.set(key, hasTimes(results) ? gapBetween(one, other, comparisons) : undefined);
    return known.get(key);
  };
}

export const isSound = ({ fault }: Candidate): boolean => !fault;
const isTwinOf =
  (one: Candidate) =>
  (other: Candidate): boolean =>
    counterpartOf(one.cells[0]) === counterpartOf(other.cells[0]);

/** The fastest first, or the leanest if the times say nothing. */
export function byMerit(field: readonly Candidate[], gap: Gaps): Candidate[] {
  const byTime = isTimed(field, gap);
  const merit = ({ cells, bytes, isEstimate }: Candidate): number =>
    byTime
      ? geometricMean(cells.map(({ time }) => time?.ratio ?? 1))
      : ((isEstimate ? undefined : bytes) ?? Number.MAX_VALUE);
  return field.toSorted((a, b) => merit(a) - merit(b));
}

/** @param lanes For each lane, the comparisons that the choice is for. The first lane makes it. */
function choiceOf(
  results: Results,
  workload: string,
  lanes: readonly (readonly Comparison[])[],
  preference?: Preference,
): Choice {
  const [own, ...others] = lanes;
  const all = candidatesOf(results, own);
  const none = { workload, strategy: null, tied: [], lanes: [] };
  if (own.some(isWorkloadAtFault)) return { ...none, reason: "The workload is at fault.", watch: "" };
  const [sound, gap] = [all.filter(isSound), gapsIn(results, own)];
  const level = best(sound, gap, preference);
  const elsewhere = others.map((comparisons) => {
    const theirs = candidatesOf(results, comparisons, true);
    const shared = theirs.filter((one) => all.some(isTwinOf(one)));
    const field = (shared.length > 0 ? shared : theirs).filter(isSound);
    const leaders = best(field, gapsIn(results, comparisons), preference);
    return { lane: comparisons[0].lane.title, theirs, leaders };
  });
  const chosen = level.find((one) => elsewhere.every(({ leaders }) => leaders.some(isTwinOf(one)))) ?? level[0];
  if (!chosen)
    return { ...none, reason: "Every strategy leaks, fails or blows up here.", watch: watchText(undefined, all) };

  const rival = byMerit(sound, gap).find((one) => one !== chosen);
  const alone =
    all.length > 1 ? "The only one that does not leak, fail or blow up here." : "The only strategy that was measured.";
  return {
    workload,
    strategy: chosen.name,
    reason: rival ? reasonText(chosen, rival, gap(chosen, rival), preference === "pauses") : alone,
    watch: watchText(chosen, all),
    tied: level.filter((one) => one !== chosen).map(({ name }) => name),
    lanes: elsewhere.map(({ lane, theirs, leaders }) => ({
      lane,
      strategy: (leaders.find(isTwinOf(chosen)) ?? leaders[0])?.name ?? null,
      agrees: theirs.some(isTwinOf(chosen)) ? leaders.some(isTwinOf(chosen)) : null,
    })),
  };
}

/** The comparisons of these workloads, by lane. A lane must have them all. */
function byLane(comparisons: readonly Comparison[], workloads: readonly string[]): Comparison[][] {
  const own = comparisons.filter(({ workload }) => workloads.includes(workload.name));
  return [...new Set(own.map(({ lane }) => lane.name))]
    .map((name) => own.filter(({ lane }) => lane.name === name))
    .filter(({ length }) => length === workloads.length);
}

function caveatsOf(results: Results, comparisons: readonly Comparison[], preference?: Preference): string[] {
  const first = comparisons.slice(0, 1).flatMap((each) => candidatesOf(results, [each]));
  const untimed = comparisons
    .filter(
      (each) => !hasTimes(results) || !isTimed(candidatesOf(results, [each]).filter(isSound), gapsIn(results, [each])),
    )
    .map(({ workload }) => workload.name);
  const hasPauses = comparisons.some(({ cells }) => cells.some(({ pauses }) => pauses));
  return [
    untimed.length === 0
      ? ""
      : `${untimed.length < comparisons.length ? `On ${formatList([...new Set(untimed)], 3)}, this` : "This"} run has no times to trust, so it chooses only by what it measured exactly, with memory in place of time.`,
    knowSafety(first.filter(isSound)) ? "" : "The mistakes were not run on every strategy, so safety may play no part.",
    preference === "pauses" && !hasPauses ? "No pauses were measured." : "",
  ].filter(Boolean);
}

/** One strategy for each workload, from the results alone. */
export function choose(results: Results, preference?: Preference): Choices {
  const { input } = results.settings;
  const isFinished = ({ workload, size }: Comparison): boolean =>
    !results.pending.some((place) => place.workload === workload.name && place.size === size);
  const comparisons = mainComparisons(results).filter((each) => !isOutOfLane(each) && isFinished(each));
  const namesOf = (some: readonly Comparison[]): string[] => [...new Set(some.map(({ workload }) => workload.name))];
  const onInput = namesOf(comparisons.filter(({ size }) => size === input?.nodes));
  const inputLanes = byLane(comparisons, onInput);
  return {
    prefer: preference ?? null,
    rule: [ruleText(preference), ...caveatsOf(results, comparisons, preference)].join(" "),
    input:
      input && inputLanes.length > 0
        ? choiceOf(results, input.file.replace(/^\.\//, ""), inputLanes, preference)
        : undefined,
    choices: namesOf(comparisons).map((name) => choiceOf(results, name, byLane(comparisons, [name]), preference)),
  };
}
