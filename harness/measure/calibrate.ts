import type { Cell, Time } from "../../reports/results/schema.js";
import { DEFAULT_HEAP_LIMIT } from "../../strategies/memory/linear-heap.js";
import { UsageError } from "../usage-error.js";
import { cpuToPin, describeEnvironment } from "./machine.js";
import { planRun, type RunRequest } from "./planning/plan.js";
import { DEFAULT_TIMEOUT_SECONDS, defaultBudgetSeconds, estimateSecondsLeft, type Progress } from "./run.js";
import { type Entrant, measureComparison } from "./timing/comparison.js";

export interface Trial {
  readonly name: string;
  /** The true ratio. */
  readonly truth: number;
  readonly times: Time[];
}

export interface Calibration {
  readonly strategy: string;
  readonly workload: string;
  readonly pinned: boolean;
  /** The strategy against itself comes first. */
  readonly trials: readonly Trial[];
}

export interface CalibrationRequest extends Pick<RunRequest, "strategies" | "workloads" | "size"> {
  readonly repeats: number;
  readonly extraPercent: number;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

const BURST_EVERY = 20;

/** Runs comparisons whose answers are known, each exactly as `run` would at its default settings. */
export async function calibrate(request: CalibrationRequest): Promise<Calibration> {
  const { strategies, steps, settings } = await planRun(request);
  if (strategies.length > 1 || steps.length > 1) throw new UsageError("calibrate takes one strategy and one workload");
  const [[strategy], [{ workload, size }]] = [strategies, steps];
  const { repeats, extraPercent, signal } = request;
  const share = extraPercent / 100;
  const twins: Entrant[] = [
    { ...strategy, name: "itself" },
    { ...strategy, name: `itself + ${extraPercent}%`, extra: { share, every: 1 } },
    { ...strategy, name: `itself + ${extraPercent}% in every ${BURST_EVERY}th`, extra: { share, every: BURST_EVERY } },
  ];
  const trials = twins.map(({ name, extra }): Trial => ({ name, truth: 1 + (extra?.share ?? 0), times: [] }));
  const cpu = cpuToPin();
  const { clockMs } = describeEnvironment(cpu !== undefined);

  const start = performance.now();
  const total = repeats * twins.length;
  for (let done = 0; done < total; done++) {
    const twin = twins[done % twins.length];
    const secondsLeft = estimateSecondsLeft(start, done, total);
    let cells: Cell[];
    try {
      cells = await measureComparison({
        workload,
        size,
        entrants: [strategy, twin],
        seed: settings.seed,
        quick: false,
        brief: true,
        budgetMs: 1000 * defaultBudgetSeconds(2),
        heapLimitBytes: DEFAULT_HEAP_LIMIT,
        timeoutSeconds: DEFAULT_TIMEOUT_SECONDS,
        clockMs,
        cpu,
        signal,
        onUpdate: (_, step) =>
          request.onProgress?.({
            label: `${twin.name}, try ${Math.floor(done / twins.length) + 1}`,
            step,
            done,
            total,
            secondsLeft,
          }),
      });
    } catch (error) {
      if (signal?.aborted) break;
      throw error;
    }
    const broken = cells.find((cell) => cell.status !== "ok");
    if (broken) throw new UsageError(`cannot calibrate on ${workload.name}: ${broken.status}, ${broken.detail}`);
    trials[done % twins.length].times.push(cells[1].time as Time);
  }
  return { strategy: strategy.name, workload: workload.name, pinned: cpu !== undefined, trials };
}
