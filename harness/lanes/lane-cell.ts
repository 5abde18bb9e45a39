import { CHURN } from "../../reports/results/comparisons.js";
import type { Memory } from "../../reports/results/schema.js";
import { formatCount } from "../../reports/text/units.js";
import { wrongResult } from "../measure/job.js";
import { blankCell, failed, type Step, smallStep } from "../measure/step.js";
import type { PreparedCell } from "../measure/timing/repetitions.js";
import type { Runner } from "../measure/timing/runner.js";
import { type Growth, growthOf, type Point } from "../measure/untimed/growth.js";
import { pointAt, type Reference, stepsOf } from "../measure/untimed/reference.js";
import { asFailure, WorkerFailure } from "../system/processes/failure.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { countInstructions } from "./instructions.js";
import { countInLane, footprintInLane, laneRunner, runSanitized } from "./lane-runner.js";
import { type LaneStrategy, workloadIn } from "./lane-strategies.js";
import type { Executable } from "./program.js";

/** Rejects with what the sanitizers find. Other failures are left to the real program, which they may not befall. */
async function demandClean(step: Step, strategy: LaneStrategy, supervision: Supervision, asked = step): Promise<void> {
  const { sanitized, watchedForRaces } = strategy.program;
  const failureOf = async (twin: Executable | undefined): Promise<WorkerFailure | undefined> =>
    twin && runSanitized(step, strategy, twin, supervision).then(() => undefined, asFailure);
  const first = await failureOf(sanitized);
  const mayRace = step.threads && first?.status !== "unsupported";
  const race = mayRace ? await failureOf(await watchedForRaces?.()) : undefined;
  // A race is the cause of whatever the other sanitizers may have found.
  const failure = race?.isMisuse ? race : first;
  if (!failure?.isMisuse) return;
  const where = step.size === asked.size ? "" : `. Found at a size of ${formatCount(step.size)}`;
  throw new WorkerFailure("error", failure.message + where, false, true);
}

/** Where a count cannot go to another thread, the compiler's own refusal is the reason. */
async function withRefusal(failure: WorkerFailure, { threads }: Step, strategy: LaneStrategy): Promise<WorkerFailure> {
  const { share, reclaim } = strategy.capabilities ?? {};
  if (!threads || failure.status !== "unsupported" || share !== "alias" || reclaim !== "drop") return failure;
  const trial = await strategy.program.sentToThread?.(strategy.strategy);
  return trial?.outcome === "rejected"
    ? new WorkerFailure("unsupported", `its count is not atomic, so the compiler refuses it: ${trial.evidence}`)
    : failure;
}

/** Of a lane's allocations, as the test for growth counts its work. */
const CALLS_PER_ALLOCATION = 6;

/**
 * A program cannot be asked to repeat a workload in one heap. So where the live data is not level, what it leaks
 * stands for what each repeat would add.
 */
async function growthIn(
  step: Step,
  strategy: LaneStrategy,
  memory: Memory,
  reference: Reference,
  supervision: Supervision,
): Promise<Growth> {
  const needs = await reference.needs;
  if (!needs) return {};
  const measure = async (times: number): Promise<Point> => {
    const counted = await countInLane({ ...step, size: step.size * times }, strategy, supervision);
    if (!counted.memory) throw new WorkerFailure("error", "its memory was not counted");
    if (counted.memory.peakBytes > step.heapLimitBytes) throw new WorkerFailure("out-of-memory", "past the heap limit");
    return { times, bytes: counted.memory.peakBytes };
  };
  const first = { times: 1, bytes: memory.peakBytes, liveBytes: needs.work.liveBytes };
  if (needs.isLevel) {
    const at = async (times: number): Promise<Point> => pointAt(await measure(times), first, reference, true);
    return growthOf({
      at,
      first,
      calls: CALLS_PER_ALLOCATION * Math.max(step.size, memory.allocations),
      steps: step.size,
    });
  }
  if (memory.leakedBytes > 0 && !memory.leakedNodes)
    return { grows: true, growthBytesPerStep: Number((memory.leakedBytes / stepsOf(step)).toPrecision(3)) };
  const mayHoldAll =
    (needs.work.turnover ?? 1) >= CHURN &&
    memory.peakBytes > CHURN * needs.work.liveBytes &&
    strategy.capabilities?.reclaim !== "drop";
  return mayHoldAll ? {} : { grows: false };
}

/** Has a program count one iteration of a cell, and gives the means to time it if the checksum is the model's. */
export async function laneCell(
  step: Step,
  strategy: LaneStrategy,
  reference: Reference,
  supervision: Supervision,
): Promise<PreparedCell> {
  const { program, name } = strategy;
  const cell = blankCell(step, { name }, program.info.name);
  try {
    if (!workloadIn(program, step.workload))
      throw new WorkerFailure("unsupported", `${program.info.title} does not have this workload`);
    if (step.workloadOptions)
      throw new WorkerFailure("unsupported", `${program.info.title} has this workload only with its usual options`);
    const expected = await reference.model;
    if (expected instanceof Error) throw expected;
    await demandClean(smallStep(step), strategy, supervision, step);
    const counted = await countInLane(step, strategy, supervision).catch(asFailure);
    const isSuspect = counted instanceof Error ? counted.status === "error" : counted.checksum !== expected;
    if (isSuspect) await demandClean(step, strategy, supervision);
    if (counted instanceof Error) throw await withRefusal(counted, step, strategy);
    const { form, checksum, memory, resources, usesLinks, peakRssBytes } = counted;
    Object.assign(cell, { form, checksum });
    if (checksum !== expected) throw wrongResult(checksum, expected);
    if ((memory?.peakBytes ?? 0) > step.heapLimitBytes)
      throw new WorkerFailure("out-of-memory", `needs more than the heap limit of ${step.heapLimitBytes} bytes`);
    const needs = await reference.needs;
    cell.work = needs?.work;
    cell.usesLinks = usesLinks;
    cell.memory = memory && { ...memory, ...(await growthIn(step, strategy, memory, reference, supervision)) };
    const footprintBytes = step.threads && (await footprintInLane(step, strategy, supervision));
    if (cell.memory && footprintBytes !== undefined)
      cell.memory.footprintBytes = Math.max(footprintBytes, cell.memory.peakBytes);
    cell.resources = resources && { needed: needs?.resources || undefined, ...resources };
    // What a thread executes while it waits for another differs from run to run.
    if (step.countsInstructions && !program.foreign && !step.isForTimeAlone && !step.threads) {
      cell.counts = await countInstructions(step, strategy, supervision);
      if (!cell.counts) cell.uncounted = "valgrind did not finish";
    }
    // A workload's own threshold is about V8's code, unless a user has declared it.
    cell.luck = step.workload.foreign ? step.workload.luck : undefined;
    const launch = (): Runner => laneRunner(step, strategy, expected, supervision);
    return { cell, timeable: { launch, peakRssBytes, mayPause: program.foreign, collects: false } };
  } catch (error) {
    const failure = asFailure(error);
    const fault = failure === (await reference.model) ? "workload" : failure.isMisuse ? "strategy" : undefined;
    return { cell: failed(cell, { failure, fault, misuse: failure.isMisuse || undefined }) };
  }
}
