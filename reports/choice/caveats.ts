import { commandLine } from "../results/command.js";
import { measuredName } from "../results/names.js";
import type { Results } from "../results/schema.js";
import { formatCount, formatList } from "../text/units.js";
import type { Advice } from "./advice.js";
import { hasTimes, knowSafety } from "./candidates.js";
import { LANGUAGE_TITLES, type Language, NATIVE } from "./languages.js";
import type { Question } from "./rule.js";

const namesOf = (some: readonly Advice[]): string[] => some.map(({ workload }) => workload);

/** The command that would put a measurement in the place of an estimate, if the language's lane has the workload. */
export function measuringCommand(
  { settings, environment }: Results,
  some: readonly Advice[],
  language: Language,
): string | undefined {
  const known = language === "js" ? [] : NATIVE[language].workloads;
  const names = some
    .flatMap(({ comparisons }) => comparisons.map(({ workload }) => measuredName(workload)))
    .filter((name) => known.includes(name));
  if (names.length === 0) return undefined;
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
  const subject =
    measured.length > 0 ? `The advice on ${formatList(namesOf(estimated), 3)}` : `The advice for ${title}`;
  return [
    `${subject} is an estimate, from times and memory in ${estimated[0].comparisons[0].lane.title}.`,
    command ? `To measure it: ${command}` : `The ${title} lane has no such workload.`,
    ...caveats,
  ];
}

/** What the rule could not take into account. */
export function caveatsOf(results: Results, all: readonly Advice[], { prefer, language = "js" }: Question): string[] {
  const untimed = all.filter(({ field }) => !hasTimes(results) || !field.isTimed);
  const threaded = all.filter(({ comparisons: [{ threads }] }) => threads);
  const { trace } = results;
  const caveats = [
    trace &&
      trace.replayedEvents < trace.events &&
      `This advice is from a part of the trace: ${formatCount(trace.replayedEvents)} of its ${formatCount(trace.events)} events were replayed.`,
    results.structure?.format === "json" && "The file is JSON of no known kind, and was read as a plain tree.",
    untimed.length > 0 &&
      `${untimed.length < all.length ? `On ${formatList(namesOf(untimed), 3)}, this` : "This"} run has no reliable times, so the choice goes by peak memory.`,
    all.some(({ field }) => !knowSafety(field.eligible)) &&
      "The mistakes were not run on every strategy, so safety may play no part.",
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
