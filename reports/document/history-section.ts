import { compareResults } from "../changes/regression.js";
import { historyCharts } from "../charts/history-chart.js";
import { looksOf } from "../charts/style.js";
import { mainComparisons } from "../results/comparisons.js";
import { cellKey } from "../results/key.js";
import type { LaneTitle } from "../results/lanes.js";
import { differences, strategiesOf } from "../results/parts.js";
import type { Cell, Environment, Results } from "../results/schema.js";
import { placeName, placeText } from "../text/cells.js";
import { formatList, formatPercent, plural } from "../text/units.js";
import { type Block, fold, idOf, paragraph, type Section } from "./blocks.js";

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

const MOST_IN_SIGHT = 8;

/** What got worse in each run, by the rules of `compare`, against the last run before it that has the same cell. */
function setbacks(runs: readonly Results[], labels: readonly string[], breaks: ReadonlyMap<number, string>): Block[] {
  const lastRun = new Map<string, number>();
  const sentences: string[] = [];
  const unjudged = new Set<number>();
  for (const [index, run] of runs.entries()) {
    for (const earlier of new Set(run.cells.flatMap((cell) => lastRun.get(cellKey(cell)) ?? []))) {
      const cells = run.cells.filter((cell) => lastRun.get(cellKey(cell)) === earlier);
      for (const { before, after, regressions, remarks, factor, judged } of compareResults(runs[earlier], {
        ...run,
        cells,
      }).changes) {
        if (!before || !after) continue;
        if (regressions.length === 0 && (judged === "nothing" || judged === "inconclusive")) unjudged.add(index + 1);
        if (regressions.length === 0) continue;
        const findings = [...regressions, ...remarks.filter((text) => text.startsWith("executes"))].map((text) =>
          text === "slower" && factor ? `${formatPercent(factor - 1)} slower` : text,
        );
        const moved = [...breaks.keys()].some((at) => at > earlier && at <= index)
          ? " The environment changed too."
          : "";
        const what = `${after.strategy} on ${placeName(after, run.settings)} got worse than in run ${earlier + 1}`;
        sentences.push(`${labels[index]}: ${what}: ${findings.join("; ")}.${moved}`);
      }
    }
    for (const cell of run.cells) lastRun.set(cellKey(cell), index);
  }
  const [older, latest] = [sentences.slice(0, -MOST_IN_SIGHT), sentences.slice(-MOST_IN_SIGHT)];
  const open = `run${unjudged.size > 1 ? "s" : ""} ${formatList([...unjudged].map(String), MOST_IN_SIGHT)}`;
  return [
    ...(older.length > 0
      ? [fold(plural(older.length, "earlier regression"), ...older.flatMap((text) => paragraph(text)))]
      : []),
    ...latest.flatMap((text) => paragraph(text, "finding")),
    ...paragraph(sentences.length > 0 ? "" : "No regression was found from one run to the next."),
    ...paragraph(
      unjudged.size > 0 ? `In ${open}, the speed of some cells could not be judged against the run before.` : "",
      "quiet",
    ),
  ];
}

export function historySection(runs: readonly Results[], labels: readonly string[]): Section[] {
  const [breaks, looks] = [breaksIn(runs), looksOf({ strategies: strategiesOf(runs) })];
  const places = new Map<string, { title: string; lane: LaneTitle; cells: (readonly Cell[])[] }>();
  for (const [index, run] of runs.entries()) {
    for (const comparison of mainComparisons(run)) {
      const title = `${comparison.workload.name}, ${placeText(comparison)}`;
      const key = `${title} ${run.settings.seed} ${run.settings.input?.sha256}`;
      const place = places.get(key) ?? { title, lane: comparison.lane, cells: runs.map((): Cell[] => []) };
      place.cells[index] = comparison.cells;
      places.set(key, place);
    }
  }
  const charts = [...places.values()]
    .flatMap((place) =>
      historyCharts({ ...place, labels, breaks }, looks).map((chart) => ({
        ...chart,
        subject: { lanes: [place.lane] },
      })),
    )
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
      blocks: [...setbacks(runs, labels, breaks), ...paragraph(text, "quiet"), { kind: "charts", charts }],
    },
  ];
}
