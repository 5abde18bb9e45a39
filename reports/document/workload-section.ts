import { countsChart } from "../charts/counts-chart.js";
import { lanesChart } from "../charts/lanes-chart.js";
import { leaksChart, memoryChart } from "../charts/memory-charts.js";
import { scalingChart, threadsChart, tradeOffChart } from "../charts/scatter-charts.js";
import type { Chart, Looks } from "../charts/style.js";
import { pausesChart, phasesChart, timeChart } from "../charts/time-charts.js";
import { resourcesChart, timelineChart } from "../charts/timeline-charts.js";
import { findingText } from "../choice/finding.js";
import { laneSentences } from "../choice/lanes.js";
import { sentence } from "../choice/words.js";
import { type Comparison, isOutOfLane, overThreads, ranOnInput } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { absenceText, sizeText } from "../text/cells.js";
import { whySentences } from "../text/counts.js";
import { crossingSentences, failureSentences, summaryTable } from "../text/measurement-tables.js";
import { type Block, fold, type Section, type Tone, withLazyBlocks } from "./blocks.js";

type Sweep = readonly Comparison[];

const OVER_TIME = ["memory-over-time", "resources-over-time"];

const mainOf = (sweep: Sweep): Comparison => sweep[sweep.length - 1];
const textBlock = (text: string, tone?: Tone): Block => ({ kind: "text", text, tone });

function chartsFor(id: string, sweep: Sweep, looks: Looks, clockMs: number): Chart[] {
  const main = mainOf(sweep);
  const drawn = {
    time: main.cells.some(({ time }) => time) ? timeChart(main, looks) : undefined,
    memory: memoryChart(main, looks),
    counts: countsChart(main, looks),
    phases: phasesChart(main, looks),
    pauses: pausesChart(main, looks, clockMs),
    "time-against-memory": tradeOffChart(main, looks),
    "memory-over-time": timelineChart(main, looks),
    "resources-over-time": resourcesChart(main, looks),
    leaks: leaksChart(main, looks),
    scaling: scalingChart(sweep, looks, clockMs),
  };
  return Object.entries(drawn).flatMap(([name, chart]) => (chart ? [{ ...chart, id: `${id}-${name}` }] : []));
}

/**
 * The finding, and time beside memory, with all else folded away.
 * @param sweeps One for each lane.
 */
function workloadBlocks(results: Results, id: string, sweeps: readonly Sweep[], looks: Looks): Block[] {
  const first = mainOf(sweeps[0]);
  const present = sweeps.filter((sweep) => !isOutOfLane(mainOf(sweep)));
  const absent = sweeps.map(mainOf).filter(isOutOfLane);
  const mains = present.map(mainOf);
  const charts = present.map((sweep, index) =>
    chartsFor(index === 0 ? id : `${id}-lane${index + 1}`, sweep, looks, results.environment.clockMs),
  );
  const isSideBySide = present.length > 1;
  const keepsRunning = first.cells.some(({ resources }) => resources) || (results.trace && ranOnInput(results, first));
  const inSight = [...(isSideBySide ? [] : ["time"]), "memory", ...(keepsRunning ? OVER_TIME : [])];
  const isInSight = (chart: Chart): boolean => inSight.some((name) => chart.id === `${id}-${name}`);
  const main = [
    ...mains.flatMap((each, index) => {
      const chart = threadsChart(overThreads(results, each), looks);
      return chart ? [{ ...chart, id: `${id}-lane${index + 1}-threads` }] : [];
    }),
    ...(isSideBySide ? [{ ...lanesChart(mains, looks), id: `${id}-lanes` }] : []),
    ...charts.flat().filter(isInSight),
  ];
  const rest = present.flatMap((sweep, index): Block[] => [
    ...(isSideBySide ? [{ kind: "heading", text: `In ${mainOf(sweep).lane.title}` } as const] : []),
    { kind: "table", table: summaryTable(mainOf(sweep)) },
    ...whySentences(mainOf(sweep)).map((text) => textBlock(text)),
    { kind: "charts", charts: charts[index].filter((chart) => !isInSight(chart)) },
    ...(sweep.length > 1 ? crossingSentences(sweep) : []).map((text) => textBlock(text)),
  ]);
  return [
    ...mains.slice(0, 1).map((each) => textBlock(findingText(results, each), "finding")),
    textBlock(first.workload.reveals, "quiet"),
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

export function workloadSection(results: Results, id: string, sweeps: readonly Sweep[], looks: Looks): Section {
  const first = mainOf(sweeps[0]);
  const heading = `${first.workload.name}, ${sizeText(first)}`;
  return withLazyBlocks({ id, heading, role: "workload", follows: "view" }, () =>
    workloadBlocks(results, id, sweeps, looks),
  );
}
