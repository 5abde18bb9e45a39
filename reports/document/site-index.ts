import { type RunCells, sideBySideChart } from "../charts/side-by-side-chart.js";
import { type Comparison, mainComparisons } from "../results/comparisons.js";
import { strategiesOf } from "../results/parts.js";
import type { Results } from "../results/schema.js";
import { withBaseline } from "../statistics/view.js";
import { placeText } from "../text/cells.js";
import { plural } from "../text/units.js";
import { adviser, answerBlocks, gapBlocks, warningBlocks } from "./advice-section.js";
import { type Block, type Document, idOf, runFolder, type Section } from "./blocks.js";
import { type Edition, leadOf, partText } from "./edition.js";
import { historySection } from "./history-section.js";
import { machineText } from "./provenance.js";
import { textSection, USUAL_TITLE } from "./report.js";
import { ofLanguage, sceneOf } from "./scene.js";

/** Only so many runs, the last ones, have their advice in the index and stand side by side. */
const MOST_IN_FULL = 4;

export function labelOf({ environment: { label, git, node }, settings }: Results, index: number): string {
  const commit = git && `${git.commit.slice(0, 7)}${git.dirty ? " with changes" : ""}`;
  const name = [label, commit].filter(Boolean).join(", ") || `Node ${node}`;
  return `Run ${index + 1}, ${name}${settings.quick ? ", indicative" : ""}`;
}

/** A chart for each workload that at least two runs timed at the same size and on the same input. */
function sideBySide(runs: readonly Results[], labels: readonly string[]): Section[] {
  const isEverywhere = (name: string | undefined): boolean =>
    runs.every((run) => run.strategies.some((each) => each.name === name));
  const usual = runs.flatMap(({ cells }) => cells.flatMap(({ time }) => time?.baseline ?? []));
  const baseline = [...usual, ...strategiesOf(runs).map(({ name }) => name)].find(isEverywhere);
  const groups = new Map<string, { comparison: Comparison; runs: RunCells[] }>();
  for (const [index, run] of runs.entries()) {
    for (const comparison of mainComparisons(withBaseline(run, baseline))) {
      const key = `${comparison.workload.name} ${placeText(comparison)} ${run.settings.input?.sha256}`;
      const used = comparison.cells.find((cell) => cell.time)?.time?.baseline;
      const label = `${labels[index]}${used !== baseline ? `, against ${used}` : ""}`;
      if (used)
        groups.set(key, { comparison, runs: [...(groups.get(key)?.runs ?? []), { label, cells: comparison.cells }] });
    }
  }
  const charts = [...groups.values()]
    .filter((group) => group.runs.length > 1)
    .map(({ comparison, runs: own }, index) => {
      const title = `${comparison.workload.name}, ${placeText(comparison)}`;
      const subject = { lanes: [comparison.lane] };
      return { id: idOf(index, title), ...sideBySideChart(`Time in each run: ${title}`, own), subject };
    });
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

/** @param editions One for each run. */
export function siteIndexDocument(stored: readonly Results[], editions: readonly Edition[]): Document {
  const scenes = stored.map((run, index) => sceneOf(run, editions[index]));
  const runs = scenes.map(({ part }) => part);
  const [{ title = USUAL_TITLE, language, prefer }] = editions;
  const inLanguage = runs.map((run) => ofLanguage(run, language));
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
      { kind: "text", text: [leadOf(run), partText(stored[index], run) ?? []].flat().join(" "), tone: "quiet" },
      { kind: "links", links },
      { kind: "facts", facts: [["Machine", machineText(run.environment)]] },
      ...answerBlocks(adviser({ ...scenes[index], anchorOf: () => undefined })(prefer), prefer),
      ...gapBlocks(scenes[index]),
      ...warningBlocks(run),
    ];
    return { id: runFolder(index), heading: labels[index], blocks };
  });
  return {
    title,
    lead: `${plural(runs.length, "run")} of ownbench.`,
    sections: [
      ...textSection(editions[0]),
      ...historySection(inLanguage, labels),
      ...sections,
      ...sideBySide(inLanguage.slice(first), labels.slice(first)),
      ...earlier,
    ],
  };
}
