import { cycleChart } from "../charts/cycle-chart.js";
import { traceCharts } from "../charts/trace-chart.js";
import { measuringOf } from "../choice/trace.js";
import type { Results } from "../results/schema.js";
import { planSentences, proposalsOf, SITES_KEY, sitesTable } from "../text/plan.js";
import { classesTable, cureSentences, leakFacts, readingFacts } from "../text/structure.js";
import type { Table } from "../text/table.js";
import { allocatorsTable, traceFacts } from "../text/trace.js";
import { plural } from "../text/units.js";
import { type Block, fold, paragraph, type Section, type Tone } from "./blocks.js";

/** How the user's file was read, and which of its edges to weaken. */
export function structureSection({ structure, settings }: Results): Section[] {
  if (!structure) return [];
  const cures = cureSentences(structure);
  const edges = `To stop the leak, make ${plural(structure.weakened, "edge")} non-owning. ownbench inspect lists them.`;
  const advice = cures.length === 0 && structure.weakened > 0 ? [edges] : cures;
  const charts = structure.leadingCycles.map((cycle, index) => ({
    ...cycleChart(cycle, index),
    id: `cycle-${index + 1}`,
    subject: { text: settings.input?.file },
  }));
  const classes = classesTable(structure);
  const blocks: Block[] = [
    { kind: "facts", facts: [...readingFacts(structure), ...leakFacts(structure)] },
    ...advice.map((text): Block => ({ kind: "text", text })),
    ...(charts.length > 0 ? [{ kind: "charts", charts } as const] : []),
    ...(classes.rows.length > 0 ? [fold("The leak by class", { kind: "table", table: classes })] : []),
  ];
  return [{ id: "structure", heading: "Your structure", blocks }];
}

/** What to change in the program that a trace is from. */
export function planSection(results: Results): Section[] {
  const { trace } = results;
  if (!trace?.sites) return [];
  const measuring = measuringOf(results);
  const text = (sentences: readonly string[], tone?: Tone): Block[] => paragraph(sentences.join(" "), tone);
  const listed = (table: Table): Block[] => (table.rows.length > 0 ? [{ kind: "table", table }] : []);
  const blocks: Block[] = [
    ...proposalsOf(trace, measuring).flatMap(({ heading, sites, sentences }) => [
      ...text([heading], "finding"),
      ...listed(sites),
      ...text(sentences),
    ]),
    ...text(planSentences(trace, measuring), "quiet"),
    {
      kind: "charts",
      charts: traceCharts(trace).map((chart) => ({ ...chart, subject: { text: results.settings.input?.file } })),
    },
    ...(trace.sites.length > 0
      ? [
          { kind: "heading", text: "The busiest sites" } as const,
          ...listed(sitesTable(trace)),
          ...text([SITES_KEY], "quiet"),
        ]
      : []),
  ];
  return [{ id: "plan", heading: "Where an arena or a pool would fit", blocks }];
}

/** What the user's trace holds, and how each allocator fares on it. */
export function traceSection(results: Results): Section[] {
  if (!results.trace) return [];
  const table = allocatorsTable(results);
  const blocks: Block[] = [{ kind: "facts", facts: traceFacts(results.trace) }];
  return [
    {
      id: "trace",
      heading: "Your trace",
      blocks: table.rows.length > 0 ? [...blocks, { kind: "table", table }] : blocks,
    },
  ];
}
