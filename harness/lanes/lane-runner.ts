import { wrongResult } from "../measure/job.js";
import type { Step } from "../measure/step.js";
import { type Runner, SLICE_MS, type Slice } from "../measure/timing/runner.js";
import { scrub } from "../system/privacy.js";
import { WorkerFailure } from "../system/processes/failure.js";
import { anonymousBytesOf, peakRssOf } from "../system/processes/process-status.js";
import { besideOthers } from "../system/processes/solo.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { ClockCheck } from "./clock-check.js";
import { type LaneStrategy, workloadIn } from "./lane-strategies.js";
import { type Executable, Program, withProgram } from "./program.js";
import { type Counted, readCounted, readLoaded, readRan } from "./protocol.js";

/** Ours has no compiler to wait for, only pages, caches and free lists. A user's may run on a virtual machine. */
const WARM_UP = { own: { slices: 3, ms: 5 }, foreign: { slices: 10, ms: 30 } };

export function loadCommand(step: Step, { program, strategy }: LaneStrategy): string {
  const { size, threads, seed, heapLimitBytes, laneInputFile } = step;
  const rest = threads === undefined ? laneInputFile : `threads=${threads}`;
  return ["load", strategy, workloadIn(program, step.workload), size, seed, heapLimitBytes, rest ?? []]
    .flat()
    .join(" ");
}

/** Returns the form. */
async function load(program: Program, step: Step, strategy: LaneStrategy): Promise<string> {
  await program.greeting();
  return scrub(readLoaded(await program.ask(loadCommand(step, strategy))));
}

/** One untimed iteration, in a process of its own. */
export function countInLane(
  step: Step,
  strategy: LaneStrategy,
  supervision: Supervision,
): Promise<Counted & { form: string; peakRssBytes: number }> {
  return withProgram(strategy.program.executable, supervision, async (program) => ({
    form: await load(program, step, strategy),
    ...readCounted(await program.ask("count")),
    peakRssBytes: peakRssOf(program.child.pid) ?? 0,
  }));
}

/**
 * The pages that a process takes for a few iterations, where the system tells. An allocator keeps free blocks for each
 * thread, and no count of live blocks shows those.
 */
export function footprintInLane(
  step: Step,
  strategy: LaneStrategy,
  supervision: Supervision,
): Promise<number | undefined> {
  return withProgram(strategy.program.timed, supervision, async (program) => {
    await program.greeting();
    const before = anonymousBytesOf(program.child.pid);
    readLoaded(await program.ask(loadCommand(step, strategy)));
    for (let slice = 0; slice < WARM_UP.own.slices; slice++) readRan(await program.ask(`run ${WARM_UP.own.ms}`));
    const after = anonymousBytesOf(program.child.pid);
    return before === undefined || after === undefined ? undefined : after - before;
  });
}

/** Two iterations under the sanitizers. The second meets what the first has left behind. */
export function runSanitized(
  step: Step,
  strategy: LaneStrategy,
  twin: Executable,
  supervision: Supervision,
): Promise<void> {
  return withProgram(twin, supervision, async (program) => {
    await load(program, step, strategy);
    readCounted(await program.ask("count"));
    readRan(await program.ask("run 0"));
  });
}

export function laneRunner(step: Step, strategy: LaneStrategy, expected: number, supervision: Supervision): Runner {
  const { timed, foreign } = strategy.program;
  const program = new Program(timed, supervision);
  const { pid } = program.child;
  const phases = step.workload.info.phases.length;
  const clock = foreign ? new ClockCheck() : undefined;
  const run = async (ms: number): Promise<Slice> => {
    const asked = performance.now();
    const { checksum, ...slice } = readRan(await program.ask(`run ${ms}`));
    const { totalMs, phasesMs } = slice;
    clock?.add(totalMs, performance.now() - asked);
    if (checksum !== expected) throw wrongResult(checksum, expected);
    if (phasesMs.length > 0 && phasesMs.length !== phases)
      throw new WorkerFailure("error", `the program timed ${phasesMs.length} phases, but the workload has ${phases}`);
    return slice;
  };
  return {
    pid,
    threads: step.threads,
    async start() {
      await load(program, step, strategy);
      const { slices, ms } = WARM_UP[foreign ? "foreign" : "own"];
      for (let slice = 0; slice < slices; slice++) await besideOthers(() => run(ms));
      clock?.demandPlausible();
    },
    slice: () => run(SLICE_MS),
    async finish() {
      clock?.demandPlausible();
      return { settled: true, collections: 0, peakRssBytes: peakRssOf(pid) ?? 0 };
    },
    stop: () => program.stop(),
  };
}
