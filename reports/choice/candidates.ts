import { bloatedFootprint, type Comparison, leaks } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell, Mistake, Results } from "../results/schema.js";
import { geometricMean } from "../statistics/averages.js";
import { CONFIDENCE } from "../statistics/interval.js";
import { ratioBetween } from "../statistics/timing.js";
import { formatBytes, plural } from "../text/units.js";
import { blowUp } from "./leads.js";

/** A strategy over the comparisons that one choice is for: one workload, or all those of an input. */
export interface Candidate {
  readonly name: string;
  readonly cells: readonly Cell[];
  /** The most that it needs. That is its footprint, where this is far above its peak. */
  readonly bytes?: number;
  readonly isEstimate: boolean;
  readonly pauseMs?: number;
  readonly mistakes: readonly Mistake[];
  /** Why it is never chosen here, as in "leaks 4 nodes". */
  readonly fault?: string;
}

const FAILURES: Record<Exclude<Cell["status"], "ok">, string> = {
  unsupported: "cannot run this",
  "wrong-result": "gives a wrong result",
  "stack-overflow": "overflows the stack",
  "out-of-memory": "passes the heap limit",
  timeout: "does not finish",
  error: "fails",
};

function faultOf(cell: Cell, comparison: Comparison): string | undefined {
  if (cell.status !== "ok") return cell.misuse ? "misuses memory" : FAILURES[cell.status];
  const { leakedNodes = 0, leakedBytes = 0 } = cell.memory ?? {};
  if (leaks(cell)) return `leaks ${leakedNodes > 0 ? plural(leakedNodes, "node") : formatBytes(leakedBytes)}`;
  const factor = blowUp(cell, comparison);
  return factor ? `takes ${Math.round(factor)}× the usual memory` : undefined;
}

function most(values: readonly (number | undefined)[]): number | undefined {
  return values.includes(undefined) ? undefined : Math.max(...(values as number[]));
}

/** @param borrowsMistakes Whether a strategy of another lane is taken to fail as its counterpart does. */
export function candidatesOf(
  results: Results,
  comparisons: readonly Comparison[],
  borrowsMistakes = false,
): Candidate[] {
  return comparisons[0].cells.flatMap((first): Candidate[] => {
    const name = first.strategy;
    const cells = comparisons.flatMap((comparison) => comparison.cells.filter(({ strategy }) => strategy === name));
    if (cells.length < comparisons.length) return [];
    const isBroken = results.stress?.checks.some(({ strategy, passed }) => strategy === name && !passed);
    const faults = cells.flatMap((cell, index) => faultOf(cell, comparisons[index]) ?? []);
    return [
      {
        name,
        cells,
        bytes: most(cells.map((cell) => bloatedFootprint(cell) ?? cell.memory?.peakBytes)),
        isEstimate: cells.some(({ memory }) => memory?.estimate),
        pauseMs: most(cells.map(({ pauses }) => pauses?.longestMs)),
        mistakes: results.mistakes.filter(
          ({ strategy }) => strategy === (borrowsMistakes ? counterpartOf(first) : name),
        ),
        fault: faults[0] ?? (isBroken ? "breaks the contract" : undefined),
      },
    ];
  });
}

export function isSurvived({ outcome }: Mistake): boolean {
  return outcome === "safe" || outcome === "refused" || outcome === "inexpressible";
}

export const survivals = ({ mistakes }: Candidate): number => mistakes.filter(isSurvived).length;

/** One candidate's time against another's. `lead` is 0 where noise or luck could explain the difference. */
export interface Gap {
  readonly ratio: number;
  readonly lead: -1 | 0 | 1;
}

/** The first release measured no luck. This is what most workloads have. */
const UNSTATED_LUCK = 0.03;

/** Nothing, unless the two have had enough sets for a verdict in every comparison. */
export function gapBetween(one: Candidate, other: Candidate, comparisons: readonly Comparison[]): Gap | undefined {
  const ratios = comparisons.flatMap(({ cells }, index) => {
    const found =
      one.cells[index].time && other.cells[index].time && ratioBetween(one.cells[index], other.cells[index], cells);
    return found && found.confidence >= CONFIDENCE ? [found] : [];
  });
  if (ratios.length < comparisons.length) return undefined;
  const [ratio, low, high] = (["ratio", "low", "high"] as const).map((field) =>
    geometricMean(ratios.map((each) => each[field])),
  );
  const luck = geometricMean(one.cells.map((cell) => 1 + (cell.luck ?? UNSTATED_LUCK)));
  const isSame = ratios.every(({ verdict }) => verdict === "same");
  if (!isSame && low > 1 && ratio > luck) return { ratio, lead: -1 };
  return { ratio, lead: !isSame && high < 1 && 1 / ratio > luck ? 1 : 0 };
}
