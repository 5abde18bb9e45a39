import { countsChart } from "../charts/counts-chart.js";
import { peakAlongChart, timeAlongChart, tradeOffChart } from "../charts/curve-charts.js";
import { lanesChart } from "../charts/lanes-chart.js";
import { lifetimeCharts } from "../charts/lifetime-chart.js";
import { leaksChart, memoryChart } from "../charts/memory-charts.js";
import type { Chart, Drawn, Subject } from "../charts/style.js";
import { pausesChart, phasesChart, timeChart } from "../charts/time-charts.js";
import { resourcesChart, timelineChart } from "../charts/timeline-charts.js";
import { type Axis, axesOf } from "../results/axes.js";
import { type Comparison, isOutOfLane, mainsOf, ranOnInput } from "../results/comparisons.js";
import type { LaneTitle } from "../results/lanes.js";
import { measuredName } from "../results/names.js";
import { sizeText } from "../text/cells.js";
import { slugOf } from "./blocks.js";
import type { Scene } from "./scene.js";

// The charts of one workload in one lane, with the names of their files.

/** Such as "-rust". A file of our own lane has no such part. */
export const laneSlug = ({ name }: LaneTitle): string => (name === undefined ? "" : `-${slugOf(name)}`);

function subjectOf(main: Comparison, text = `${main.workload.name}, ${sizeText(main)}`): Subject {
  const strategies = main.cells.flatMap(({ status, strategy }) => (status === "unsupported" ? [] : strategy));
  return { text, workload: measuredName(main.workload), lanes: [main.lane], strategies };
}

/** Earlier releases numbered a workload's lanes, and gave the first no number. */
function laneNumber({ part }: Scene, { workload, lane }: Comparison): number {
  const present = mainsOf(part, workload).filter((each) => !isOutOfLane(each));
  return 1 + present.findIndex((each) => each.lane.name === lane.name);
}

function named(scene: Scene, main: Comparison, name: string, chart: Drawn | undefined, former = name): Chart[] {
  const [anchor, number] = [scene.anchorOf(main.workload.name), laneNumber(scene, main)];
  const id = `${anchor}${laneSlug(main.lane)}-${name}`;
  const formerId = `${anchor}${number > 1 || former === "threads" ? `-lane${number}` : ""}-${former}`;
  return chart ? [{ subject: subjectOf(main), ...chart, id, formerId }] : [];
}

const FORMER_NAMES = new Map(Object.entries({ size: "scaling", threads: "threads" }));

function curveCharts(scene: Scene, main: Comparison, axes: readonly Axis[]): Chart[] {
  const fixed = Object.entries({ size: main.size, ...main.workloadOptions })
    .filter(([name]) => !axes.some((each) => each.name === name))
    .map(([name, value]) =>
      name === "size" ? sizeText({ ...main, threads: undefined, workloadOptions: {} }) : `${name}=${value}`,
    );
  return axes.flatMap((axis, index) => {
    const subject = subjectOf(main, axis.isOfStrategies ? undefined : [main.workload.name, ...fixed].join(", "));
    // Two names may have one slug.
    const isAlike = axes.some((other, at) => at < index && slugOf(other.name) === slugOf(axis.name));
    const along = `against-${slugOf(axis.name)}${isAlike || axis.name === "memory" ? `-${index + 1}` : ""}`;
    const time = timeAlongChart(axis, scene.looks, scene.shown.environment.clockMs);
    return [
      ...named(scene, main, `time-${along}`, time, FORMER_NAMES.get(axis.name)),
      ...named(scene, main, `memory-${along}`, peakAlongChart(axis, scene.looks)),
    ].map((chart) => ({ ...chart, subject }));
  });
}

/** Those that a reader sees at once, with the most telling first, and those that are folded away. */
export function workloadCharts(scene: Scene, main: Comparison): { inSight: Chart[]; rest: Chart[] } {
  const { shown, looks } = scene;
  const axes = axesOf(shown, main);
  const joined = axes.find(({ isOfStrategies }) => isOfStrategies);
  const drawn = Object.entries({
    "time-against-memory": tradeOffChart(main, looks, joined),
    time: main.cells.some(({ time }) => time) ? timeChart(main, looks) : undefined,
    memory: memoryChart(main, looks),
    counts: countsChart(main, looks),
    phases: phasesChart(main, looks),
    pauses: pausesChart(main, looks, shown.environment.clockMs),
    "memory-over-time": timelineChart(main, looks),
    "resources-over-time": resourcesChart(main, looks),
    leaks: leaksChart(main, looks),
  });
  const some = (isWanted: (name: string) => boolean): Chart[] =>
    drawn.flatMap(([name, chart]) => (isWanted(name) ? named(scene, main, name, chart) : []));
  const keepsRunning = main.cells.some(({ resources }) => resources) || (shown.trace && ranOnInput(shown, main));
  const first = joined ? ["time-against-memory"] : [];
  const then = joined
    ? ["pauses"]
    : ["time", "memory", ...(keepsRunning ? ["memory-over-time", "resources-over-time"] : [])];
  return {
    inSight: [
      ...some((name) => first.includes(name)),
      ...curveCharts(scene, main, axes),
      ...some((name) => then.includes(name)),
    ],
    rest: some((name) => ![...first, ...then].includes(name)),
  };
}

export function languagesChart(scene: Scene, mains: readonly Comparison[]): Chart {
  const anchor = scene.anchorOf(mains[0].workload.name);
  const subject = { ...subjectOf(mains[0]), lanes: mains.map(({ lane }) => lane), strategies: [] };
  return { ...lanesChart(mains), subject, id: `${anchor}-time-by-language`, formerId: `${anchor}-lanes` };
}

export function pictureCharts(scene: Scene, main: Comparison): Chart[] {
  return Object.entries(lifetimeCharts(main, scene.looks)).flatMap(([name, drawn], index) =>
    named(scene, main, name, drawn).map((chart) => ({
      ...chart,
      subject: subjectOf(main, sizeText(main)),
      formerId: index === 0 ? "picture" : "picture-resources",
    })),
  );
}
