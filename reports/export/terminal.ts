import { ANSWER_KEY, type Answer, answerOf } from "../choice/answer.js";
import { axisFindings } from "../choice/best-values.js";
import { faultsText } from "../choice/finding.js";
import { laneSentences } from "../choice/lanes.js";
import { type Question, ruleText } from "../choice/rule.js";
import { measuringOf, traceAnswer } from "../choice/trace.js";
import { type Axis, axesOf } from "../results/axes.js";
import { type Comparison, isOutOfLane, mainComparisons, mainsOf } from "../results/comparisons.js";
import { lanesOf } from "../results/lanes.js";
import type { Cell, Check, Results } from "../results/schema.js";
import type { TraceFacts } from "../results/trace.js";
import { axisTable } from "../text/axes.js";
import { absenceText, placeText } from "../text/cells.js";
import { COUNTS_KEY, whySentences } from "../text/counts.js";
import { printable } from "../text/escape.js";
import { failureSentences, summaryTable } from "../text/measurement-tables.js";
import { overviewKey, overviewTable } from "../text/overview-table.js";
import { type Measuring, planSentences, proposalsOf, SITES_KEY, sitesTable } from "../text/plan.js";
import {
  checksTable,
  evidenceText,
  mistakesByLane,
  mistakesMatrix,
  outcomeKey,
  remarksKey,
} from "../text/stress-tables.js";
import { cureSentences, type Fact } from "../text/structure.js";
import { allocatorsTable, regionSentences, traceFacts } from "../text/trace.js";
import { formatList } from "../text/units.js";
import { type Warning, warningsOf } from "../text/warnings.js";
import {
  cut,
  inParts,
  type Palette,
  paragraphs,
  tableOrParagraphs,
  terminalTable,
  wrapped,
} from "./terminal-layout.js";

export function factLines(facts: readonly Fact[]): string[] {
  return facts.map(([label, text]) => printable(label.padEnd(15) + text));
}

export function warningLines(
  results: Results,
  palette: Palette,
  width: number,
  except: readonly Warning["kind"][] = [],
): string[] {
  return warningsOf(results)
    .filter(({ kind }) => !except.includes(kind))
    .map(({ message }) => wrapped(`Note: ${printable(message)}`, width).replace("Note:", palette.yellow));
}

const indented = (sentence: string): string => `  ${printable(sentence)}`;

const inset = (text: string, width: number): string => wrapped(indented(text), width);

const USUAL_WIDTH = 120;
/** A run prints its tables in full if all of its output then has no more lines than this. */
const SCREEN_LINES = 45;

function answerBlocks({ table, legend, caveats }: Answer, palette: Palette, width: number): string[][] {
  if (table.rows.length === 0) return [];
  const names = Math.min(width >> 1, Math.max(...legend.map(([name]) => name.length)));
  const key = [...legend.map(([name, summary]) => `${cut(name, names).padEnd(names)}  ${summary}`), ANSWER_KEY];
  return [
    [tableOrParagraphs(table, palette, width, [0, 1, 4, 5])],
    [...key.map((text) => palette.dim(inset(text, width))), ...caveats.map((text) => inset(text, width))],
  ];
}

/** Where an arena or a pool could serve a trace. */
function planBlocks(trace: TraceFacts, palette: Palette, measuring?: Measuring, width = USUAL_WIDTH): string[][] {
  const lines = (texts: readonly string[]): string[] => texts.map((text) => wrapped(printable(text), width));
  return [
    ...proposalsOf(trace, measuring).map(({ heading, sites, sentences }) => [
      palette.bold(wrapped(printable(heading), width)),
      ...(sites.rows.length > 0 ? [terminalTable(sites, palette, width)] : []),
      ...lines(sentences),
    ]),
    lines(planSentences(trace, measuring)),
  ];
}

export function traceText(trace: TraceFacts, palette: Palette, width = USUAL_WIDTH): string {
  const sites = sitesTable(trace);
  return paragraphs([
    factLines(traceFacts(trace)),
    regionSentences(trace),
    sites.rows.length > 0 ? [terminalTable(sites, palette, width), palette.dim(indented(SITES_KEY))] : [],
    ...planBlocks(trace, palette, undefined, width),
  ]).trimEnd();
}

function traceBlocks(results: Results, palette: Palette, width: number): string[][] {
  const table = allocatorsTable(results);
  const answer = traceAnswer(results).map((text) => wrapped(printable(text), width));
  return results.trace ? [answer, table.rows.length > 0 ? [terminalTable(table, palette, width)] : []] : [];
}

export function choicesText(results: Results, question: Question, palette: Palette, width: number): string {
  const answer = answerOf(results, question);
  return paragraphs([
    [terminalTable(answer.candidates, palette, width, [1, 5])],
    [palette.dim(wrapped(ruleText(question.prefer), width))],
    warningLines(results, palette, width),
    ...traceBlocks(results, palette, width),
    ...answerBlocks(answer, palette, width),
    ...(results.trace ? planBlocks(results.trace, palette, measuringOf(results), width) : []),
  ]);
}

function matrixBlocks({ mistakes }: Results, palette: Palette, width: number): string[][] {
  const matrices = mistakesByLane(mistakes).flatMap((own) => inParts(mistakesMatrix(own, "sign"), palette, width));
  return mistakes.length > 0
    ? [...matrices, [palette.dim(wrapped(`${outcomeKey(mistakes)} ${remarksKey(mistakes, "sign")}`, width))]]
    : [];
}

/** One table for what was varied, and what it shows. */
function axisBlock(results: Results, axis: Axis, palette: Palette, width: number): string[] {
  const table = axisTable(axis, axis.isOfStrategies ? "both" : "time", results.environment.clockMs);
  // A level line has one figure.
  const rows = table.rows.map((row, index) =>
    axis.curves[index].isLevel ? row.map((text, at) => (at > 1 ? "" : text)) : row,
  );
  return [
    ...inParts({ ...table, rows }, palette, width).flat(),
    ...axisFindings(results, axis).map((text) => inset(text, width)),
  ];
}

const headingOf = (main: Comparison, palette: Palette, width: number): string =>
  `${palette.bold(cut(printable(main.workload.name), width >> 1))}, ${printable(placeText(main))}`;

/** That one of ours in another lane cannot run a workload is said among the strategies that are ruled out. */
function needsExplaining({ settings }: Results, { status, lane, strategy }: Cell): boolean {
  const isOurs = lane !== undefined && !settings.programs && settings.strategies.includes(strategy);
  return status !== "ok" && !(status === "unsupported" && isOurs);
}

/** The workloads that each further lane does not have. */
function absenceLines(results: Results, width: number): string[] {
  const absent = mainComparisons(results).filter((each) => isOutOfLane(each) && each.lane.name !== undefined);
  return [...new Set(absent.map(({ lane }) => lane.title))].map((title) => {
    const names = absent.flatMap(({ lane, workload }) => (lane.title === title ? workload.name : []));
    return inset(`${title} does not have ${formatList(names, 3)}.`, width);
  });
}

/** One table for each axis, one for each lane's other workloads, and what rules a strategy out. */
function summaryBlocks(results: Results, palette: Palette, width: number): string[][] {
  const comparisons = mainComparisons(results).filter((each) => !isOutOfLane(each));
  const axes = comparisons.flatMap((each) => axesOf(results, each));
  const plain = comparisons.filter((each) => !axes.some(({ main, name }) => main === each && name !== "size"));
  const tables = [
    ...axes.map((axis) => [headingOf(axis.main, palette, width), ...axisBlock(results, axis, palette, width)]),
    ...lanesOf(results).flatMap(({ name }) => {
      const own = plain.filter(({ lane }) => lane.name === name);
      return own.length > 0 ? inParts(overviewTable(own), palette, width) : [];
    }),
  ];
  const key = palette.dim(inset(`${overviewKey(comparisons)} --verbose prints every table.`, width));
  const rows = comparisons.flatMap((each) => {
    const faults = faultsText(results, each);
    return faults ? [[each.workload.name, faults]] : [];
  });
  const failures = comparisons.flatMap((each) =>
    failureSentences({ ...each, cells: each.cells.filter((cell) => needsExplaining(results, cell)) }).map((text) => ({
      on: each.workload.name,
      text,
    })),
  );
  const workloadsWith = (text: string): string[] => failures.flatMap((each) => (each.text === text ? each.on : []));
  return [
    ...tables.map((lines, index) =>
      index === tables.length - 1 ? [...lines, key, ...absenceLines(results, width)] : lines,
    ),
    rows.length > 0 ? [terminalTable({ columns: ["Ruled out on", "Why"], rows }, palette, width, [1])] : [],
    [...new Set(failures.map(({ text }) => text))].map((text) =>
      inset(`${formatList(workloadsWith(text), 3)}, ${text}`, width),
    ),
  ];
}

/** Every table of every workload. */
function fullBlocks(results: Results, palette: Palette, width: number, verbose: boolean): string[][] {
  const prose = (texts: readonly string[]): string[] => texts.map((text) => inset(text, width));
  const tablesOf = (main: Comparison): string[][] => {
    if (isOutOfLane(main)) return [[`${palette.bold(printable(main.workload.name))}: ${printable(absenceText(main))}`]];
    return [
      [
        headingOf(main, palette, width) + (results.settings.quick ? " (indicative)" : ""),
        ...inParts(summaryTable(main), palette, width).flat(),
        ...prose([...failureSentences(main), ...(verbose ? whySentences(main) : [])]),
      ],
      ...axesOf(results, main).map((axis) => axisBlock(results, axis, palette, width)),
    ];
  };
  return results.workloads.flatMap((workload) => {
    const mains = mainsOf(results, workload);
    return [...mains.flatMap(tablesOf), prose(laneSentences(results, mains))];
  });
}

/** The answer comes last, where it cannot scroll away. */
export function runText(results: Results, palette: Palette, width = USUAL_WIDTH, verbose = false): string {
  const answer = [
    ...traceBlocks(results, palette, width),
    (results.structure ? cureSentences(results.structure) : [])
      .slice(0, 1)
      .map((text) => wrapped(printable(text), width)),
    // For a trace the plan is the answer. The choice is of one strategy for the whole program, and `choose` has it.
    ...(results.trace?.sites?.length
      ? []
      : answerBlocks(answerOf(results, { language: results.settings.language }), palette, width)),
    ...(results.trace ? planBlocks(results.trace, palette, measuringOf(results), width) : []),
  ];
  const inFull = paragraphs([
    ...(verbose ? matrixBlocks(results, palette, width) : []),
    ...fullBlocks(results, palette, width, verbose),
    verbose && results.cells.some(({ counts }) => counts) ? [palette.dim(wrapped(COUNTS_KEY, width))] : [],
    warningLines(results, palette, width),
    ...answer,
  ]);
  if (verbose || inFull.split("\n").length <= SCREEN_LINES) return inFull;
  return paragraphs([
    ...summaryBlocks(results, palette, width),
    warningLines(results, palette, width, ["luck"]),
    ...answer,
  ]);
}

export function checkLines(checks: readonly Check[], palette: Palette): string[] {
  return checks.flatMap(({ strategy, rule, passed, skipped, detail, replay }) => {
    if (passed)
      return [
        `${skipped ? palette.yellow("--") : palette.green("ok")}    ${rule}${detail ? palette.dim(` (${printable(detail)})`) : ""}`,
      ];
    const lines = [...detail.split("\n"), `Replay: ${replay}`].map((line) => `      ${printable(line)}`);
    return [`${palette.red("FAIL")}  ${printable(strategy)} breaks the rule "${rule}"`, ...lines];
  });
}

export function stressText(results: Results, palette: Palette, width = USUAL_WIDTH): string {
  // The report has every cell's evidence. Here there is room for all of it only with a single strategy.
  const telling = results.mistakes.filter(
    ({ outcome }) => outcome === "crash" || (results.strategies.length === 1 && outcome !== "safe"),
  );
  const failed = results.stress?.checks.filter(({ passed }) => !passed) ?? [];
  return paragraphs([
    ...matrixBlocks(results, palette, width),
    telling.map((each) => printable(`${each.strategy}, ${each.mistake}: ${evidenceText(each)}`)),
    [terminalTable(checksTable(results), palette, width)],
    checkLines(failed, palette),
    warningLines({ ...results, cells: [], pending: [] }, palette, width),
  ]);
}
