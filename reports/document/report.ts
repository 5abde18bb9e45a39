import { lifetimeCharts } from "../charts/lifetime-chart.js";
import { overviewChart } from "../charts/overview-chart.js";
import { MEASURES, type Measure } from "../charts/overview-measures.js";
import { type Chart, type Looks, looksOf } from "../charts/style.js";
import { ANSWER_KEY, answerOf } from "../choice/answer.js";
import { LANGUAGE_TITLES } from "../choice/languages.js";
import { PREFERENCES, type Question, ruleText } from "../choice/rule.js";
import { traceAnswer } from "../choice/trace.js";
import { type Comparison, isOutOfLane, mainComparisons, mainsOf } from "../results/comparisons.js";
import { counterpartOf, lanesOf } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { LANGUAGES } from "../results/settings.js";
import { type Shown, type View, withBaseline, withoutHidden } from "../statistics/view.js";
import { plural } from "../text/units.js";
import { warningsOf } from "../text/warnings.js";
import { type Block, type Document, fold, idOf, type Panel, type Section, withLazyBlocks } from "./blocks.js";
import { provenanceSections } from "./provenance.js";
import { stressSection } from "./stress-section.js";
import { planSection, structureSection, traceSection } from "./structure-section.js";
import { workloadSection } from "./workload-section.js";

/** The id of a workload's section. */
type Anchors = (workload: string) => string | undefined;

export function choiceBlocks(results: Results, question: Question = {}, anchors?: Anchors): Block[] {
  const { table, legend, caveats, candidates } = answerOf(results, question, anchors);
  if (table.rows.length === 0) return [];
  const names = legend.map(([name, summary]) => `${name}: ${summary}.`);
  return [
    { kind: "table", table },
    { kind: "text", text: [...names, ANSWER_KEY].join(" "), tone: "quiet" },
    ...(caveats.length > 0 ? [{ kind: "text", text: caveats.join(" "), tone: "warning" } as const] : []),
    fold(
      "The rule, and every candidate",
      { kind: "text", text: ruleText(question.prefer) },
      { kind: "table", table: candidates },
    ),
  ];
}

export function warningBlocks(results: Results): Block[] {
  return warningsOf(results).map(({ kind, message }) => ({
    kind: "text",
    text: message,
    tone: kind === "luck" ? "quiet" : "warning",
  }));
}

function choicesSection(results: Results, shown: Shown, anchors: Anchors): Section[] {
  const { language: asked = "js" } = results.settings;
  const languages = [asked, ...LANGUAGES.filter((language) => language !== asked)];
  const preferences = [undefined, ...PREFERENCES];
  const axes = [
    {
      id: "language",
      label: "Language",
      options: Object.fromEntries(languages.map((language) => [language, LANGUAGE_TITLES[language]])),
    },
    {
      id: "prefer",
      label: "Prefer",
      options: Object.fromEntries(preferences.map((prefer) => [prefer ?? "balance", prefer ?? "safe and fast"])),
    },
  ];
  const warnings = warningBlocks(results);
  if (results.cells.length === 0 && warnings.length === 0) return [];
  const head = { id: "recommendation", heading: "What to choose", follows: "filter" } as const;
  return [
    withLazyBlocks(head, () => {
      const panels = languages.flatMap((language, first) =>
        preferences.map((prefer, second) =>
          withLazyBlocks({ position: [first, second] }, () => choiceBlocks(shown, { language, prefer }, anchors)),
        ),
      );
      const filter =
        shown.cells.length === 0
          ? "No strategy is ticked. Tick some under Strategies, above."
          : "This advice, and the rest of the page, are about the ticked strategies alone.";
      return [
        ...(panels[0].blocks.length > 0 ? [{ kind: "switch", axes, panels } as const] : []),
        ...(shown.hiddenCells?.length ? [{ kind: "text", text: filter, tone: "warning" } as const] : []),
        ...traceAnswer(shown).map((text): Block => ({ kind: "text", text })),
        ...warnings,
      ];
    }),
  ];
}

/** The workload on which it matters most when memory comes back: with resources, or else with growth. */
function pictureSection(results: Results, looks: Looks): Section[] {
  const comparisons = mainComparisons(results).filter(({ cells }) => cells.some(({ memory }) => memory?.timeline));
  const having = (test: (cell: Cell) => unknown): Comparison | undefined =>
    comparisons.find(({ cells }) => cells.some(test));
  const telling = having(({ resources }) => resources) ?? having(({ memory }) => memory?.grows) ?? comparisons[0];
  const charts = (telling ? lifetimeCharts(telling, looks) : []).map((chart, index) => ({
    ...chart,
    id: index === 0 ? "picture" : "picture-resources",
  }));
  return charts.length > 0
    ? [{ id: "picture", heading: "Over time", follows: "view", blocks: [{ kind: "charts", charts }] }]
    : [];
}

/** @param whole The same results with the hidden strategies, since one of those may be the baseline. */
function overviewSection(results: Results, whole: Results, { baseline }: View, anchors: Anchors): Section[] {
  const all = mainComparisons(whole);
  const baselineFor =
    (measure: Measure) =>
    ({ workload, lane }: Comparison): Cell => {
      const { cells } = all.find((each) => each.workload === workload && each.lane.name === lane.name) as Comparison;
      const isNamed = (cell: Cell): boolean => [cell.strategy, counterpartOf(cell)].includes(baseline ?? "");
      const measured = cells.filter(measure.has);
      return (
        cells.find(({ time }) => time?.verdict === "baseline") ?? measured.find(isNamed) ?? measured[0] ?? cells[0]
      );
    };
  const comparisons = mainComparisons(results).filter((each) => !isOutOfLane(each));
  const isMeasured = (some: readonly Comparison[], { has }: Measure): boolean =>
    some.some(({ cells }) => cells.some(has));
  const chartsFor = (measure: Measure): Chart[] =>
    lanesOf(results).flatMap(({ name, title }, index): Chart[] => {
      const own = comparisons.filter(({ lane }) => lane.name === name);
      if (!isMeasured(own, measure)) return [];
      const chart = overviewChart(own, measure, anchors, results.environment.clockMs, baselineFor(measure));
      return [
        name === undefined
          ? chart
          : { ...chart, id: `${chart.id}-lane${index + 1}`, title: `${chart.title}, in ${title}` },
      ];
    });
  const shown = MEASURES.filter((measure) => isMeasured(comparisons, measure));
  const axes = [
    {
      id: "measure",
      label: "Show",
      options: Object.fromEntries(shown.map(({ label }) => [label.replace(/.* /, ""), label])),
    },
  ];
  const panels = shown.map(
    (measure, index): Panel =>
      withLazyBlocks({ position: [index] }, () => [{ kind: "charts", charts: chartsFor(measure) }]),
  );
  return shown.length > 0
    ? [{ id: "overview", heading: "Overview", follows: "view", blocks: [{ kind: "switch", axes, panels }] }]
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
  const whole = withBaseline(results, view.baseline);
  const shown = withoutHidden(whole, view.hidden);
  const looks = looksOf(results);
  const ids = new Map(results.workloads.map(({ name }, index) => [name, idOf(index, name)]));
  const anchors: Anchors = (workload) => ids.get(workload);
  const workloads = shown.workloads.flatMap((workload, index) => {
    const mains = mainsOf(shown, workload);
    return mains.length > 0 ? [workloadSection(shown, idOf(index, workload.name), mains, looks)] : [];
  });
  return {
    title: "Ownership strategies compared",
    lead: leadOf(results),
    sections: [
      ...planSection(results),
      ...choicesSection(results, shown, anchors),
      ...pictureSection(shown, looks),
      ...traceSection(results),
      ...overviewSection(shown, whole, view, anchors),
      ...stressSection(shown),
      ...structureSection(results),
      ...workloads,
      ...provenanceSections(results).map((section): Section => ({ ...section, role: "reference" })),
    ],
  };
}
