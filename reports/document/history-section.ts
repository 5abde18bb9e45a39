import { historyCharts } from "../charts/history-chart.js";
import { looksOf } from "../charts/style.js";
import { mainComparisons } from "../results/comparisons.js";
import { differences, strategiesOf } from "../results/parts.js";
import type { Cell, Environment, Results } from "../results/schema.js";
import { placeText } from "../text/cells.js";
import { formatList } from "../text/units.js";
import { idOf, type Section } from "./blocks.js";

/** What can move a figure although the code is the same, and what a reader calls it. */
const MOVERS = {
  ownbench: "ownbench",
  node: "Node",
  os: "the system",
  arch: "the architecture",
  cpu: "the CPU",
  cores: "the number of cores",
  lanes: "a lane",
} satisfies Partial<Record<keyof Environment, string>>;

function breaksIn(runs: readonly Results[]): Map<number, string> {
  const breaks = runs.flatMap(({ environment }, index) => {
    const changed = differences(
      runs[Math.max(0, index - 1)].environment,
      environment,
      Object.keys(MOVERS) as (keyof typeof MOVERS)[],
    );
    return changed.length > 0
      ? [[index, `Before run ${index + 1}, ${formatList(changed.map((field) => MOVERS[field]))} changed.`] as const]
      : [];
  });
  return new Map(breaks);
}

export function historySection(runs: readonly Results[], labels: readonly string[]): Section[] {
  const [breaks, looks] = [breaksIn(runs), looksOf({ strategies: strategiesOf(runs) })];
  const places = new Map<string, { title: string; cells: (readonly Cell[])[] }>();
  for (const [index, run] of runs.entries()) {
    for (const comparison of mainComparisons(run)) {
      const title = `${comparison.workload.name}, ${placeText(comparison)}`;
      const key = `${title} ${run.settings.seed} ${run.settings.input?.sha256}`;
      const place = places.get(key) ?? { title, cells: runs.map((): Cell[] => []) };
      place.cells[index] = comparison.cells;
      places.set(key, place);
    }
  }
  const charts = [...places.values()]
    .flatMap((place) => historyCharts({ ...place, labels, breaks }, looks))
    .map((chart, index) => ({ ...chart, id: `history-${idOf(index, chart.title)}` }));
  if (charts.length === 0) return [];
  const marks =
    breaks.size > 0
      ? ` A dashed line marks a change of the environment. ${[...breaks.values()].slice(-3).join(" ")}`
      : "";
  const text = `Times drift from run to run. Counts and memory do not, unless they depend on V8's collector.${marks}`;
  return [
    {
      id: "history",
      heading: "History",
      blocks: [
        { kind: "text", text },
        { kind: "charts", charts },
      ],
    },
  ];
}
