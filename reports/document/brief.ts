import type { Answer } from "../choice/answer.js";
import { traceAnswer } from "../choice/trace.js";
import { sentence } from "../choice/words.js";
import { type Comparison, isOutOfLane, leaks } from "../results/comparisons.js";
import type { Cell, Results } from "../results/schema.js";
import { failureText, NO_FIGURE, peakText, SIGNS_KEY, signedRatioText } from "../text/cells.js";
import type { Table } from "../text/table.js";
import { formatList, formatTime } from "../text/units.js";
import { adviceHeading, adviser, gapBlocks, warningBlocks } from "./advice-section.js";
import { type Block, type Document, paragraph, type Section } from "./blocks.js";
import type { Edition } from "./edition.js";
import { machineLine, repeatBlocks } from "./provenance.js";
import { headOf, textSection } from "./report.js";
import { inLane, leadingComparison, type Scene, sceneOf } from "./scene.js";
import { brokenRules, stressSection } from "./stress-section.js";
import { planSection, structureSection } from "./structure-section.js";
import { workloadCharts } from "./workload-charts.js";
import { findingBlocks, headingOf } from "./workload-section.js";

// A report that can be pasted into a README: the finding, one table, a chart for each workload, and how to repeat it.

const BEST = "The best time and memory are those of the strategies that are not ruled out.";

/** The answer's rows as sentences, since the one table is for the figures. */
function answerBlocks({ table, caveats }: Answer): Block[] {
  let kind = "";
  const facts = table.rows.map(([, choice, time, memory, because, but], index): [string, string] => {
    const { text = "", links = [], isSubRow } = table.headings?.[index] ?? {};
    if (!isSubRow) kind = text;
    const costs = Object.entries({ time, memory }).flatMap(([what, cost]) =>
      cost === NO_FIGURE || cost === "1.0×" ? [] : `${cost} the best ${what}`,
    );
    const sentences = [
      choice === "none" ? `there is no choice, because ${because}.` : `choose ${choice}, because ${because}.`,
      ...(costs.length > 0 ? [`It takes ${formatList(costs)}.`] : []),
      ...(but === NO_FIGURE ? [] : [sentence(`but ${but}`)]),
    ];
    return [`If your program ${kind} (${links.map((link) => link.text).join(", ")})`, sentences.join(" ")];
  });
  if (facts.length === 0) return [];
  return [
    { kind: "facts", facts },
    ...paragraph(facts.some(([, text]) => text.includes(" the best ")) ? BEST : "", "quiet"),
    ...paragraph(caveats.join(" "), "warning"),
  ];
}

function figuresOf(cell: Cell | undefined): string {
  if (!cell) return NO_FIGURE;
  const { time, memory } = cell;
  if (cell.status !== "ok" || !(time || memory)) return failureText(cell);
  const figures = [
    time && (time.verdict === "baseline" ? formatTime(time.medianMs) : signedRatioText(cell)),
    memory && peakText(cell),
  ];
  const remarks = [leaks(cell) && "leaks", memory?.grows && "grows"].filter(Boolean);
  return figures.filter(Boolean).join(", ") + (remarks.length > 0 ? ` (${remarks.join(", ")})` : "");
}

/** Whichever there are fewer of, strategies or workloads, are the columns. */
function figuresTable(mains: readonly Comparison[]): Table {
  const able = mains.flatMap(({ cells }) => cells).filter(({ status }) => status !== "unsupported");
  const strategies = [...new Set(able.map(({ strategy }) => strategy))];
  const names = mains.map(({ workload }) => workload.name);
  const at = (main: Comparison, name: string): string =>
    figuresOf(main.cells.find(({ strategy }) => strategy === name));
  return strategies.length < mains.length
    ? {
        columns: ["Workload", ...strategies],
        rows: mains.map((main, index) => [names[index], ...strategies.map((name) => at(main, name))]),
      }
    : {
        columns: ["Strategy", ...names],
        rows: strategies.map((name) => [name, ...mains.map((main) => at(main, name))]),
      };
}

function figuresSection(scene: Scene, all: readonly Comparison[]): Section[] {
  const own = all.filter(({ lane }) => lane.name === scene.language.name);
  const mains = own.length > 0 ? own : all.filter(({ lane }) => lane.name === all[0].lane.name);
  if (mains.length === 0) return [];
  const baselines = [...new Set(mains.flatMap(({ cells }) => cells.flatMap(({ time }) => time?.baseline ?? [])))];
  const key =
    baselines.length > 0
      ? `Each cell has the time and the peak memory. A ratio is to ${baselines.length > 1 ? "the time that its row gives in full" : `the time of ${baselines[0]}`}. ${SIGNS_KEY}`
      : "Each cell has the peak memory. Nothing was timed.";
  const blocks: Block[] = [
    { kind: "table", table: figuresTable(mains) },
    ...paragraph(`${key} ~ marks an estimate.`, "quiet"),
  ];
  return [{ id: "figures", heading: `Figures${inLane(scene, mains[0].lane)}`, blocks }];
}

const withoutDetail = (section: Section): Section => ({
  ...section,
  blocks: section.blocks.filter(({ kind }) => kind !== "fold" && kind !== "charts"),
});

export function briefDocument(results: Results, edition: Edition = {}): Document {
  const scene = sceneOf(results, edition);
  const { part } = scene;
  const mains = part.workloads
    .flatMap((each) => leadingComparison(scene, each) ?? [])
    .filter((each) => !isOutOfLane(each));
  const advice = [
    ...paragraph(edition.prefer && `This advice puts ${edition.prefer} first.`),
    ...answerBlocks(adviser(scene)(edition.prefer)),
    ...gapBlocks(scene),
    ...traceAnswer(part).flatMap((text) => paragraph(text)),
    ...warningBlocks(part),
    ...brokenRules(part),
  ];
  const workloads = mains.map((main): Section => {
    const charts = workloadCharts(scene, main).inSight.slice(0, 1);
    const blocks: Block[] = [...findingBlocks(scene, main), { kind: "pictures", charts }];
    return { id: scene.anchorOf(main.workload.name) as string, heading: headingOf(scene, main), blocks };
  });
  return {
    ...headOf(results, scene),
    sections: [
      ...textSection(edition),
      ...planSection(part).map(withoutDetail),
      ...(part.cells.length > 0
        ? [{ id: "recommendation", heading: adviceHeading(scene), blocks: advice }]
        : stressSection(scene).map(withoutDetail)),
      ...structureSection(part).map(withoutDetail),
      ...figuresSection(scene, mains),
      ...workloads,
      {
        id: "repeat",
        heading: "To repeat this run",
        blocks: [...paragraph(machineLine(part)), ...repeatBlocks(part, edition)],
      },
    ],
  };
}
