import type { Comparison } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import { sideBySideChart } from "./side-by-side-chart.js";
import type { Drawn } from "./style.js";

const OURS = [undefined, "cpp", "rust"];

/** One workload in every lane, with a row for each strategy and its counterparts. */
export function lanesChart(lanes: readonly Comparison[]): Drawn {
  const series = lanes.map(({ lane, cells }, index) => ({
    look: OURS.includes(lane.name) ? OURS.indexOf(lane.name) : OURS.length + index,
    label: `${lane.title}, against ${cells.find(({ time }) => time)?.time?.baseline ?? "nothing"}`,
    cells,
  }));
  const chart = sideBySideChart("Time in each language", series, counterpartOf);
  return { ...chart, caption: `${chart.caption} Each language has its own baseline.` };
}
