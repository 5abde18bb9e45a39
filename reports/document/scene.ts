import { type Looks, looksOf } from "../charts/style.js";
import { LANGUAGE_TITLES } from "../choice/languages.js";
import { type Comparison, isOutOfLane, mainComparisons, mainsOf } from "../results/comparisons.js";
import { type LaneTitle, laneNamed } from "../results/lanes.js";
import type { Results, WorkloadInfo } from "../results/schema.js";
import { type Shown, withBaseline, withoutHidden } from "../statistics/view.js";
import { laneOfMistake } from "../text/stress-tables.js";
import { idOf } from "./blocks.js";
import { type Edition, edited, familyOf } from "./edition.js";

/** A reader's choices on the page. */
export interface View {
  readonly baseline?: string;
  /** A name hides its twins in other lanes too. */
  readonly hidden?: readonly string[];
  readonly language?: string;
  /** Whether to advise on what the language has not measured. */
  readonly estimates?: boolean;
}

export interface Language extends LaneTitle {
  /** As `--language` and the page's address have it. */
  readonly id: string;
  readonly isMeasured: boolean;
}

/** All that a section needs to know: the results as the author and the reader want them, and the one language. */
export interface Scene {
  readonly edition: Edition;
  /** With the strategies that the author or the reader has hidden, since one of those may be the baseline. */
  readonly whole: Results;
  /** What the author shows, and what of that the reader shows. */
  readonly part: Shown;
  readonly shown: Shown;
  readonly language: Language;
  readonly languages: readonly Language[];
  readonly estimates: boolean;
  readonly looks: Looks;
  /** The id of a workload's section. */
  anchorOf(workload: string): string | undefined;
}

export const lanesMeasured = (results: Results): (string | undefined)[] => [
  ...new Set(
    results.cells.length > 0
      ? mainComparisons(results).flatMap((each) => (isOutOfLane(each) ? [] : [each.lane.name]))
      : results.mistakes.map(laneOfMistake),
  ),
];

/** Those that were measured, and then those for which there can be an estimate. */
export function languagesOf(results: Results): Language[] {
  const lanes = lanesMeasured(results);
  const measured = lanes
    .map((name) => ({ ...laneNamed(results, name), id: name ?? "js", isMeasured: true }))
    .sort((a, b) => Number(b.id === "js") - Number(a.id === "js"));
  const others = Object.entries(LANGUAGE_TITLES).flatMap(([id, title]) =>
    id === "js" || lanes.includes(id) ? [] : { id, name: id, title, isMeasured: false },
  );
  const ours = { ...laneNamed(results, undefined), id: "js", isMeasured: true };
  return [...(measured.length > 0 ? measured : [ours]), ...others];
}

export function sceneOf(results: Results, edition: Edition = {}, view: View = {}): Scene {
  const { whole: authors, leftOut } = edited(results, edition);
  const whole = withBaseline(authors, view.baseline);
  const part = withoutHidden(whole, leftOut);
  const { hidden = [] } = view;
  const unticked = part.strategies.filter((each) => hidden.includes(each.name) || hidden.includes(familyOf(each)));
  const languages = languagesOf(part);
  const { language: asked } = results.settings;
  // An author who has left out all of the run's language does not want estimates for it.
  const isLeftOut = lanesMeasured(results).includes(asked) && !lanesMeasured(part).includes(asked);
  const [language = languages[0]] = [view.language, edition.language, isLeftOut ? undefined : asked].flatMap((id) =>
    languages.filter((each) => each.id === id),
  );
  const ids = new Map(part.workloads.map(({ name }, index) => [name, idOf(index, name)]));
  return {
    edition,
    whole,
    part,
    shown: unticked.length > 0 ? withoutHidden(whole, [...leftOut, ...unticked.map(({ name }) => name)]) : part,
    language,
    languages,
    estimates: view.estimates === true || !language.isMeasured,
    looks: looksOf(part),
    anchorOf: (workload) => ids.get(workload),
  };
}

/**
 * The comparison that stands for a workload: that of the scene's language, or of the first lane if the language does not
 * have the workload. There is none if the reader has hidden all its strategies.
 */
export function leadingComparison({ part, shown, language }: Scene, workload: WorkloadInfo): Comparison | undefined {
  const all = mainsOf(part, workload);
  const present = all.filter((each) => !isOutOfLane(each));
  const leading = present.find(({ lane }) => lane.name === language.name) ?? present[0] ?? all[0];
  return leading && mainsOf(shown, workload).find(({ lane }) => lane.name === leading.lane.name);
}

/** Such as ", in Rust", unless all of the report is in that language. */
export function inLane({ language, languages }: Scene, { name, title }: LaneTitle): string {
  const isOnly = name === language.name && languages.filter(({ isMeasured }) => isMeasured).length === 1;
  return isOnly && name === undefined ? "" : `, in ${title}`;
}

/** The figures of one language, or all of them if none is named or it was not measured. */
export function ofLanguage(results: Results, id: string | undefined): Results {
  const language = languagesOf(results).find((each) => each.id === id && each.isMeasured);
  if (!language) return results;
  const cells = results.cells.filter(({ lane }) => lane === language.name);
  return { ...results, cells, mistakes: results.mistakes.filter((each) => laneOfMistake(each) === language.name) };
}
