import { type Comparison, neededResources } from "../results/comparisons.js";
import type { Cell, Memory, Pauses } from "../results/schema.js";
import {
  bytesText,
  failureText,
  growthText,
  hasVerdict,
  intervalText,
  leakText,
  NO_FIGURE,
  openText,
  overlapText,
  pauseText,
  peakText,
  ratioText,
  timeText,
  verdictText,
} from "./cells.js";
import { type Table, tableOf } from "./table.js";
import { formatBytes, formatCount, formatList, formatTime } from "./units.js";

type Column = readonly [string, (cell: Cell) => string];

const STRATEGY: Column = ["Strategy", (cell) => cell.strategy];
const TIME: Column = ["Time", timeText];

/** With too few repetitions for an interval, as in a quick run, there is no verdict to show. */
function timingColumns(cells: readonly Cell[]): Column[] {
  const verdicts: Column[] = [
    ["95% interval", intervalText],
    ["Verdict", verdictText],
  ];
  const outliers: Column = [
    "Outliers",
    ({ time, samples }) => (time?.outliers ? `${time.outliers} of ${samples.length}` : NO_FIGURE),
  ];
  return [
    TIME,
    ["Ratio", ratioText],
    ...(cells.some(hasVerdict) ? verdicts : []),
    ...(cells.some(({ time }) => time?.outliers) ? [outliers] : []),
    ...(cells.some((cell) => overlapText(cell) !== NO_FIGURE) ? [["Overlap", overlapText] as const] : []),
  ];
}

const PEAK: Column = ["Peak", (cell) => (cell.memory ? peakText(cell) : failureText(cell))];
const PAGE_FAULTS: Column = [
  "Page faults",
  ({ process }) =>
    process?.pageFaultsPerIteration === undefined ? NO_FIGURE : formatCount(Math.round(process.pageFaultsPerIteration)),
];
const LEAKED: Column = ["Leaked", leakText];

function ofMemory(name: string, text: (memory: Memory) => string): Column {
  return [name, ({ memory }) => (memory ? text(memory) : NO_FIGURE)];
}

function openColumn(comparison: Comparison): Column[] {
  const needed = neededResources(comparison);
  const name = `Most open${needed === undefined ? "" : ` (needs ${formatCount(needed)})`}`;
  return comparison.cells.some(({ resources }) => resources) ? [[name, openText]] : [];
}

export function summaryTable(comparison: Comparison): Table {
  const { cells } = comparison;
  const growth: Column[] = cells.some(({ memory }) => memory?.grows !== undefined) ? [["Grows", growthText]] : [];
  const form: Column[] = cells.some((cell) => cell.form !== "direct")
    ? [["Form", (cell) => (cell.status === "unsupported" ? NO_FIGURE : cell.form)]]
    : [];
  // Where a name does not tell, since arena and gc take nothing from the allocator that a run has chosen.
  const allocator: Column[] = cells.some(
    ({ memory, strategy }) => memory?.allocator && !strategy.includes(memory.allocator),
  )
    ? [["Allocator", ({ memory }) => memory?.allocator ?? NO_FIGURE]]
    : [];
  return tableOf(cells, [
    STRATEGY,
    ...(cells.some(({ time, leftOut }) => time || leftOut) || cells.some(({ status }) => status !== "ok")
      ? timingColumns(cells)
      : []),
    ["Peak", peakText],
    ...growth,
    LEAKED,
    ...openColumn(comparison),
    ...(cells.some(({ lane, process }) => lane && process?.pageFaultsPerIteration !== undefined) ? [PAGE_FAULTS] : []),
    ...form,
    ...allocator,
  ]);
}

export function timeTable({ cells }: Comparison): Table {
  return tableOf(cells, [STRATEGY, ...timingColumns(cells), ["Repetitions", (cell) => String(cell.samples.length)]]);
}

export function phasesTable({ cells, workload }: Comparison): Table {
  const phases = workload.phases.map(
    (name, index): Column => [
      name,
      (cell) => {
        const phase = cell.time?.phases[index];
        return phase?.tooShort ? "too short to time" : phase ? formatTime(phase.medianMs) : NO_FIGURE;
      },
    ],
  );
  return tableOf(cells, [STRATEGY, TIME, ...phases]);
}

export function memoryTable({ cells }: Comparison): Table {
  return tableOf(cells, [
    STRATEGY,
    PEAK,
    [
      "Reachable then",
      ({ memory }) => (memory?.reachableBytes === undefined ? NO_FIGURE : formatBytes(memory.reachableBytes)),
    ],
    ["Footprint", (cell) => bytesText(cell, cell.memory?.footprintBytes)],
    ["Taken at the end", (cell) => bytesText(cell, cell.memory?.takenAtEndBytes)],
    ["Reserve at the end", (cell) => bytesText(cell, cell.memory?.reserveBytes)],
    ofMemory("Bytes a node", (memory) => (memory.estimate ? "~" : "") + memory.bytesPerNode.toFixed(1)),
    ofMemory("Allocations", (memory) => formatCount(memory.allocations)),
    ofMemory("Frees", (memory) => formatCount(memory.frees)),
    ["Peak RSS", (cell) => (cell.process ? formatBytes(cell.process.peakRssBytes) : NO_FIGURE)],
    PAGE_FAULTS,
    ["V8 collections an iteration", (cell) => cell.process?.collectionsPerIteration.toFixed(2) ?? NO_FIGURE],
  ]);
}

export function leaksTable({ cells }: Comparison): Table {
  return tableOf(cells, [STRATEGY, PEAK, LEAKED]);
}

export function tradeOffTable({ cells }: Comparison): Table {
  return tableOf(cells, [STRATEGY, TIME, PEAK]);
}

export function timelineTable({ cells }: Comparison): Table {
  const points = (cell: Cell): string | undefined =>
    cell.memory?.timeline
      ?.map(
        ({ progress, heldBytes, footprintBytes = heldBytes, reachableBytes }) =>
          `${Math.round(100 * progress)}%: ${bytesText(cell, footprintBytes)} / ${bytesText(cell, heldBytes)} / ${formatBytes(reachableBytes)}`,
      )
      .join("; ");
  return tableOf(cells, [
    STRATEGY,
    ["Progress: footprint / held / reachable", (cell) => points(cell) ?? failureText(cell)],
  ]);
}

export function resourcesTable(comparison: Comparison): Table {
  const points = ({ memory }: Cell): string | undefined =>
    memory?.timeline?.map((point) => `${Math.round(100 * point.progress)}%: ${point.openResources ?? 0}`).join("; ");
  return tableOf(comparison.cells, [
    STRATEGY,
    ...openColumn(comparison),
    ["Progress: open", (cell) => points(cell) ?? failureText(cell)],
  ]);
}

export function pausesTable({ cells }: Comparison, clockMs: number): Table {
  const column = (name: string, field: Exclude<keyof Pauses, "percentiles">): Column => [
    name,
    ({ pauses }) => (pauses ? pauseText(pauses[field], clockMs) : NO_FIGURE),
  ];
  const tail = [99.9, 99.99].map(
    (wanted): Column => [
      `${wanted}th`,
      ({ pauses }) => {
        const found = pauses?.percentiles?.find(({ percentile }) => percentile === wanted);
        return found ? pauseText(found.ms, clockMs) : NO_FIGURE;
      },
    ],
  );
  const pauses = [
    column("Median", "medianMs"),
    column("99th percentile", "p99Ms"),
    ...tail,
    column("Longest", "longestMs"),
  ];
  return tableOf(cells, [STRATEGY, TIME, ...pauses, column("Put off to the end", "settleMs")]);
}

function remarkOn(cell: Cell): string | undefined {
  const { detail, memory, resources, turns } = cell;
  if (detail) return `${failureText(cell)}: ${detail}`;
  if (!memory)
    return "its program could not count its memory. The C++ lane counts what comes from operator new and malloc";
  if (memory.unchargedBytes)
    return "it keeps JavaScript objects or buffers that are not in its peak. Charge them with heap.charge, or declare managed or wrappers";
  if (memory.leakedAt) return `the workload never drops the nodes that it makes at ${memory.leakedAt}`;
  if (!turns && (memory.lateNodes || resources?.late))
    return "no finalizer can run before the end, since this workload never returns to the event loop";
  return undefined;
}

/** The causes of a comparison's failures, leaks and late frees. Strategies with one cause share a sentence. */
export function failureSentences({ cells }: Comparison): string[] {
  const hasTurns = cells.some(({ turns }) => turns);
  const causeOf = (cell: Cell): string | undefined =>
    hasTurns && cell.memory && !cell.turns
      ? "it ran without turns of the event loop. To get them, give its container a method enterLastingScope()"
      : remarkOn(cell);
  return [...new Set(cells.flatMap((cell) => causeOf(cell) ?? []))].map((cause) => {
    const names = cells.filter((cell) => causeOf(cell) === cause).map((cell) => cell.strategy);
    return `${formatList(names)}: ${cause}`;
  });
}
