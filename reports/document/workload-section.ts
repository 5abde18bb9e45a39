import { countsChart } from "../charts/counts-chart.js";
import { peakAlongChart, timeAlongChart, tradeOffChart } from "../charts/curve-charts.js";
import { lanesChart } from "../charts/lanes-chart.js";
import { leaksChart, memoryChart } from "../charts/memory-charts.js";
import type { Chart, Drawn, Looks } from "../charts/style.js";
import { pausesChart, phasesChart, timeChart } from "../charts/time-charts.js";
import { resourcesChart, timelineChart } from "../charts/timeline-charts.js";
import { axisFindings } from "../choice/best-values.js";
import { findingText } from "../choice/finding.js";
import { laneSentences } from "../choice/lanes.js";
import { sentence } from "../choice/words.js";
import { type Axis, axesOf } from "../results/axes.js";
import { type Comparison, isOutOfLane, ranOnInput } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { absenceText, sizeText } from "../text/cells.js";
import { whySentences } from "../text/counts.js";
import { failureSentences, summaryTable } from "../text/measurement-tables.js";
import { type Block, fold, type Section, slugOf, type Tone, withLazyBlocks } from "./blocks.js";

const OVER_TIME = ["memory-over-time", "resources-over-time"];

const textBlock = (text: string, tone?: Tone): Block => ({ kind: "text", text, tone });

type Named = Record<string, Drawn | undefined>;

function chartsOf(id: string, main: Comparison, drawn: Named): Chart[] {
  const subject = `${main.workload.name}, ${sizeText(main)}, in ${main.lane.title}`;
  return Object.entries(drawn).flatMap(([name, chart]) => (chart ? [{ ...chart, subject, id: `${id}-${name}` }] : []));
}

/** The charts of what was varied in one lane. Those of size and threads keep the names that they have always had. */
function curveCharts(id: string, lane: number, axes: readonly Axis[], looks: Looks, clockMs: number): Chart[] {
  return axes.flatMap((axis, index) => {
    const [inLane, along] = [lane === 0 ? "" : `lane${lane + 1}-`, `${index + 1}-${slugOf(axis.name)}`];
    const time = new Map([
      ["size", `${inLane}scaling`],
      ["threads", `lane${lane + 1}-threads`],
    ]).get(axis.name);
    const charts = chartsOf(id, axis.main, {
      [time ?? `${inLane}time-against-${along}`]: timeAlongChart(axis, looks, clockMs),
      [`${inLane}memory-against-${along}`]: peakAlongChart(axis, looks),
    });
    const {
      workload,
      lane: { title },
    } = axis.main;
    const fixed = Object.entries({ size: axis.main.size, ...axis.main.workloadOptions })
      .filter(([name]) => !axes.some((each) => each.name === name))
      .map(([name, value]) => `${name}=${value}`);
    return axis.isOfStrategies
      ? charts
      : charts.map((chart) => ({
          ...chart,
          subject: `${[workload.name, ...fixed].join(", ")}, in ${title}`,
          title: `${chart.title}, in ${title}`,
        }));
  });
}

/**
 * The finding, what was varied, and time beside memory, with all else folded away.
 * @param all One for each lane.
 */
function workloadBlocks(results: Results, id: string, all: readonly Comparison[], looks: Looks): Block[] {
  const [first] = all;
  const { clockMs } = results.environment;
  const [mains, absent] = [all.filter((each) => !isOutOfLane(each)), all.filter(isOutOfLane)];
  const axes = mains.map((main) => axesOf(results, main));
  const joined = axes.map((own) => own.find(({ isOfStrategies }) => isOfStrategies));
  const charts = mains.map((main, index) =>
    chartsOf(index === 0 ? id : `${id}-lane${index + 1}`, main, {
      "time-against-memory": tradeOffChart(main, looks, joined[index]),
      time: main.cells.some(({ time }) => time) ? timeChart(main, looks) : undefined,
      memory: memoryChart(main, looks),
      counts: countsChart(main, looks),
      phases: phasesChart(main, looks),
      pauses: pausesChart(main, looks, clockMs),
      "memory-over-time": timelineChart(main, looks),
      "resources-over-time": resourcesChart(main, looks),
      leaks: leaksChart(main, looks),
    }),
  );
  const isSideBySide = mains.length > 1;
  const keepsRunning = first.cells.some(({ resources }) => resources) || (results.trace && ranOnInput(results, first));
  const inSight = joined[0]
    ? ["time-against-memory", "pauses"]
    : [...(isSideBySide ? [] : ["time"]), "memory", ...(keepsRunning ? OVER_TIME : [])];
  const isInSight = (chart: Chart): boolean => inSight.some((name) => chart.id === `${id}-${name}`);
  const main = [
    ...axes.flatMap((own, lane) => curveCharts(id, lane, own, looks, clockMs)),
    ...(isSideBySide ? [{ ...lanesChart(mains, looks), id: `${id}-lanes` }] : []),
    ...charts.flat().filter(isInSight),
  ];
  const rest = mains.flatMap((each, index): Block[] => [
    ...(isSideBySide ? [{ kind: "heading", text: `In ${each.lane.title}` } as const] : []),
    { kind: "table", table: summaryTable(each) },
    ...whySentences(each).map((text) => textBlock(text)),
    { kind: "charts", charts: charts[index].filter((chart) => !isInSight(chart)) },
  ]);
  const varied = axes
    .flat()
    .map((axis) => (isSideBySide ? `In ${axis.main.lane.title}: ` : "") + axisFindings(results, axis).join(" "));
  return [
    ...mains.slice(0, 1).map((each) => textBlock(findingText(results, each), "finding")),
    textBlock(first.workload.reveals, "quiet"),
    ...varied.filter((text) => text.endsWith(".")).map((text) => textBlock(text)),
    ...laneSentences(results, mains).map((text) => textBlock(text)),
    ...mains.flatMap(failureSentences).map((text) => textBlock(text, "warning")),
    ...absent.map((each) => textBlock(sentence(absenceText(each)), "quiet")),
    { kind: "charts", charts: main },
    ...(rest.length > 0
      ? [
          fold(
            mains.some(({ cells }) => cells.some(({ counts }) => counts))
              ? "Why, and all the figures"
              : "Pauses, phases and all the figures",
            ...rest,
          ),
        ]
      : []),
  ];
}

export function workloadSection(results: Results, id: string, mains: readonly Comparison[], looks: Looks): Section {
  const heading = `${mains[0].workload.name}, ${sizeText(mains[0])}`;
  return withLazyBlocks({ id, heading, role: "workload", follows: "view" }, () =>
    workloadBlocks(results, id, mains, looks),
  );
}
