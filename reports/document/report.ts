import { overviewChart } from "../charts/overview-chart.js";
import { looksOf } from "../charts/style.js";
import { comparisonsOf, mainComparisons } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { applyView, type View } from "../results/view.js";
import { recommend } from "../text/recommendation.js";
import { plural } from "../text/units.js";
import { warningsOf } from "../text/warnings.js";
import { type Block, type Document, idOf, type Section } from "./blocks.js";
import { provenanceSections } from "./provenance.js";
import { stressSection } from "./stress-section.js";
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
  const comparisons = mainComparisons(shown);
  const overview: Section[] =
    comparisons.length > 0
      ? [{ id: "overview", heading: "Overview", blocks: [{ kind: "charts", charts: [overviewChart(comparisons)] }] }]
      : [];
  const workloads = shown.workloads.flatMap((workload, index) => {
    const sweep = comparisonsOf(shown, workload);
    return sweep.length > 0
      ? [workloadSection(idOf(index, workload.name), sweep, looks, results.environment.clockMs)]
      : [];
  });
  return {
    title: "Ownership strategies compared",
    lead: leadOf(results),
    sections: [
      ...recommendationSection(results),
      ...overview,
      ...workloads,
      ...stressSection(shown),
      ...provenanceSections(results),
    ],
  };
}
