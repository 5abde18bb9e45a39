import { sideBySideChart } from "../charts/side-by-side-chart.js";
import { looksOf } from "../charts/style.js";
import { mainComparisons } from "../results/comparisons.js";
import { strategiesOf } from "../results/parts.js";
import type { Results } from "../results/schema.js";
import { withBaseline } from "../statistics/view.js";
import { placeText } from "../text/cells.js";
import { plural } from "../text/units.js";
import { type Block, type Document, idOf, runFolder, type Section } from "./blocks.js";
import { historySection } from "./history-section.js";
import { machineText } from "./provenance.js";
import { choiceBlocks, leadOf, warningBlocks } from "./report.js";

/** Only so many runs, the last ones, have their advice in the index and stand side by side. */
const MOST_IN_FULL = 4;

export function labelOf({ environment: { label, git, node }, settings }: Results, index: number): string {
  const commit = git && `${git.commit.slice(0, 7)}${git.dirty ? " with changes" : ""}`;
  const name = [label, commit].filter(Boolean).join(", ") || `Node ${node}`;
  return `Run ${index + 1}, ${name}${settings.quick ? ", indicative" : ""}`;
}

/** A chart for each workload that at least two runs measured at the same size and on the same input. */
function sideBySide(runs: readonly Results[], labels: readonly string[]): Section[] {
  const strategies = strategiesOf(runs);
  const baseline = strategies.find(({ name }) =>
    runs.every((run) => run.strategies.some((each) => each.name === name)),
  )?.name;
  const groups = new Map<string, { title: string; runs: Parameters<typeof sideBySideChart>[1][number][] }>();
  for (const [index, run] of runs.entries()) {
    for (const comparison of mainComparisons(withBaseline(run, baseline))) {
      const title = `${comparison.workload.name}, ${placeText(comparison)}`;
      const key = `${title} ${run.settings.input?.sha256}`;
      const used = comparison.cells.find((cell) => cell.time)?.time?.baseline;
      const label = `${labels[index]}${used && used !== baseline ? `, against ${used}` : ""}`;
      groups.set(key, { title, runs: [...(groups.get(key)?.runs ?? []), { label, cells: comparison.cells }] });
    }
  }
  const charts = [...groups.values()]
    .filter((group) => group.runs.length > 1)
    .map((group, index) => ({
      id: idOf(index, group.title),
      ...sideBySideChart(group.title, group.runs, looksOf({ strategies })),
    }));
  if (charts.length === 0) return [];
  const text = `Each ratio is to ${baseline ?? "the baseline"} in the same run. Raw times drift between runs, so compare the ratios.`;
  return [
    {
      id: "side-by-side",
      heading: "Side by side",
      blocks: [
        { kind: "text", text },
        { kind: "charts", charts },
      ],
    },
  ];
}

export function siteIndexDocument(runs: readonly Results[]): Document {
  const labels = runs.map(labelOf);
  const first = Math.max(0, runs.length - MOST_IN_FULL);
  const links = labels.slice(0, first).map((text, index) => ({ href: `${runFolder(index)}/report.html`, text }));
  const earlier: Section[] =
    first > 0 ? [{ id: "earlier", heading: "Earlier runs", blocks: [{ kind: "links", links }] }] : [];
  const sections = runs.slice(first).map((run, place): Section => {
    const index = first + place;
    const links = [
      { href: `${runFolder(index)}/report.html`, text: "Full report" },
      { href: `${runFolder(index)}/results.json`, text: "results.json" },
    ];
    const blocks: Block[] = [
      { kind: "text", text: leadOf(run), tone: "quiet" },
      { kind: "links", links },
      { kind: "facts", facts: [["Machine", machineText(run.environment)]] },
      ...choiceBlocks(run, { language: run.settings.language }),
      ...warningBlocks(run),
    ];
    return { id: runFolder(index), heading: labels[index], blocks };
  });
  return {
    title: "Ownership strategies compared",
    lead: `${plural(runs.length, "run")} of ownbench.`,
    sections: [
      ...historySection(runs, labels),
      ...sections,
      ...sideBySide(runs.slice(first), labels.slice(first)),
      ...earlier,
    ],
  };
}
