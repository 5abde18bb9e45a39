import { lanesChart } from "../charts/lanes-chart.js";
import { leaksChart, memoryChart, timelineChart } from "../charts/memory-charts.js";
import { scalingChart, tradeOffChart } from "../charts/scatter-charts.js";
import type { Looks } from "../charts/style.js";
import { pausesChart, phasesChart, timeChart } from "../charts/time-charts.js";
import { type Comparison, isOutOfLane } from "../results/comparisons.js";
import { sizeText } from "../text/cells.js";
import { laneSentences } from "../text/lanes.js";
import { crossingSentences, failureSentences, summaryTable } from "../text/measurement-tables.js";
import type { Block, Section } from "./blocks.js";

type Sweep = readonly Comparison[];

const mainOf = (sweep: Sweep): Comparison => sweep[sweep.length - 1];
const textBlock = (text: string): Block => ({ kind: "text", text });

function laneBlocks(id: string, sweep: Sweep, looks: Looks, clockMs: number): Block[] {
  const main = mainOf(sweep);
  const drawn = {
    time: timeChart(main, looks),
    phases: phasesChart(main, looks),
    memory: memoryChart(main, looks),
    pauses: pausesChart(main, looks, clockMs),
    "time-against-memory": tradeOffChart(main, looks),
    "memory-over-time": timelineChart(main, looks),
    leaks: leaksChart(main, looks),
    scaling: scalingChart(sweep, looks, clockMs),
  };
  const charts = Object.entries(drawn).flatMap(([name, chart]) => (chart ? [{ ...chart, id: `${id}-${name}` }] : []));
  return [
    { kind: "table", table: summaryTable(main) },
    ...failureSentences(main).map((text): Block => ({ kind: "text", text, tone: "warning" })),
    { kind: "charts", charts },
    ...(sweep.length > 1 ? crossingSentences(sweep) : []).map(textBlock),
  ];
}

/** @param sweeps One for each lane. */
export function workloadSection(id: string, sweeps: readonly Sweep[], looks: Looks, clockMs: number): Section {
  const first = mainOf(sweeps[0]);
  const present = sweeps.filter((sweep) => !isOutOfLane(mainOf(sweep)));
  const absent = sweeps.map(mainOf).filter(isOutOfLane);
  const mains = present.map(mainOf);
  const sideBySide: Block[] =
    present.length > 1
      ? [
          ...laneSentences(mains).map(textBlock),
          { kind: "charts", charts: [{ ...lanesChart(mains, looks), id: `${id}-lanes` }] },
        ]
      : [];
  const blocks: Block[] = [
    textBlock(first.workload.reveals),
    ...sideBySide,
    ...present.flatMap((sweep, index): Block[] => [
      ...(present.length > 1 ? [{ kind: "heading", text: `In ${mainOf(sweep).lane.title}` } as const] : []),
      ...laneBlocks(index === 0 ? id : `${id}-lane${index + 1}`, sweep, looks, clockMs),
    ]),
    ...absent.map(({ lane }): Block => ({ kind: "text", text: `Unsupported in ${lane.title}.`, tone: "quiet" })),
  ];
  return { id, heading: `${first.workload.name}, ${sizeText(first)}`, blocks };
}
