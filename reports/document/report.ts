import { counterpartOf } from "../results/lanes.js";
import type { Results } from "../results/schema.js";
import { adviceSection } from "./advice-section.js";
import type { Document, Section } from "./blocks.js";
import { type Edition, familyOf, leadOf, partText, shownName } from "./edition.js";
import { overviewSection, ownComparisons, pictureSection } from "./overview-section.js";
import { provenanceSections } from "./provenance.js";
import { type Language, leadingComparison, type Scene, sceneOf, type View } from "./scene.js";
import { stressSection } from "./stress-section.js";
import { planSection, structureSection, traceSection } from "./structure-section.js";
import { workloadSection } from "./workload-section.js";

/** What a reader can choose on the page, and what is chosen now. */
export interface Choices {
  readonly languages: readonly Language[];
  readonly language: string;
  readonly estimates: boolean;
  readonly baselines: readonly string[];
  readonly baseline?: string;
  /** Each stands for its twins in other lanes too. */
  readonly strategies: readonly string[];
}

function choicesOf(scene: Scene, asked: string | undefined): Choices {
  const cells = ownComparisons(scene, scene.part).flatMap((comparison) => comparison.cells);
  const baselines = [...new Set(cells.filter(({ status }) => status === "ok").map(counterpartOf))];
  const timed = cells.find(({ time }) => time?.verdict === "baseline");
  return {
    languages: scene.part.cells.length > 0 ? scene.languages : scene.languages.filter(({ isMeasured }) => isMeasured),
    language: scene.language.id,
    estimates: scene.estimates,
    baselines,
    baseline: baselines.find((name) => name === asked) ?? (timed ? counterpartOf(timed) : baselines[0]),
    strategies: [...new Set(scene.part.strategies.map(familyOf))],
  };
}

export const USUAL_TITLE = "Ownership strategies compared";

export const textSection = ({ text }: Edition): Section[] =>
  text ? [{ id: "text", blocks: [{ kind: "prose", prose: text }] }] : [];

export function headOf(results: Results, { edition, part }: Scene): Pick<Document, "title" | "lead"> {
  return { title: edition.title ?? USUAL_TITLE, lead: [leadOf(part), partText(results, part) ?? []].flat().join(" ") };
}

export function reportDocument(
  results: Results,
  edition: Edition = {},
  view: View = {},
): Document & { choices: Choices } {
  const scene = sceneOf(results, edition, view);
  const { part, shown } = scene;
  const baseline = view.baseline ?? (edition.baseline && shownName(edition, edition.baseline));
  return {
    ...headOf(results, scene),
    choices: choicesOf(scene, baseline),
    sections: [
      ...textSection(edition),
      ...planSection(part),
      ...adviceSection(scene),
      ...pictureSection(scene),
      ...traceSection(part),
      ...overviewSection(scene, baseline),
      ...stressSection(scene),
      ...structureSection(part),
      ...shown.workloads.flatMap((workload) => {
        const main = leadingComparison(scene, workload);
        return main ? workloadSection(scene, main) : [];
      }),
      ...provenanceSections(part, edition).map((section): Section => ({ ...section, role: "reference" })),
    ],
  };
}
