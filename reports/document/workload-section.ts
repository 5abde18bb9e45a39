import { leaksChart, memoryChart, timelineChart } from "../charts/memory-charts.js";
import { scalingChart, tradeOffChart } from "../charts/scatter-charts.js";
import type { Looks } from "../charts/style.js";
import { pausesChart, phasesChart, timeChart } from "../charts/time-charts.js";
import type { Comparison } from "../results/comparisons.js";
import { sizeText } from "../text/cells.js";
import { crossingSentences, failureSentences, summaryTable } from "../text/measurement-tables.js";
import type { Block, Section } from "./blocks.js";

export function workloadSection(id: string, sweep: readonly Comparison[], looks: Looks, clockMs: number): Section {
  const main = sweep[sweep.length - 1];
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
  const blocks: Block[] = [
    { kind: "text", text: main.workload.reveals },
    { kind: "table", table: summaryTable(main) },
    ...failureSentences(main).map((text): Block => ({ kind: "text", text, tone: "warning" })),
    { kind: "charts", charts },
    ...(sweep.length > 1 ? crossingSentences(sweep) : []).map((text): Block => ({ kind: "text", text })),
  ];
  return { id, heading: `${main.workload.name}, ${sizeText(main)}`, blocks };
}
