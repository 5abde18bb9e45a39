import { overviewChart } from "../charts/overview-chart.js";
import { type Chart, looksOf } from "../charts/style.js";
import { isOutOfLane, mainComparisons, sweepsOf } from "../results/comparisons.js";
import { lanesOf } from "../results/lanes.js";
import type { Results } from "../results/schema.js";
import { applyView, type View } from "../results/view.js";
import { recommend } from "../text/recommendation.js";
import { plural } from "../text/units.js";
import { warningsOf } from "../text/warnings.js";
import { type Block, type Document, idOf, type Section } from "./blocks.js";
import { provenanceSections } from "./provenance.js";
import { stressSection } from "./stress-section.js";
import { structureSection } from "./structure-section.js";
import { workloadSection } from "./workload-section.js";

/** It speaks of the whole run, whatever a reader has hidden. */
function recommendationSection(results: Results): Section[] {
  const facts = recommend(results).map(({ topic, text }) => [topic, text] as const);
  const warnings = warningsOf(results).map(({ message }): Block => ({ kind: "text", text: message, tone: "warning" }));
  const blocks: Block[] = facts.length > 0 ? [{ kind: "facts", facts }, ...warnings] : warnings;
  return blocks.length > 0 ? [{ id: "recommendation", heading: "Recommendation", blocks }] : [];
}

export function leadOf({ strategies, workloads, settings, environment, startedAt }: Results): string {
  const count = `${plural(workloads.length > 0 ? settings.strategies.length : strategies.length, "way")} of owning memory`;
  const subject = settings.input ? ` on ${settings.input.file.replace(/^\.\//, "")}` : "";
  const what =
    workloads.length > 0
      ? `The cost of ${count}, in ${plural(workloads.length, "workload")}${subject}`
      : `The failures of ${count}`;
  return `${what}. Measured by ownbench on ${startedAt.slice(0, 10)}, with Node ${environment.node}.`;
}

export function reportDocument(results: Results, view: View = {}): Document {
  const shown = applyView(results, view);
  const looks = looksOf(results);
  const charts = lanesOf(shown).flatMap(({ name, title }, index): Chart[] => {
    const own = mainComparisons(shown).filter((each) => each.lane.name === name && !isOutOfLane(each));
    if (own.length === 0) return [];
    const chart = overviewChart(own);
    return [
      name === undefined ? chart : { ...chart, id: `overview-lane${index + 1}`, title: `${chart.title}, in ${title}` },
    ];
  });
  const overview: Section[] =
    charts.length > 0 ? [{ id: "overview", heading: "Overview", blocks: [{ kind: "charts", charts }] }] : [];
  const workloads = shown.workloads.flatMap((workload, index) => {
    const sweeps = sweepsOf(shown, workload);
    return sweeps.length > 0
      ? [workloadSection(idOf(index, workload.name), sweeps, looks, results.environment.clockMs)]
      : [];
  });
  return {
    title: "Ownership strategies compared",
    lead: leadOf(results),
    sections: [
      ...recommendationSection(results),
      ...overview,
      ...structureSection(results),
      ...workloads,
      ...stressSection(shown),
      ...provenanceSections(results),
    ],
  };
}
