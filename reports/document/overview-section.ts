import { overviewChart } from "../charts/overview-chart.js";
import { MEASURES, type Measure } from "../charts/overview-measures.js";
import type { Chart } from "../charts/style.js";
import { type Comparison, isOutOfLane, mainComparisons } from "../results/comparisons.js";
import { lanesOf } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { isNamed } from "../statistics/view.js";
import { type Section, withLazyBlocks } from "./blocks.js";
import { inLane, type Scene } from "./scene.js";
import { laneSlug, pictureCharts } from "./workload-charts.js";

/** The main comparisons of the scene's language, or of the lane that stands for one that was not measured. */
export function ownComparisons({ language, languages }: Scene, results: Results): Comparison[] {
  const { name } = language.isMeasured ? language : languages[0];
  return mainComparisons(results).filter((each) => each.lane.name === name && !isOutOfLane(each));
}

/** The workload on which it matters most when memory comes back: with resources, or else with growth. */
export function pictureSection(scene: Scene): Section[] {
  const comparisons = ownComparisons(scene, scene.shown).filter(({ cells }) =>
    cells.some(({ memory }) => memory?.timeline),
  );
  const having = (test: (cell: Cell) => unknown): Comparison | undefined =>
    comparisons.find(({ cells }) => cells.some(test));
  const telling = having(({ resources }) => resources) ?? having(({ memory }) => memory?.grows) ?? comparisons[0];
  const charts = (telling ? pictureCharts(scene, telling) : []).map((chart) => ({
    ...chart,
    title: chart.title + inLane(scene, telling.lane),
  }));
  return charts.length > 0 ? [{ id: "picture", follows: "view", blocks: [{ kind: "charts", charts }] }] : [];
}

/** @param baseline The reader's, which counts for a measure that has no baseline of its own. */
export function overviewSection(scene: Scene, baseline: string | undefined): Section[] {
  const comparisons = ownComparisons(scene, scene.shown);
  const measures = MEASURES.filter(({ has }) => comparisons.some(({ cells }) => cells.some(has)));
  if (measures.length === 0) return [];
  const [{ lane }] = comparisons;
  const all = ownComparisons(scene, scene.whole);
  const chartOf = (measure: Measure): Chart => {
    const baselineOf = ({ workload, cells: shown }: Comparison): Cell => {
      const { cells } = all.find((each) => each.workload === workload) as Comparison;
      const named = cells.find((cell) => measure.has(cell) && isNamed(cell, baseline));
      return cells.find(({ time }) => time?.verdict === "baseline") ?? named ?? shown.find(measure.has) ?? shown[0];
    };
    const chart = overviewChart(comparisons, measure, scene.anchorOf, scene.shown.environment.clockMs, baselineOf);
    const number = 1 + lanesOf(scene.part).findIndex(({ name }) => name === lane.name);
    return {
      ...chart,
      title: chart.title + inLane(scene, lane),
      id: chart.id + laneSlug(lane),
      formerId: chart.id.replace("-time", "") + (lane.name === undefined ? "" : `-lane${number}`),
    };
  };
  const options = Object.fromEntries(measures.map(({ label }) => [label.replace(/.* /, ""), label]));
  const panels = measures.map((measure) => withLazyBlocks({}, () => [{ kind: "charts", charts: [chartOf(measure)] }]));
  const blocks = [{ kind: "switch", id: "measure", label: "Show", options, panels }] as const;
  return [{ id: "overview", heading: "Overview", follows: "view", blocks }];
}
