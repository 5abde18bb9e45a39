import { type Cell, unfitFigure } from "../../../reports/results/schema.js";
import refcount from "../../../strategies/refcount.js";
import refcountCycles from "../../../strategies/refcount-cycles.js";
import { usesV8Heap } from "../../../strategies/strategy.js";
import { built } from "../../files/own-files.js";
import type { ResolvedStrategy } from "../../modules/resolve.js";
import { builtInUrl } from "../../modules/resolve.js";
import { type Diagnosis, explain, firstLook } from "../../sanitizer/diagnosis.js";
import { asFailure, WorkerFailure } from "../../workers/failure.js";
import { inParallel } from "../../workers/pool.js";
import type { Supervision } from "../../workers/subprocess.js";
import { type Worker, type WorkerOptions, withWorker } from "../../workers/worker.js";
import { wrongResult } from "../job.js";
import { cellsAtOnce } from "../machine.js";
import { blankCell, failed, jobOf, plainJobOf, type Step } from "../step.js";
import { countingFlags, shortPassFlags } from "../v8-flags.js";
import type { Census } from "./census.js";
import type { Needs } from "./needs.js";
import type { UntimedApi } from "./worker.js";

/** A cell before its timing. Only one that can be timed has a census. */
export interface Survey {
  readonly strategy: ResolvedStrategy;
  readonly cell: Cell;
  readonly census?: Census & { readonly peakRssBytes: number };
}

/** What every cell of a step is held against. */
export interface Reference {
  /** The checksum. */
  readonly model: Promise<number | WorkerFailure>;
  readonly needs: Promise<Needs | undefined>;
  /** The same for the shorter run from which the growth in other lanes is told. */
  needsOfShorter(shorter: Step): Promise<Needs | undefined>;
}

const POINTS = { full: 24, brief: 4 };
/** Past this many ownership operations in an iteration, the timeline and the pauses would take minutes. */
const MOST_OPERATIONS = 20_000_000;

function untimed<T>(options: WorkerOptions, use: (worker: Worker<UntimedApi>) => Promise<T>): Promise<T> {
  return withWorker(built("harness/measure/untimed.bundle.js"), options, use);
}

const flagsOf = ({ heapLimitBytes }: Step, { capabilities }: ResolvedStrategy): string[] =>
  shortPassFlags(capabilities, heapLimitBytes);
const isDetailed = ({ brief }: Step, { operations }: Census): boolean => !brief && operations <= MOST_OPERATIONS;

/** For a pass whose own bookkeeping may be why it fails: the cell stands without it. */
function unlessKilled(error: unknown): undefined {
  if (asFailure(error).mayPass) throw error;
}

function askModel(step: Step, supervision: Supervision): Promise<number | WorkerFailure> {
  return untimed(supervision, (worker) => worker.call("expected", plainJobOf(step))).catch((error) => {
    const { status, message } = asFailure(error);
    return new WorkerFailure(status, `the workload's model failed: ${message}`);
  });
}

/** Nothing, if it cannot be found in time. */
function askNeeds(step: Step, supervision: Supervision): Promise<Needs | undefined> {
  const job = jobOf(step, { url: builtInUrl("strategies", refcount.name), options: {} });
  const collectorUrl = builtInUrl("strategies", refcountCycles.name);
  return untimed({ ...supervision, flags: countingFlags() }, (worker) =>
    worker.call("needs", { job, collectorUrl }),
  ).catch((error) => void asFailure(error));
}

export function askReference(step: Step, supervision: Supervision): Reference {
  let ofShorter: Reference["needs"] | undefined;
  return {
    model: askModel(step, supervision),
    needs: askNeeds(step, supervision),
    needsOfShorter(shorter) {
      ofShorter ??= askNeeds(shorter, supervision);
      return ofShorter;
    },
  };
}

async function countMemory(
  step: Step,
  strategy: ResolvedStrategy,
  { model, needs }: Reference,
  supervision: Supervision,
): Promise<Survey> {
  const { workload } = step;
  const cell = blankCell(step, strategy.name);
  const flags = usesV8Heap(strategy.capabilities) ? flagsOf(step, strategy) : countingFlags();
  const diagnosed = ({ failure, ...blamed }: Diagnosis): Survey => ({
    strategy,
    cell: { ...failed(cell, failure), ...blamed },
  });
  const isForeign = workload.foreign || strategy.foreign;
  const found =
    isForeign && typeof (await model) === "number" ? await firstLook(step, strategy, supervision) : undefined;
  if (found && "failure" in found) return diagnosed(found);
  try {
    return await untimed({ ...supervision, flags }, async (worker) => {
      const expected = await model;
      if (expected instanceof Error) throw expected;
      cell.form = await worker.call("load", jobOf(step, strategy));
      const census = await worker.call("census", undefined);
      cell.checksum = census.checksum;
      if (census.checksum !== expected) throw wrongResult(census.checksum, expected);
      // An estimate comes from the timeline. Exact figures stand without it.
      const { estimate } = census.memory;
      // Where no accounts show when the peak is, it is sought where the live data has its own.
      const peakAt = census.peakAt || ((await needs)?.peakAt ?? 0);
      const timeline = (points: number): Promise<Census["memory"]> =>
        worker.call("timeline", { census: { ...census, peakAt }, points });
      cell.luck = workload.luck;
      cell.memory = census.memory;
      if (!isDetailed(step, census)) {
        if (estimate) cell.memory = { ...(await timeline(POINTS.brief)), timeline: undefined };
      } else if (estimate) cell.memory = await timeline(POINTS.full);
      else cell.memory = (await timeline(POINTS.full).catch(unlessKilled)) ?? census.memory;
      const needed = census.resources && (await needs)?.resources;
      const growth = worker.isAlive ? await worker.call("growth", { census, needed }).catch(unlessKilled) : undefined;
      const leakedAt = cell.memory.leakedNodes > 0 ? found?.lostAt : undefined;
      cell.memory = { ...cell.memory, ...growth, leakedAt };
      cell.resources = census.resources && { needed, ...census.resources };
      cell.usesLinks = census.usesLinks;
      cell.work = (await needs)?.work;
      cell.turns = census.turns || undefined;
      const unfit = unfitFigure(cell);
      if (unfit) throw new WorkerFailure("error", `its figures make no sense: ${unfit}`);
      return { strategy, cell, census };
    });
  } catch (error) {
    const failure = asFailure(error);
    if (failure === (await model)) return diagnosed({ failure, fault: "workload" });
    return diagnosed(await explain(step, strategy, failure, supervision));
  }
}

async function withPauses(step: Step, survey: Survey, supervision: Supervision): Promise<Survey> {
  const { strategy, cell, census } = survey;
  if (!census || !isDetailed(step, census)) return survey;
  const pauses = await untimed({ ...supervision, flags: flagsOf(step, strategy) }, async (worker) => {
    await worker.call("load", jobOf(step, strategy));
    return worker.call("pauses", census.heapBytes);
  }).catch((error) => void asFailure(error));
  return unfitFigure({ ...cell, pauses }) ? survey : { ...survey, cell: { ...cell, pauses } };
}

/**
 * Runs each cell of a step in a process of its own, on every core: its checksum, its memory and, unless the step is
 * brief, its timeline and pauses. A cell that fails here never reaches the timing.
 * @param onCell Called with the cells so far, whenever one has grown.
 */
export async function surveyStep(
  step: Step,
  reference: Reference,
  supervision: Supervision,
  onCell: (cells: Cell[], doing: string) => void,
): Promise<Survey[]> {
  const surveys: Survey[] = [];
  const counted: Promise<Survey>[] = [];
  const count = (index: number): Promise<Survey> => {
    counted[index] = countMemory(step, step.strategies[index], reference, supervision);
    return counted[index];
  };
  const pause = async (index: number): Promise<Survey> => withPauses(step, await counted[index], supervision);
  // V8's own heap takes longest to measure, and must not be left for last.
  const isManaged = (index: number): number => Number(usesV8Heap(step.strategies[index].capabilities));
  const order = [...step.strategies.keys()].sort((a, b) => isManaged(b) - isManaged(a));
  const passes = Object.entries(step.brief ? { memory: count } : { memory: count, pauses: pause });
  await inParallel(
    passes.flatMap(([name, pass]) => order.map((index) => ({ name, pass, index }))),
    async ({ name, pass, index }) => {
      surveys[index] = await pass(index);
      onCell(
        surveys.flatMap(({ cell }) => cell),
        `${name} of ${step.strategies[index].name}`,
      );
    },
    cellsAtOnce(step.heapLimitBytes),
  );
  return surveys;
}
