import {
  CHURN,
  type Comparison,
  isOutOfLane,
  isWorkloadAtFault,
  mainComparisons,
  placeOf,
  ranOnInput,
} from "../results/comparisons.js";
import { isAt } from "../results/key.js";
import type { Results } from "../results/schema.js";
import type { Candidate } from "./candidate.js";
import { type Field, fieldOf } from "./candidates.js";
import { type Decision, decide } from "./decision.js";
import { type Kind, kindOf } from "./kinds.js";
import type { Language } from "./languages.js";
import { best, type Question } from "./rule.js";

/** The answer for one workload, or for all those of an input. */
export interface Advice {
  readonly workload: string;
  readonly kind: Kind;
  /** Those of the lane that decides. */
  readonly comparisons: readonly Comparison[];
  readonly field: Field;
  /** Whether that lane is not the one of the language, and only stands for it. */
  readonly isEstimate: boolean;
  /** Whether such an estimate would mislead, so that there is no decision. */
  readonly needsMeasuring: boolean;
  readonly decision?: Decision;
  /** The best of each further lane, by its own figures. */
  readonly lanes: readonly { readonly title: string; readonly field: Field; readonly leaders: readonly Candidate[] }[];
}

export const isCounterpartOf =
  (one: Candidate) =>
  (other: Candidate): boolean =>
    one.counterpart === other.counterpart;

/** The comparisons of a workload or an input, by lane, with the lane that decides first. That is the language's own. */
function byLane(comparisons: readonly Comparison[], language: Language): Comparison[][] {
  const lanes = [...new Set(comparisons.map(({ lane }) => lane.name))].map((name) =>
    comparisons.filter(({ lane }) => lane.name === name),
  );
  const isOwn = ([{ lane }]: readonly Comparison[]): number => Number(lane.name === language);
  return lanes
    .toSorted((a, b) => isOwn(b) - isOwn(a))
    .filter((lane, index, [first]) => index === 0 || lane.length >= first.length);
}

function adviceOn(
  results: Results,
  workload: string,
  all: readonly Comparison[],
  { prefer, language = "js" }: Question,
): Advice {
  const [comparisons, ...others] = byLane(all, language);
  const isEstimate = language !== "js" && comparisons[0].lane.name !== language;
  const field = fieldOf(results, comparisons, isEstimate ? language : undefined);
  const lanes = others.map((own) => {
    const theirs = fieldOf(results, own);
    return { title: own[0].lane.title, field: theirs, leaders: best(theirs.eligible, theirs, prefer) };
  });
  // A trace does tell when things die.
  const isOnInput = !results.trace && comparisons.every((comparison) => ranOnInput(results, comparison));
  const breaksTie = (one: Candidate): boolean =>
    language === "js" && lanes.every(({ leaders }) => leaders.some(isCounterpartOf(one)));
  // The answer in Rust may then be a SlotMap, of which no other lane tells anything. A trace's blocks have no one type.
  const churns = comparisons.some(({ cells }) => cells.some(({ work }) => (work?.turnover ?? 1) >= CHURN));
  const needsMeasuring = isEstimate && language === "rust" && churns && !results.trace;
  const decision =
    all.some(isWorkloadAtFault) || needsMeasuring ? undefined : decide(results, field, isOnInput, prefer, breaksTie);
  return {
    workload,
    kind: kindOf(all.flatMap(({ cells }) => cells)),
    comparisons,
    field,
    isEstimate,
    needsMeasuring,
    decision,
    lanes,
  };
}

/** One answer for each workload, from the results alone, and with an input one over all the workloads that ran on it. */
export function advise(results: Results, question: Question): { workloads: Advice[]; input?: Advice } {
  const isFinished = (comparison: Comparison): boolean => !results.pending.some(isAt(placeOf(comparison)));
  const comparisons = mainComparisons(results).filter((each) => !isOutOfLane(each) && isFinished(each));
  const onInput = comparisons.filter((each) => ranOnInput(results, each));
  const file = results.settings.input?.file.replace(/^\.\//, "") ?? "";
  return {
    workloads: [...new Set(comparisons.map(({ workload }) => workload.name))].map((name) =>
      adviceOn(
        results,
        name,
        comparisons.filter(({ workload }) => workload.name === name),
        question,
      ),
    ),
    input: onInput.length > 0 ? adviceOn(results, file, onInput, question) : undefined,
  };
}

export function noChoiceText({ comparisons, field, needsMeasuring }: Advice): string {
  if (comparisons.some(isWorkloadAtFault)) return "the workload is at fault";
  if (needsMeasuring)
    return `it must be measured in Rust, since ${comparisons[0].lane.title} tells nothing of plain values or a SlotMap`;
  return field.all.every(({ fault }) => fault?.isAside)
    ? `these strategies ${field.all[0]?.fault?.several}`
    : "every strategy is ruled out here";
}
