import { allComparisons, type Comparison } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { withTimes } from "./timing.js";

function derivedAgain(results: Results, baselineFor: (comparison: Comparison) => string | undefined): Cell[] {
  return allComparisons(results).flatMap((each) => {
    const baseline = baselineFor(each);
    return baseline === undefined
      ? each.cells
      : withTimes(each.cells, each.workload.phases, results.environment.clockMs, baseline);
  });
}

/** Whether a name is that of a cell's strategy, or of its twins. */
export const isNamed = (cell: Cell, name: string | undefined): boolean =>
  cell.strategy === name || counterpartOf(cell) === name;

const baselineOf = ({ cells }: Comparison): Cell | undefined => cells.find(({ time }) => time?.verdict === "baseline");

/** The results as a run with another noise threshold would have judged them. */
export function withNoise(results: Results, noisePercent: number | undefined): Results {
  if (noisePercent === undefined) return results;
  const cells = results.cells.map((cell) => ({ ...cell, noise: noisePercent / 100 }));
  const changed = { ...results, settings: { ...results.settings, noisePercent }, cells };
  return { ...changed, cells: derivedAgain(changed, (comparison) => baselineOf(comparison)?.strategy) };
}

/**
 * The results against another baseline, with ratios derived again from the samples. Each cell keeps the absolute time that
 * it was saved with, and against their own baseline the results are unchanged, whichever version derived them.
 */
export function withBaseline(results: Results, ...wanted: readonly (string | undefined)[]): Results {
  if (wanted.every((name) => name === undefined)) return results;
  // Each comparison takes the first of them that it has timed.
  const otherBaseline = (comparison: Comparison): string | undefined => {
    const [found] = wanted.flatMap((name) => comparison.cells.filter((cell) => cell.time && isNamed(cell, name)));
    return found === baselineOf(comparison) ? undefined : found?.strategy;
  };
  const saved = new Map(results.cells.map(({ samples, time }) => [samples, time]));
  const cells = derivedAgain(results, otherBaseline).map((cell) => {
    const before = saved.get(cell.samples);
    return cell.time && before
      ? { ...cell, time: { ...cell.time, medianMs: before.medianMs, phases: before.phases } }
      : cell;
  });
  return { ...results, cells };
}

/** Results of which a reader has hidden some. Those still inform the intervals of the others. */
export type Shown = Results & { readonly hiddenCells?: readonly Cell[] };

export function withoutHidden(results: Results, hidden: readonly string[]): Shown {
  const isShown = ({ strategy }: { strategy: string }): boolean => !hidden.includes(strategy);
  const { cells, mistakes, stress } = results;
  return {
    ...results,
    strategies: results.strategies.filter(({ name }) => !hidden.includes(name)),
    cells: cells.filter(isShown),
    hiddenCells: cells.filter((cell) => !isShown(cell)),
    mistakes: mistakes.filter(isShown),
    stress: stress && { ...stress, checks: stress.checks.filter(isShown), soaks: stress.soaks.filter(isShown) },
  };
}
