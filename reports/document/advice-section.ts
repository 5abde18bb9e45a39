import { ANSWER_KEY, type Answer, answerOf } from "../choice/answer.js";
import type { Language } from "../choice/languages.js";
import { PREFERENCES, type Preference, ruleText } from "../choice/rule.js";
import { traceAnswer } from "../choice/trace.js";
import { isOutOfLane, mainComparisons } from "../results/comparisons.js";
import type { Cell, Results } from "../results/schema.js";
import { LANGUAGES } from "../results/settings.js";
import { formatList } from "../text/units.js";
import { warningsOf } from "../text/warnings.js";
import { type Block, fold, paragraph, type Section, withLazyBlocks } from "./blocks.js";
import { inLane, type Scene } from "./scene.js";

/** The workloads that the scene's language has measured. */
const workloadsIn = (results: Results, { language }: Scene): string[] =>
  mainComparisons(results).flatMap((each) =>
    each.lane.name === language.name && !isOutOfLane(each) ? each.workload.name : [],
  );

/** Answers each preference. Unless estimates were asked for, another language is advised only on what it has measured. */
export function adviser(scene: Scene): (prefer: Preference | undefined) => Answer {
  const { shown, language, estimates } = scene;
  const isOurs = LANGUAGES.some((id) => id === language.id);
  const own = workloadsIn(shown, scene);
  const cells = shown.cells.filter(
    ({ workload, lane }) => own.includes(workload) && (isOurs || lane === language.name),
  );
  const results = language.id === "js" || (estimates && isOurs) ? shown : { ...shown, cells };
  return (prefer) => answerOf(results, { language: isOurs ? (language.id as Language) : "js", prefer }, scene.anchorOf);
}

export function answerBlocks({ table, legend, caveats, candidates }: Answer, prefer: Preference | undefined): Block[] {
  if (table.rows.length === 0) return [];
  const names = legend.map(([name, summary]) => `${name}: ${summary}.`);
  return [
    { kind: "table", table },
    ...paragraph([...names, ANSWER_KEY].join(" "), "quiet"),
    ...paragraph(caveats.join(" "), "warning"),
    fold("The rule, and every candidate", ...paragraph(ruleText(prefer)), { kind: "table", table: candidates }),
  ];
}

export function warningBlocks(results: Results, isShown?: (cell: Cell) => boolean): Block[] {
  return warningsOf(results, isShown).flatMap(({ kind, message }) =>
    paragraph(message, kind === "luck" || kind === "collector" ? "quiet" : "warning"),
  );
}

/** What the advice leaves out. */
export function gapBlocks(scene: Scene): Block[] {
  const { part, shown, language, estimates } = scene;
  const own = workloadsIn(part, scene);
  const lacking = language.id === "js" || estimates ? [] : part.workloads.filter(({ name }) => !own.includes(name));
  const isEmpty = !shown.cells.some(({ lane }) => estimates || lane === language.name);
  const filter = isEmpty
    ? `No strategy${shown.cells.length > 0 ? ` of ${language.title}` : ""} is ticked. Tick some under Strategies, above.`
    : "This advice, and the rest of the page, are about the ticked strategies alone.";
  const names = formatList(
    lacking.map(({ name }) => name),
    3,
  );
  return [
    ...paragraph(names && `There is no advice on ${names}, which ${language.title} did not run.`, "quiet"),
    ...(shown === part ? [] : paragraph(filter, "warning")),
  ];
}

export const adviceHeading = (scene: Scene): string =>
  `What to choose${inLane(scene, scene.language).replace(",", "")}`;

export function adviceSection(scene: Scene): Section[] {
  const { part, shown, edition } = scene;
  const preferences = [...new Set([edition.prefer, undefined, ...PREFERENCES])];
  const options = Object.fromEntries(preferences.map((prefer) => [prefer ?? "balance", prefer ?? "safe and fast"]));
  // A workload that the language has not run is shown in another.
  const own = workloadsIn(part, scene);
  const warnings = warningBlocks(part, ({ lane, workload }) => lane === scene.language.name || !own.includes(workload));
  if (part.cells.length === 0 && warnings.length === 0) return [];
  const head = {
    id: "recommendation",
    heading: adviceHeading(scene),
    label: "What to choose",
    follows: "filter",
  } as const;
  return [
    withLazyBlocks(head, () => {
      const answer = adviser(scene);
      const panels = preferences.map((prefer) => withLazyBlocks({}, () => answerBlocks(answer(prefer), prefer)));
      const choice = { kind: "switch", id: "prefer", label: "Prefer", options, panels, isExclusive: true } as const;
      return [
        ...(panels[0].blocks.length > 0 ? [choice] : []),
        ...gapBlocks(scene),
        ...traceAnswer(shown).flatMap((text) => paragraph(text)),
        ...warnings,
      ];
    }),
  ];
}
