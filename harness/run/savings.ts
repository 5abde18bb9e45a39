import { serialize } from "node:v8";
import type { Cell } from "../../reports/results/schema.js";
import type { Saving } from "../../reports/results/trace.js";
import { withTimes } from "../../reports/statistics/timing.js";
import manual from "../../strategies/manual.js";
import replayPlan from "../../workloads/replay-plan.js";
import { missingFeatures } from "../check/features.js";
import type { ReadTrace } from "../inputs/traces/read.js";
import { builtInLane, type LaneRequest } from "../lanes/built-in.js";
import { writeTraceFile } from "../lanes/input-files.js";
import type { LaneProgram } from "../lanes/lane.js";
import type { LaneStrategy } from "../lanes/lane-strategies.js";
import { builtInLanes } from "../lanes/registry.js";
import type { Step } from "../measure/step.js";
import type { Effort } from "../measure/timing/effort.js";
import { type PreparedCell, Repetitions } from "../measure/timing/repetitions.js";
import type { Stage } from "../measure/timing/stage.js";
import { UsageError } from "../system/error.js";
import { builtInUrl, resolveStrategies } from "../system/modules/resolve.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { prepareCells } from "./prepare-cells.js";

// What each part of a trace's plan would save. The trace is replayed as it was recorded, and once with each change alone,
// all in the same turns.

const AS_RECORDED = "as recorded";
const OTHER_MALLOC = "malloc";

/** The strategy of a built-in lane that has the workload is the one that stands for `manual`. */
function plainStrategyOf(program: LaneProgram): LaneStrategy[] {
  const own = program.strategies.find(({ name, joins }) => name === manual.name || joins.includes(manual.name));
  const spec = `${own?.name}@${program.info.name}`;
  return own && program.workloads.has(replayPlan.name)
    ? [{ ...own, name: spec, spec, program, strategy: own.name, onlyOn: [] }]
    : [];
}

async function laneFor(request: LaneRequest): Promise<LaneStrategy[]> {
  const lane = builtInLanes.find(({ name }) => name === request.language);
  try {
    return lane ? plainStrategyOf(await builtInLane(lane, request)) : [];
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    request.onNotice?.(`The plan is measured in TypeScript alone: ${error.message}.`);
    return [];
  }
}

function savingsOf(cells: readonly Cell[]): Saving[] {
  return cells.flatMap(({ strategy, lane, time, memory }) => {
    const plain = cells.find((cell) => cell.lane === lane && cell.strategy === AS_RECORDED);
    if (!time || !plain?.time || strategy === AS_RECORDED) return [];
    const { ratio, low, high, verdict } = time;
    const extraBytes = memory && plain.memory && memory.peakBytes - plain.memory.peakBytes;
    return { change: strategy, lane, plainMs: plain.time.medianMs, ratio, low, high, verdict, extraBytes };
  });
}

export type SavingsMeter = (
  replay: Step,
  timing: { stage: Stage; effort: Effort; supervision: Supervision; clockMs: number; hasTime(ms: number): boolean },
) => Promise<Saving[]>;

/** Nothing, for a trace without a plan and without another allocator to try. */
export async function savingsMeter(
  { trace, routes, reading }: ReadTrace,
  request: LaneRequest,
): Promise<SavingsMeter | undefined> {
  if (routes.length === 0 && request.malloc === undefined) return undefined;
  const strategies = await resolveStrategies([manual.name], undefined, missingFeatures);
  const native = await laneFor({ ...request, malloc: undefined });
  const preloaded = request.malloc === undefined ? [] : await laneFor(request);
  const names = [
    ...reading.arenas.map((_, index) => `arena ${index + 1}`),
    ...reading.pools.map((_, index) => `pool ${index + 1}`),
  ];

  return async (replay, { stage, effort, supervision, clockMs, hasTime }) => {
    const workload = { ...replay.workload, name: replayPlan.name, url: builtInUrl("workloads", replayPlan.name) };
    const prepared: PreparedCell[] = [];
    const add = async (change: string, step: Step, lanes: readonly LaneStrategy[]): Promise<void> => {
      for (const each of await prepareCells(step, lanes, effort, supervision))
        prepared.push({ ...each, cell: { ...each.cell, strategy: change } });
    };
    for (const [index, change] of [AS_RECORDED, ...names].entries()) {
      const routed = { ...trace, routes: routes[index - 1]?.() ?? new Uint8Array(trace.slots.length) };
      const files = { inputFile: scratchPath("plan"), laneInputFile: native[0] && writeTraceFile(routed) };
      writeScratch(files.inputFile, serialize({ trace: routed }));
      const step = { ...replay, ...files, workload, strategies, brief: true, isForTimeAlone: true };
      await add(change, step, native);
      if (index === 0 && preloaded.length > 0) await add(OTHER_MALLOC, { ...step, strategies: [] }, preloaded);
    }
    const repetitions = new Repetitions(prepared, effort);
    while (repetitions.areTooFew) await repetitions.add(stage);
    // An open verdict may have as much time again.
    for (
      let extra = effort.fewestRepetitions;
      extra > 0 && repetitions.priority > 0 && hasTime(repetitions.nextRepetitionMs);
      extra--
    )
      await repetitions.add(stage);
    return savingsOf(withTimes(repetitions.cells, replayPlan.phases, clockMs));
  };
}
