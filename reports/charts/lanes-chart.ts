import type { Comparison } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import { sideBySideChart } from "./side-by-side-chart.js";
import type { Drawn, Looks } from "./style.js";

/** One workload in every lane, with a row for each strategy and its counterparts. */
export function lanesChart(lanes: readonly Comparison[], looks: Looks): Drawn {
  const series = lanes.map(({ lane, cells }) => ({
    label: `${lane.title}, against ${cells.find(({ time }) => time)?.time?.baseline ?? "nothing"}`,
    cells,
  }));
  return {
    ...sideBySideChart("The lanes side by side", series, looks, counterpartOf),
    caption: "Each ratio is to the baseline of its own lane. Where the marks of a row lie apart, the engine matters.",
  };
}
