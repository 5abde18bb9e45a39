import { LUCK } from "../../workloads/workload.js";
import { scrub } from "../files/privacy.js";
import { wrongResult } from "../measure/job.js";
import { blankCell, failed, type Step } from "../measure/step.js";
import type { Contender } from "../measure/timing/comparison.js";
import { type Runner, SLICE_MS, type Slice } from "../measure/timing/runner.js";
import type { Reference } from "../measure/untimed/survey.js";
import { asFailure, retrying, WorkerFailure } from "../workers/failure.js";
import { peakRssOf } from "../workers/process-status.js";
import type { Supervision } from "../workers/subprocess.js";
import { type Guest, workloadIn } from "./guests.js";
import { Program, withProgram } from "./program.js";
import { readCounted, readLoaded, readRan } from "./protocol.js";

/** Ours has no compiler to wait for, only pages, caches and free lists. A user's may run on a virtual machine. */
const WARM_UP = { own: { slices: 3, ms: 5 }, foreign: { slices: 10, ms: 30 } };

/** Returns the form. */
async function load(program: Program, step: Step, { lane, strategy }: Guest): Promise<string> {
  const { size, seed, heapLimitBytes, graphFile } = step;
  await program.greeting();
  const words = ["load", strategy, workloadIn(lane, step.workload), size, seed, heapLimitBytes, graphFile ?? []];
  return readLoaded(await program.ask(words.flat().join(" ")));
}

function programRunner(step: Step, guest: Guest, expected: number, supervision: Supervision): Runner {
  const program = new Program(guest.lane.executable, supervision);
  const { pid } = program.child;
  const phases = step.workload.info.phases.length;
  const run = async (ms: number): Promise<Slice> => {
    const { checksum, iterations, totalMs, phasesMs } = readRan(await program.ask(`run ${ms}`));
    if (checksum !== expected) throw wrongResult(checksum, expected);
    if (phasesMs.length > 0 && phasesMs.length !== phases)
      throw new WorkerFailure("error", `the program timed ${phasesMs.length} phases, but the workload has ${phases}`);
    return { iterations, totalMs, phasesMs };
  };
  return {
    pid,
    async start() {
      await load(program, step, guest);
      const { slices, ms } = WARM_UP[guest.lane.foreign ? "foreign" : "own"];
      for (let slice = 0; slice < slices; slice++) await run(ms);
    },
    slice: () => run(SLICE_MS),
    finish: async () => ({ settled: true, collections: 0, peakRssBytes: peakRssOf(pid) ?? 0 }),
    stop: () => program.stop(),
  };
}

/** Has a program count one iteration of a cell, and gives the means to time it if the checksum is the model's. */
export async function guestContender(
  step: Step,
  guest: Guest,
  { model, needs }: Reference,
  supervision: Supervision,
): Promise<Contender> {
  const { lane, name } = guest;
  const { workload } = step;
  const cell = blankCell(step, name, lane.info.name);
  try {
    if (!workloadIn(lane, workload))
      throw new WorkerFailure("unsupported", `${lane.info.title} does not have this workload`);
    const expected = await model;
    if (expected instanceof Error) throw expected;
    const peakRssBytes = await retrying(() =>
      withProgram(lane.executable, supervision, async (program) => {
        cell.form = scrub(await load(program, step, guest));
        Object.assign(cell, readCounted(await program.ask("count")));
        return peakRssOf(program.child.pid) ?? 0;
      }),
    );
    if (cell.checksum !== expected) throw wrongResult(cell.checksum as number, expected);
    if ((cell.memory?.peakBytes ?? 0) > step.heapLimitBytes)
      throw new WorkerFailure("out-of-memory", `needs more than the heap limit of ${step.heapLimitBytes} bytes`);
    const launch = (): Runner => programRunner(step, guest, expected, supervision);
    return {
      cell: { ...cell, work: (await needs)?.work, luck: LUCK.unmeasured },
      timeable: { launch, peakRssBytes, mayPause: lane.foreign, collects: false },
    };
  } catch (error) {
    return { cell: { ...failed(cell, asFailure(error)), fault: error === (await model) ? "workload" : undefined } };
  }
}
