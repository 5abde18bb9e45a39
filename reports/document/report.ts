import { overviewChart } from "../charts/overview-chart.js";
import { MEASURES } from "../charts/overview-measures.js";
import { type Chart, looksOf } from "../charts/style.js";
import { choose } from "../choice/choose.js";
import { PREFERENCES, type Preference } from "../choice/rule.js";
import { choicesTable } from "../choice/words.js";
import { isOutOfLane, mainComparisons, sweepsOf } from "../results/comparisons.js";
import { lanesOf } from "../results/lanes.js";
import type { Results } from "../results/schema.js";
import { applyView, type View } from "../results/view.js";
import { plural } from "../text/units.js";
import { warningsOf } from "../text/warnings.js";
import { type Block, type Document, idOf, type Option, type Section } from "./blocks.js";
import { provenanceSections } from "./provenance.js";
import { stressSection } from "./stress-section.js";
import { structureSection } from "./structure-section.js";
import { workloadSection } from "./workload-section.js";

/** The id of a workload's section. */
type Anchors = (workload: string) => string | undefined;

export function choiceBlocks(results: Results, preference?: Preference, anchors?: Anchors): Block[] {
  const choices = choose(results, preference);
  const table = choicesTable(choices);
  if (table.rows.length === 0) return [];
  return [
    { kind: "table", table: { ...table, anchors: anchors && table.rows.map(([workload]) => anchors(workload)) } },
    { kind: "text", text: choices.rule, tone: "quiet" },
  ];
}

export function warningBlocks(results: Results): Block[] {
  return warningsOf(results).map(({ message }) => ({ kind: "text", text: message, tone: "warning" }));
}

/** It speaks of the whole run, whatever a reader has hidden. */
function choicesSection(results: Results, anchors: Anchors): Section[] {
  const options = [undefined, ...PREFERENCES].map((preference) => ({
    label: preference ?? "safe and fast",
    blocks: choiceBlocks(results, preference, anchors),
  }));
  const choices: Block[] =
    options[0].blocks.length > 0 ? [{ kind: "switch", id: "prefer", label: "Prefer", options }] : [];
  const blocks = [...choices, ...warningBlocks(results)];
  return blocks.length > 0 ? [{ id: "recommendation", heading: "What to choose", blocks }] : [];
}

function overviewSection(results: Results, anchors: Anchors): Section[] {
  const comparisons = mainComparisons(results).filter((each) => !isOutOfLane(each));
  const options = MEASURES.flatMap((measure): Option[] => {
    const charts = lanesOf(results).flatMap(({ name, title }, index): Chart[] => {
      const own = comparisons.filter(({ lane }) => lane.name === name);
      if (!own.some(({ cells }) => cells.some(measure.has))) return [];
      const chart = overviewChart(own, measure, anchors, results.environment.clockMs);
      return [
        name === undefined
          ? chart
          : { ...chart, id: `${chart.id}-lane${index + 1}`, title: `${chart.title}, in ${title}` },
      ];
    });
    return charts.length > 0 ? [{ label: measure.label, blocks: [{ kind: "charts", charts }] }] : [];
  });
  return options.length > 0
    ? [{ id: "overview", heading: "Overview", blocks: [{ kind: "switch", id: "measure", label: "Show", options }] }]
    : [];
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
  const ids = new Map(results.workloads.map(({ name }, index) => [name, idOf(index, name)]));
  const anchors: Anchors = (workload) => ids.get(workload);
  const workloads = shown.workloads.flatMap((workload, index) => {
    const sweeps = sweepsOf(shown, workload);
    return sweeps.length > 0 ? [workloadSection(shown, idOf(index, workload.name), sweeps, looks)] : [];
  });
  return {
    title: "Ownership strategies compared",
    lead: leadOf(results),
    sections: [
      ...choicesSection(results, anchors),
      ...overviewSection(shown, anchors),
      ...stressSection(shown),
      ...structureSection(results),
      ...workloads,
      ...provenanceSections(results).map((section): Section => ({ ...section, role: "reference" })),
    ],
  };
}
