import { partsOf } from "../../reports/results/merge.js";
import { type Cell, FORMAT, type Results } from "../../reports/results/schema.js";
import { DEFAULT_HEAP_LIMIT } from "../../strategies/memory/linear-heap.js";
import { cpuToPin, describeEnvironment } from "./machine.js";
import type { RunPlan } from "./planning/plan.js";
import { measureComparison } from "./timing/comparison.js";

export interface Progress {
  readonly label: string;
  readonly step: string;
  /** Parts of the work that are finished, and all of them. */
  readonly done: number;
  readonly total: number;
  readonly secondsLeft?: number;
}

/** At the pace of the parts that are finished, if there are any. */
export function estimateSecondsLeft(startMs: number, done: number, total: number): number | undefined {
  return done > 0 ? (((performance.now() - startMs) / done) * (total - done)) / 1000 : undefined;
}

export interface Watchers {
  /** Stops the work. What was measured until then is returned. */
  readonly signal?: AbortSignal;
  /** Called with the results so far, whenever they have grown. Nothing is being timed meanwhile. */
  onUpdate?(results: Results, progress: Progress): void;
}

export const DEFAULT_TIMEOUT_SECONDS = 60;
/** By default a run aims at a length in seconds, within bounds for each cell. */
const BUDGETS = { full: { run: 95, least: 2.6, most: 8 }, quick: { run: 12, least: 0.3, most: 0.8 } };

/** A comparison of two gets the budget of three: it has the same yardstick to pay for, and as many sets. */
const FEWEST_CELLS = 3;

export function defaultBudgetSeconds(cells: number, quick = false): number {
  const { run, least, most } = quick ? BUDGETS.quick : BUDGETS.full;
  return Math.min(Math.max(run, cells * least), Math.max(FEWEST_CELLS, cells) * most);
}

export function emptyResults(plan: Pick<RunPlan, "settings" | "strategies">, pinned: boolean): Results {
  return {
    format: FORMAT,
    tool: "ownbench",
    startedAt: new Date().toISOString(),
    environment: describeEnvironment(pinned),
    settings: plan.settings,
    strategies: plan.strategies.map(({ name, summary }) => ({ name, summary })),
    workloads: [],
    pending: [],
    cells: [],
    mistakes: [],
  };
}

/** Keeps an interrupted run's finished comparisons, and notes which machine measured what. */
function continued(earlier: Results, fresh: Results): Results {
  const isPending = (cell: Cell): boolean =>
    earlier.pending.some((p) => p.workload === cell.workload && p.size === cell.size);
  const cells = earlier.cells.filter((cell) => !isPending(cell));
  const kept = partsOf(earlier).map((part) => ({
    ...part,
    workloads: part.workloads.filter((name) => cells.some((cell) => cell.workload === name)),
  }));
  const { startedAt, environment } = fresh;
  const added = { startedAt, environment, workloads: [...new Set(earlier.pending.map(({ workload }) => workload))] };
  const parts = [...kept, added].filter((part) => part.workloads.length > 0);
  return { ...earlier, cells, parts, environment: parts[0]?.environment ?? environment };
}

export async function executeRun(plan: RunPlan, { signal, onUpdate }: Watchers, earlier?: Results): Promise<Results> {
  const { settings, strategies } = plan;
  const cpu = cpuToPin();
  const fresh: Results = {
    ...emptyResults(plan, cpu !== undefined),
    workloads: plan.workloads.map(({ info }) => info),
    pending: plan.steps.map(({ workload, size }) => ({ workload: workload.name, size })),
  };
  let results = earlier?.pending.length ? continued(earlier, fresh) : (earlier ?? fresh);
  const steps = plan.steps.filter(({ workload, size }) =>
    results.pending.some((pending) => pending.workload === workload.name && pending.size === size),
  );
  const start = performance.now();
  const budgetMs =
    1000 * (settings.budgetSeconds ?? defaultBudgetSeconds(steps.length * strategies.length, settings.quick));

  for (const [done, { workload, size, inputFile, largest }] of steps.entries()) {
    const before = results.cells;
    const spentMs = performance.now() - start;
    const expectedMs = done > 0 ? (spentMs / done) * steps.length : budgetMs;
    const update = (cells: Cell[], step: string): void => {
      results = { ...results, cells: [...before, ...cells] };
      const secondsLeft = Math.max(0, expectedMs - (performance.now() - start)) / 1000;
      const label = settings.sweep ? `${workload.name} at ${size}` : workload.name;
      onUpdate?.(results, { label, step, done, total: steps.length, secondsLeft });
    };
    try {
      update([], "model");
      const cells = await measureComparison({
        workload,
        size,
        inputFile,
        entrants: strategies,
        seed: settings.seed,
        quick: settings.quick ?? false,
        brief: settings.quick || !largest,
        budgetMs: (budgetMs - spentMs) / (steps.length - done),
        heapLimitBytes: settings.heapLimitBytes ?? DEFAULT_HEAP_LIMIT,
        timeoutSeconds: settings.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS,
        clockMs: fresh.environment.clockMs,
        cpu,
        signal,
        onUpdate: update,
      });
      results = { ...results, pending: results.pending.slice(1) };
      update(cells, "done");
    } catch (error) {
      if (signal?.aborted) break;
      throw error;
    }
  }
  return results;
}
