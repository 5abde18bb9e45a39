import { CHURN } from "../../../reports/results/comparisons.js";
import { type Cell, type Memory, unfitFigure } from "../../../reports/results/schema.js";
import { usesV8Heap } from "../../../strategies/strategy.js";
import type { ResolvedStrategy } from "../../system/modules/resolve.js";
import { asFailure, WorkerFailure } from "../../system/processes/failure.js";
import { neverHeld } from "../../system/processes/solo.js";
import type { Supervision } from "../../system/processes/subprocess.js";
import type { Worker } from "../../system/processes/worker.js";
import { wrongResult } from "../job.js";
import { jobOf, type Step } from "../step.js";
import { countingFlags, shortPassFlags } from "../v8-flags.js";
import type { Census } from "./census.js";
import { type Growth, growthOf, isLongRun, type Point, V8_NOISE_BYTES } from "./growth.js";
import type { Extent } from "./longer-run.js";
import { pointAt, type Reference, stepsOf, untimed } from "./reference.js";
import type { UntimedApi } from "./worker.js";

const POINTS = { full: 24, brief: 4 };
/** Past this many ownership operations in an iteration, the timeline and the pauses would take minutes. */
const MOST_OPERATIONS = 20_000_000;

const flagsOf = ({ heapLimitBytes }: Step, { capabilities }: ResolvedStrategy): string[] =>
  shortPassFlags(capabilities, heapLimitBytes);
const isDetailed = ({ brief }: Step, { operations }: Census): boolean => !brief && operations <= MOST_OPERATIONS;

/** For a pass whose own bookkeeping may be why it fails: the cell stands without it. */
function unlessKilled(error: unknown): undefined {
  if (asFailure(error).mayPass) throw error;
}

function ifMisuse(error: unknown): void {
  if (asFailure(error).isMisuse || asFailure(error).mayPass) throw error;
}

/** A cell's growth, and what a user's strategy keeps in V8's heap although it says that its figures are exact. */
async function growthIn(
  worker: Worker<UntimedApi>,
  step: Step,
  strategy: ResolvedStrategy,
  census: Census,
  reference: Reference,
  supervision: Supervision,
): Promise<Growth & Pick<Memory, "unchargedBytes">> {
  const needs = await reference.needs;
  if (!needs) return {};
  const { isLevel: bySize, freesEarly, work } = needs;
  const { estimate, leakedNodes, leakedBytes } = census.memory;
  // A user's workload may keep objects of its own.
  const weighsV8 = estimate || (strategy.foreign && !step.workload.foreign);
  // Repeats make one long program of a workload that frees as it goes, and separate programs of any other.
  const how = {
    bySize,
    weighsV8,
    turns: census.turns,
    scoped: (work.turnover ?? 1) < CHURN,
    pauses: census.turns > 0 || !freesEarly,
  };
  // Nodes that a program leaves behind at its end are a leak, which has figures of its own.
  const leakedByEach = !bySize && how.scoped && leakedNodes ? leakedBytes : 0;
  const extents = new Map<number, Extent>();
  // Code that has met an observer runs half as fast, which makes a long run worth a fresh process. There, what V8 learns
  // about the code would be weighed too.
  const extentAt = (times: number): Promise<Extent> =>
    weighsV8 || !isLongRun(times, census.calls)
      ? worker.call("extent", { ...how, times })
      : untimed({ ...supervision, flags: countingFlags() }, async (fresh) => {
          await fresh.call("load", jobOf(step, strategy));
          return fresh.call("extent", { ...how, times });
        });
  const measure = async (times: number): Promise<Point> => {
    const extent = await extentAt(times);
    extents.set(times, extent);
    const { peakBytes, usedBytes = peakBytes, v8Bytes = 0 } = extent;
    const other = (estimate ? v8Bytes : 0) - (times - 1) * leakedByEach;
    return { times, bytes: peakBytes + other, smoothBytes: usedBytes + other, liveBytes: work.liveBytes };
  };
  const first = await measure(1).catch(unlessKilled);
  if (!first) return {};
  const trend = { first, calls: census.calls, steps: stepsOf(step) };
  const growth = await growthOf({
    ...trend,
    at: async (times) => pointAt(await measure(times), first, reference, bySize),
    noiseBytes: estimate ? V8_NOISE_BYTES + first.bytes / 4 : 0,
  });
  if (estimate || !weighsV8 || !worker.isAlive) return growth;
  const outsideAt = async (times: number): Promise<Point> => {
    if (!extents.has(times)) await measure(times);
    return { times, bytes: extents.get(times)?.v8Bytes ?? 0 };
  };
  const outside = await growthOf({ ...trend, first: await outsideAt(1), at: outsideAt, noiseBytes: V8_NOISE_BYTES });
  if (!outside.grows) return growth;
  const bytes = outside.growthBytesPerStep ?? 0;
  return {
    grows: true,
    growthBytesPerStep: bytes + (growth.growthBytesPerStep ?? 0),
    unchargedBytes: Math.ceil(bytes * trend.steps),
  };
}

/**
 * The passes of one cell before its timing, in a process of their own: its checksum, its memory and, unless the step is
 * brief, its timeline. They fill in `cell` as they go, and reject with a `WorkerFailure`.
 */
export function countCell(
  cell: Cell,
  step: Step,
  strategy: ResolvedStrategy,
  reference: Reference,
  supervision: Supervision,
): Promise<Census> {
  const { model, needs } = reference;
  const flags = usesV8Heap(strategy.capabilities) ? flagsOf(step, strategy) : countingFlags();
  return untimed({ ...supervision, flags }, async (worker) => {
    const expected = await model;
    if (expected instanceof Error) throw expected;
    cell.form = await worker.call("load", jobOf(step, strategy));
    const census = await worker.call("census", undefined);
    cell.checksum = census.checksum;
    if (census.checksum !== expected) throw wrongResult(census.checksum, expected);
    if (strategy.foreign && census.resources) await worker.call("destructors", undefined).catch(ifMisuse);
    // An estimate comes from the timeline. Exact figures stand without it.
    const { estimate } = census.memory;
    // Where no accounts show when the peak is, it is sought where the live data has its own.
    const peakAt = census.peakAt || ((await needs)?.peakAt ?? 0);
    const timeline = (points: number): Promise<Census["memory"]> =>
      worker.call("timeline", { census: { ...census, peakAt }, points });
    cell.luck = step.workload.luck;
    cell.memory = census.memory;
    if (!isDetailed(step, census)) {
      if (estimate) cell.memory = { ...(await timeline(POINTS.brief)), timeline: undefined };
    } else if (estimate) cell.memory = await timeline(POINTS.full);
    else cell.memory = (await timeline(POINTS.full).catch(unlessKilled)) ?? census.memory;
    const needed = census.resources && (await needs)?.resources;
    const growth = worker.isAlive ? await growthIn(worker, step, strategy, census, reference, supervision) : undefined;
    cell.memory = { ...cell.memory, ...growth };
    cell.resources = census.resources && { needed, ...census.resources };
    cell.usesLinks = census.usesLinks;
    cell.work = (await needs)?.work;
    cell.turns = census.turns || undefined;
    const unfit = unfitFigure(cell);
    if (unfit) throw new WorkerFailure("error", `its figures make no sense: ${unfit}`);
    return census;
  });
}

/** A cell stands without its pauses, if those cannot be had. */
export async function addPauses(
  cell: Cell,
  step: Step,
  strategy: ResolvedStrategy,
  census: Census,
  supervision: Supervision,
): Promise<void> {
  if (!isDetailed(step, census)) return;
  const pauses = await untimed({ ...supervision, flags: flagsOf(step, strategy) }, async (worker) => {
    await worker.call("load", jobOf(step, strategy));
    return neverHeld(() => worker.call("pauses", census.heapBytes));
  }).catch((error) => void asFailure(error));
  if (!unfitFigure({ ...cell, pauses })) cell.pauses = pauses;
}
