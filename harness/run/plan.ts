import { basename } from "node:path";
import { inShard } from "../../reports/results/parts.js";
import type { InputOptions, Results, Settings } from "../../reports/results/schema.js";
import { STORED_ROWS, USUAL } from "../../reports/results/settings.js";
import { allocators } from "../../strategies/allocators/registry.js";
import { DEFAULT_HEAP_LIMIT } from "../../strategies/memory/linear-heap.js";
import pool from "../../strategies/pool.js";
import { strategies as allStrategies, defaultStrategies } from "../../strategies/registry.js";
import { workloads as allWorkloads, defaultWorkloads, knownWorkloads } from "../../workloads/registry.js";
import { checkAllocator } from "../check/allocator.js";
import { missingFeatures } from "../check/features.js";
import type { LaneRequest } from "../lanes/built-in.js";
import { demandValgrind } from "../lanes/instructions.js";
import { isOfLane, type LaneStrategy, resolveLaneStrategies } from "../lanes/lane-strategies.js";
import type { Step } from "../measure/step.js";
import { UsageError } from "../system/error.js";
import { demandLimits, demandNode } from "../system/limits.js";
import {
  type ResolvedStrategy,
  type ResolvedWorkload,
  resolveAllocator,
  resolveStrategies,
  resolveWorkloads,
} from "../system/modules/resolve.js";
import { publicPath } from "../system/privacy.js";
import { planAgainst } from "./against.js";
import { demandSuited, type PlannedInput, planInput } from "./input.js";
import { demandCores } from "./jobs.js";
import { type SavingsMeter, savingsMeter } from "./savings.js";
import { sizesOf, stepsAt } from "./steps.js";
import { demandThreadsSuited, threadedWorkloads, threadsFor } from "./threads.js";
import { demandFewCells, resolveAxes, storedAxes, variedSpecs } from "./vary.js";

/** What to measure. Each field matches a flag of `ownbench run`. */
export interface RunRequest
  extends Omit<LaneRequest, "timeoutSeconds" | "needsLanes" | "timing" | "instructions">,
    Omit<
      Settings,
      "strategies" | "workloads" | "seed" | "input" | "programs" | "malloc" | "language" | "threads" | "vary"
    > {
  /** Names, or paths to modules. The first is the baseline. */
  readonly strategies?: readonly string[];
  readonly seed?: number;
  readonly threads?: readonly number[];
  /** The values of each axis: `size`, `threads`, `allocator`, or an option of a strategy or a workload. */
  readonly vary?: Readonly<Record<string, readonly (number | string)[]>>;
  readonly input?: string;
  /** What a site of several runs calls this one. */
  readonly label?: string;
  readonly inputOptions?: InputOptions;
}

export interface RunPlan extends Pick<Results, "settings" | "structure" | "trace" | "against"> {
  readonly strategies: readonly ResolvedStrategy[];
  readonly laneStrategies: readonly LaneStrategy[];
  readonly workloads: readonly ResolvedWorkload[];
  readonly steps: readonly Step[];
  readonly label?: string;
  readonly measureSavings?: SavingsMeter;
}

const ALLOCATOR_SECONDS = 30;

/** The options that were really given: a flag that was left out arrives as undefined. */
export function definedFields<T extends object>(record: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(record ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function inputOf({ input, inputOptions }: RunRequest): Promise<PlannedInput> | undefined {
  const options = definedFields(inputOptions);
  if (input !== undefined) return planInput(input, options);
  const [stray] = Object.keys(options);
  if (stray) throw new UsageError(`--${stray} needs --input`);
  return undefined;
}

const names = (list: readonly { name: string }[]): string[] => list.map(({ name }) => name);

/** Ownership is half of what a trace can tell, and the allocator is the other. So its run has each of them, and a pool. */
function usualStrategies({ all }: RunRequest, input: PlannedInput | undefined): string[] {
  const usual = names(all ? allStrategies : defaultStrategies);
  if (!input?.trace) return usual;
  const others = allocators.slice(1).map(({ name }) => `${usual[0]}:allocator=${name}`);
  return [...new Set([...usual, pool.name]), ...others];
}

/** The checked heap has an allocator of its own, so a user's is tried by its rules instead. */
async function demandSoundAllocators(strategies: readonly ResolvedStrategy[], seed: number): Promise<void> {
  const bySource = new Map(strategies.map(({ allocator }) => [allocator?.sha256, allocator]));
  for (const allocator of bySource.values()) {
    if (!allocator?.foreign) continue;
    const checks = await checkAllocator(allocator, { seed, timeoutSeconds: ALLOCATOR_SECONDS });
    const broken = checks.find(({ passed }) => !passed);
    if (broken) throw new UsageError(`${allocator.spec} breaks the rule "${broken.rule}": ${broken.detail}`);
  }
}

/** Checks a request and reads its files, so that bad usage is refused before anything is measured or written. */
export async function planRun(
  request: RunRequest & { readonly isResumed?: boolean; readonly isCheck?: boolean },
): Promise<RunPlan> {
  demandNode();
  const { all, quick, sweep, shard, against, seed = USUAL.seed } = request;
  if (request.thresholdPercent !== undefined && against === undefined)
    throw new UsageError("--threshold needs --against");
  demandLimits(request);
  demandCores(request.jobs);
  if (
    shard &&
    !(Number.isInteger(shard.index) && Number.isInteger(shard.of) && shard.index >= 1 && shard.index <= shard.of)
  ) {
    throw new UsageError(`--shard must be I/N with I from 1 to N, not ${shard.index}/${shard.of}`);
  }

  const input = await inputOf(request);
  const chosen = request.strategies ?? usualStrategies(request, input);
  const allocator = await resolveAllocator(request.allocator);
  const plainSpecs = chosen.filter((spec) => !isOfLane(spec));
  const plain = await resolveStrategies(plainSpecs, allocator, missingFeatures);
  const usual = input ? knownWorkloads.filter(input.isTakenBy) : all ? allWorkloads : defaultWorkloads;
  const named = await resolveWorkloads(request.workloads ?? names(usual));
  if (chosen.length === 0 || named.length === 0) throw new UsageError("a run needs a strategy and a workload");

  const sizeFlag = sweep ? "--sweep" : request.size !== undefined && "--size";
  const others = { size: sizeFlag, threads: !!request.threads && "--threads", allocator: !!allocator && "--allocator" };
  const { threads: threadsAxis, ...axes } = await resolveAxes(request.vary ?? {}, [...plain, ...named], others);
  const asked = { ...request, threads: (threadsAxis as number[] | undefined) ?? request.threads };
  demandSuited(named, input, sizeFlag || (axes.size && "--vary size"));
  const sizesFor = (workload: ResolvedWorkload): number[] =>
    input?.isTakenBy(workload) ? [input.settings.nodes] : sizesOf(workload, request, axes);
  // Too many threads or cells are refused before any lane is built.
  const threadCounts = threadsFor(named, asked)?.length ?? 1;
  if (request.vary)
    demandFewCells(
      axes,
      plain,
      inShard(named, shard),
      (each) => sizesFor(each).length * (each.takesThreads ? threadCounts : 1),
    );
  const ours = variedSpecs(plainSpecs, plain, axes);
  const strategies =
    ours.join() === plainSpecs.join() ? plain : await resolveStrategies(ours, allocator, missingFeatures);
  await demandSoundAllocators(strategies, seed);
  const needsLanes = named.some(({ takesThreads }) => takesThreads) && strategies.length > 0 && !request.isCheck;
  // The plan of a trace is replayed on --malloc, so that needs no lane of strategies.
  const isForPlan = input?.trace && !request.native && !request.language && !chosen.some(isOfLane);
  const forLanes = isForPlan ? { ...request, malloc: undefined } : request;
  const laneStrategies = await resolveLaneStrategies(
    request.isResumed ? { ...forLanes, language: undefined } : { ...forLanes, needsLanes },
    chosen.filter(isOfLane),
    strategies,
    named,
  );
  if (all && !request.workloads && !input)
    named.push(...(await threadedWorkloads(laneStrategies, request.isCheck || asked.threads !== undefined)));
  if (!request.isCheck) demandThreadsSuited(named, laneStrategies, asked.threads !== undefined);
  const threads = threadsFor(named, asked);
  if (request.instructions) await demandValgrind(laneStrategies);
  const laneInputFile = laneStrategies.length > 0 ? input?.writeForLanes() : undefined;

  const workloads = inShard(named, shard);
  const common = {
    strategies,
    noise: request.noisePercent && request.noisePercent / 100,
    seed,
    heapLimitBytes: request.heapLimitBytes ?? DEFAULT_HEAP_LIMIT,
    countsInstructions: request.instructions,
    brief: quick === true || request.timing === false,
  };
  const steps = workloads.flatMap((workload) => {
    const files = input?.isTakenBy(workload) && { inputFile: input.file, laneInputFile };
    return stepsAt({ ...common, workload, ...files }, sizesFor(workload), threads, axes);
  });
  const whole = { strategies, laneStrategies, steps, against: undefined };
  const field = against === undefined ? whole : await planAgainst(whole, ours, { ...request, against });
  const specs = (list: readonly { spec: string }[]): string[] => list.map(({ spec }) => spec);
  const given = STORED_ROWS.map(([name, { kind }]) => [
    name,
    kind === "toggle" ? request[name] || undefined : request[name],
  ]);
  const settings: Settings = {
    ...Object.fromEntries(given),
    strategies: specs([...field.strategies, ...field.laneStrategies]),
    workloads: specs(named),
    all: (all && !request.workloads) || undefined,
    seed,
    threads,
    vary: storedAxes(axes),
    // Only native programs have such traces.
    language: request.language ?? (input?.trace ? "cpp" : undefined),
    against: field.against?.name,
    programs: request.programs?.length ? request.programs.map((path) => publicPath(path)) : undefined,
    malloc: request.malloc && basename(request.malloc),
    allocator: allocator?.spec,
    timing: request.timing === false ? false : undefined,
    mistakes: (request.mistakes ?? false) && !field.against,
    input: input?.settings,
  };
  const isTimed =
    !quick && !field.against && request.timing !== false && workloads.some(({ takesTrace }) => takesTrace);
  const measureSavings =
    isTimed && input?.recording
      ? await savingsMeter(input.recording, { ...request, language: settings.language })
      : undefined;
  return {
    settings,
    structure: input?.structure,
    trace: input?.trace,
    ...field,
    workloads,
    measureSavings,
    label: request.label,
  };
}
