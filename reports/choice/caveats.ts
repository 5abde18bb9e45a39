import { commandLine } from "../results/command.js";
import { measuredName } from "../results/names.js";
import type { Results } from "../results/schema.js";
import { formatCount, formatList } from "../text/units.js";
import type { Advice } from "./advice.js";
import { hasTimes, knowSafety } from "./candidates.js";
import { LANGUAGE_TITLES, type Language, NATIVE } from "./languages.js";
import type { Question } from "./rule.js";

/** The built-in workloads that come nearest to one of the user's in which nodes come and go. */
const WITH_CHURN = "queue-churn,server,scene";

const namesOf = (some: readonly Advice[]): string[] => some.map(({ workload }) => workload);

function laneWorkloads(some: readonly Advice[], language: Language): string[] {
  const known = language === "js" ? [] : NATIVE[language].workloads;
  return some
    .flatMap(({ comparisons }) => comparisons.map(({ workload }) => measuredName(workload)))
    .filter((name) => known.includes(name));
}

/** The command that would put a measurement in the place of an estimate, if there is one. */
export function measuringCommand(
  { settings, environment }: Results,
  some: readonly Advice[],
  language: Language,
): string | undefined {
  const names = laneWorkloads(some, language);
  if (names.length === 0)
    return some.some(({ needsMeasuring }) => needsMeasuring)
      ? commandLine("run", { "-w": WITH_CHURN, "--language": language }, environment.os)
      : undefined;
  const isNarrow = settings.input === undefined && some.length <= 3;
  return commandLine(
    "run",
    { "-w": isNarrow && names.join(","), "--input": settings.input?.file, "--language": language },
    environment.os,
  );
}

function languageCaveats(results: Results, all: readonly Advice[], language: Language): string[] {
  const title = LANGUAGE_TITLES[language];
  const [estimated, measured] = [true, false].map((wanted) => all.filter(({ isEstimate }) => isEstimate === wanted));
  const isUnobserved = ({ decision }: Advice): boolean =>
    decision?.chosen.hazards !== undefined &&
    !results.mistakes.some(({ strategy }) => strategy === decision.chosen.name);
  const caveats = measured.some(isUnobserved)
    ? [`This run did not try the mistakes in ${title}. The advice uses their outcomes from ownbench's own tests.`]
    : [];
  if (estimated.length === 0) return caveats;
  const command = measuringCommand(results, estimated, language);
  const isInLane = laneWorkloads(estimated, language).length > 0;
  const subject =
    measured.length > 0 ? `The advice on ${formatList(namesOf(estimated), 3)}` : `The advice for ${title}`;
  return [
    `${subject} is an estimate, from times and memory in ${estimated[0].comparisons[0].lane.title}.`,
    "It leaves out plain values, which you should try first.",
    ...(isInLane ? [] : [`The ${title} lane has no such workload.`]),
    ...(command ? [`To measure ${isInLane ? "it" : "the nearest ones"}: ${command}`] : []),
    ...caveats,
  ];
}

/** What the rule could not take into account. */
export function caveatsOf(results: Results, all: readonly Advice[], { prefer, language = "js" }: Question): string[] {
  const untimed = all.filter(({ field }) => !hasTimes(results) || !field.isTimed);
  const threaded = all.filter(({ comparisons: [{ threads }] }) => threads);
  const assumed = all.flatMap(({ field }) => field.eligible.filter((one) => !one.hazards && one.rankedHazards));
  const untried = [...new Set(assumed.map(({ name }) => name))];
  const { trace } = results;
  const caveats = [
    trace &&
      trace.replayedEvents < trace.events &&
      `This advice is from a part of the trace: ${formatCount(trace.replayedEvents)} of its ${formatCount(trace.events)} events were replayed.`,
    results.structure?.format === "json" && "The file is JSON of no known kind, and was read as a plain tree.",
    untimed.length > 0 &&
      `${untimed.length < all.length ? `On ${formatList(namesOf(untimed), 3)}, this` : "This"} run has no reliable times, so the choice goes by peak memory.`,
    all.some(({ field }) => field.eligible.length > 0 && !knowSafety(field.eligible)) &&
      "The mistakes were not run, so safety plays no part.",
    untried.length > 0 &&
      `The mistakes were not run on ${formatList(untried, 3)}, so the rule takes ${untried.length > 1 ? "them" : "it"} for no safer than the least safe of the rest.`,
    prefer === "pauses" &&
      !all.some(({ field }) => field.all.some(({ pauseMs }) => pauseMs !== undefined)) &&
      "No pauses were measured.",
    results.structure?.leakedNodes === null &&
      "The input has links that were not followed, so this run cannot tell whether a strategy would leak it.",
    results.upgradedFrom !== undefined &&
      "The version that made these results did not measure growth, resources or destructors. Run it again before you choose for a program that keeps running.",
    language === "js" &&
      threaded.length > 0 &&
      `JavaScript's threads share no objects, so the advice on ${formatList(namesOf(threaded))} is for ${threaded[0].comparisons[0].lane.title}.`,
    ...languageCaveats(results, all, language),
  ];
  return caveats.filter((caveat) => typeof caveat === "string");
}
