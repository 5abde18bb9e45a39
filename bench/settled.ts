import { palette, print, tell } from "../harness/cli/output.js";
import { jobOf, type Step } from "../harness/measure/step.js";
import { nodeRunner } from "../harness/measure/timing/node-runner.js";
import { type Runner, SLICE_MS } from "../harness/measure/timing/runner.js";
import type { Stage } from "../harness/measure/timing/stage.js";
import { layoutFlag, workerFlags } from "../harness/measure/v8-flags.js";
import { planRun, type RunPlan } from "../harness/run/plan.js";
import { requestToResume } from "../harness/run/resume.js";
import { executeRun } from "../harness/run/run.js";
import { UsageError } from "../harness/system/error.js";
import { readResults } from "../harness/system/files/results-file.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import type { Cell } from "../reports/results/schema.js";
import { median } from "../reports/statistics/averages.js";
import { formatPercent, formatRatio } from "../reports/text/units.js";
import { benchmark, fixedRepetitions, supervision } from "./repetitions.js";

// Holds a run's ratios to ones taken after a long warm-up: `npm run bench:settled -- RESULTS [WORKLOAD...]`.
// The compiler is not stopped here, and no slice is filtered. One process may be slow for good, so a ratio that looks
// off is taken twice more, and the median of the three decides. Exits with 1 if a ratio misses.

const WARM_UP_MS = 5000;
const TIMED_MS = 2000;
const TOLERANCE = 0.15;
const FURTHER_REPETITIONS = [1, 2];

const isBaseline = ({ time }: Cell): boolean => time?.verdict === "baseline";
const errorOf = ({ time }: Cell, settled: number): number => Math.abs((time?.ratio ?? 1) / settled - 1);

async function ratiosIn(step: Step, cells: readonly Cell[], stage: Stage, repetition: number): Promise<number[]> {
  const warmUp = { quietIterations: Number.MAX_SAFE_INTEGER, limitMs: WARM_UP_MS, keepsCompiler: true };
  // Slices as long as a typical iteration, so that all have their time in the same rounds.
  const typicalMs = median(cells.map(({ time }) => time?.medianMs ?? 0));
  const sliceMs = Math.max(10 * SLICE_MS, 2 * typicalMs);
  const launchers = cells.map(({ strategy, checksum, memory, resources }) => (): Runner => {
    const chosen = step.strategies.find(({ name }) => name === strategy) as Step["strategies"][number];
    const job = {
      ...jobOf(step, chosen),
      expected: checksum,
      leavesFinalizers: Boolean(memory?.lateNodes || resources?.late),
      heapBytes: memory?.footprintBytes ?? 0,
    };
    const flags = [...workerFlags(chosen.capabilities, step.heapLimitBytes), layoutFlag(repetition)];
    return nodeRunner({ ...job, warmUp, slice: { ms: sliceMs, iterations: 1 } }, { ...supervision, flags });
  });
  const quota = { rounds: Math.ceil(TIMED_MS / sliceMs), mostMs: TIMED_MS };
  const times = (await fixedRepetitions(stage, launchers, 1, quota, repetition)).map(
    ([{ totalMs, iterations }]) => totalMs / iterations,
  );
  return times.map((ms) => ms / times[cells.findIndex(isBaseline)]);
}

/** Each cell's ratio in each repetition that it needed. */
async function settledRatios(step: Step, cells: readonly Cell[], stage: Stage): Promise<number[][]> {
  const ratios = (await ratiosIn(step, cells, stage, 0)).map((ratio) => [ratio]);
  const again = cells.filter((cell, index) => isBaseline(cell) || errorOf(cell, ratios[index][0]) > TOLERANCE);
  for (const repetition of again.length > 1 ? FURTHER_REPETITIONS : []) {
    for (const [index, ratio] of (await ratiosIn(step, again, stage, repetition)).entries())
      ratios[cells.indexOf(again[index])].push(ratio);
  }
  return ratios;
}

/** What else runs on the machine moves a ratio too, and may have changed since the run. */
async function runAgain(plan: RunPlan, step: Step): Promise<(cell: Cell) => string> {
  const settings = { ...plan.settings, mistakes: false };
  const { cells } = await executeRun({ ...plan, settings, steps: [{ ...step, brief: true }] }, {});
  return ({ strategy }) => {
    const time = cells.find((each) => each.strategy === strategy)?.time;
    return time ? formatRatio(time.ratio) : "–";
  };
}

await benchmark(async (stage) => {
  const [path, ...only] = process.argv.slice(2);
  if (!path) throw new UsageError("give the results of a run, such as one of ownbench run --all");
  const results = readResults(path);
  const plan = await planRun(requestToResume(results, {}));
  const errors: number[] = [];
  const misses: string[][] = [];
  let repeated = 0;
  for (const step of plan.steps.filter(({ workload }) => only.length === 0 || only.includes(workload.name))) {
    const cells = results.cells.filter(
      ({ workload, size, time, lane }) =>
        lane === undefined && workload === step.workload.name && size === step.size && time,
    );
    if (cells.length < 2) continue;
    const settled = await settledRatios(step, cells, stage);
    tell(step.workload.name);
    let again: ((cell: Cell) => string) | undefined;
    for (const [index, cell] of cells.entries()) {
      if (!cell.time || isBaseline(cell)) continue;
      const error = errorOf(cell, median(settled[index]));
      errors.push(error);
      if (settled[index].length > 1) repeated++;
      if (error <= TOLERANCE) continue;
      again ??= await runAgain(plan, step);
      const ratios = [formatRatio(cell.time.ratio), settled[index].map(formatRatio).join(", "), again(cell)];
      misses.push([cell.workload, cell.strategy, ...ratios]);
      tell(`  ${cell.strategy}  ${ratios.join("  ")}`);
    }
  }
  const within = `${errors.length - repeated} of ${errors.length} ratios were within ${formatPercent(TOLERANCE)} of the steady state`;
  const later = `, and ${errors.length - misses.length} after the others were measured twice more`;
  print(`${within} at the first try${repeated > 0 ? later : ""}.`);
  print(`The median difference is ${formatPercent(median(errors))}.`);
  if (misses.length === 0) return;
  print(
    terminalTable({ columns: ["Workload", "Strategy", "Run", "Steady state", "Run again"], rows: misses }, palette),
  );
  process.exitCode = 1;
});
