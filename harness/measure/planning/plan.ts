import { basename } from "node:path";
import { serialize } from "node:v8";
import { inShard } from "../../../reports/results/merge.js";
import type { InputOptions, Settings } from "../../../reports/results/schema.js";
import type { Structure } from "../../../reports/results/structure.js";
import { DEFAULT_HEAP_LIMIT } from "../../../strategies/memory/linear-heap.js";
import { strategies as allStrategies, defaultStrategies } from "../../../strategies/registry.js";
import { inspect } from "../../../workloads/inputs/analysis/inspect.js";
import type { Graph } from "../../../workloads/inputs/graph.js";
import { workloads as allWorkloads, defaultWorkloads } from "../../../workloads/registry.js";
import { readInput, structureOf } from "../../files/input-file.js";
import { publicPath } from "../../files/privacy.js";
import { scratchPath, writeScratch } from "../../files/scratch.js";
import { writeGraphFile } from "../../lanes/graph-file.js";
import { type Guest, guestsOn, isGuest, type LaneRequest, resolveGuests } from "../../lanes/guests.js";
import {
  type ResolvedStrategy,
  type ResolvedWorkload,
  resolveAllocator,
  resolveStrategies,
  resolveWorkloads,
} from "../../modules/resolve.js";
import { checkAllocator } from "../../stress/allocator-check.js";
import { UsageError } from "../../usage/error.js";
import { demandLimits } from "../../usage/limits.js";
import type { Step } from "../step.js";

/** What to measure. Each field matches a flag of `ownbench run`. */
export interface RunRequest
  extends Omit<LaneRequest, "timeoutSeconds">,
    Pick<
      Settings,
      | "allocator"
      | "mistakes"
      | "timing"
      | "all"
      | "size"
      | "quick"
      | "sweep"
      | "shard"
      | "language"
      | "noisePercent"
      | "budgetSeconds"
      | "timeoutSeconds"
      | "heapLimitBytes"
    > {
  /** Names, or paths to modules. The first is the baseline. */
  readonly strategies?: readonly string[];
  readonly workloads?: readonly string[];
  readonly seed?: number;
  readonly input?: string;
  readonly inputOptions?: InputOptions;
}

export interface RunPlan {
  readonly settings: Settings;
  readonly structure?: Structure;
  readonly strategies: readonly ResolvedStrategy[];
  readonly guests: readonly Guest[];
  readonly workloads: readonly ResolvedWorkload[];
  readonly steps: readonly Step[];
}

const INPUT_WORKLOADS = allWorkloads.filter((workload) => workload.takesInput);
const ALLOCATOR_SECONDS = 30;
const SWEEP_DECADES = 3;
const SWEEP_STEPS = 6;

/** The options that were really given: a flag that was left out arrives as undefined. */
export function definedFields<T extends object>(record: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(record ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** Half decades down from `top`, which is raised if there are not three decades below it. */
export function sweepSizes(top: number, exponential: boolean): number[] {
  const span = 10 ** SWEEP_DECADES;
  const largest = Math.max(exponential ? 2 ** top : top, exponential ? 2 ** 11 : span);
  const scales = Array.from({ length: SWEEP_STEPS + 1 }, (_, step) => largest / span ** (1 - step / SWEEP_STEPS));
  return [...new Set(scales.map((scale) => Math.round(exponential ? Math.log2(scale) : scale)))];
}

function sizeFor({ name, size }: ResolvedWorkload, request: RunRequest): number {
  if (request.size === undefined) return size.default;
  // Among all workloads, one size can only mean an amount of work, and not a depth.
  const asDepth = size.exponential && !request.workloads;
  const chosen = asDepth ? Math.max(1, Math.round(Math.log2(request.size))) : request.size;
  if (chosen > (size.max ?? chosen))
    throw new UsageError(`--size ${chosen} is too large: ${name} takes ${size.max} ${size.unit} at most`);
  return chosen;
}

function prepareInput(
  request: RunRequest,
  workloads: readonly ResolvedWorkload[],
): { inputFile?: string; input?: Settings["input"]; graph?: Graph; structure?: Structure } {
  const options = definedFields(request.inputOptions);
  if (request.input === undefined) {
    const [stray] = Object.keys(options);
    if (stray) throw new UsageError(`--${stray} needs --input`);
    return {};
  }
  if (!workloads.some((workload) => workload.takesInput)) {
    const takers = INPUT_WORKLOADS.map(({ name }) => name);
    throw new UsageError(`none of these workloads takes --input. These do: ${takers.join(", ")}`);
  }
  if ((request.size !== undefined || request.sweep) && workloads.every((workload) => workload.takesInput)) {
    throw new UsageError(`${request.sweep ? "--sweep" : "--size"} has no effect with --input, which sets the size`);
  }
  const read = readInput(request.input, options);
  const { graph, sha256 } = read;
  const inputFile = scratchPath("input");
  writeScratch(inputFile, serialize(graph));
  return {
    graph,
    structure: structureOf(inspect(read)),
    inputFile,
    input: { file: publicPath(request.input), sha256, nodes: graph.nodes, edges: graph.targets.length, options },
  };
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
export async function planRun(request: RunRequest): Promise<RunPlan> {
  const { all, size, quick, sweep, shard, budgetSeconds, timeoutSeconds, heapLimitBytes, seed = 1 } = request;
  const { language, noisePercent } = request;
  demandLimits({ noisePercent, size, seed, budgetSeconds, timeoutSeconds, heapLimitBytes });
  if (
    shard &&
    !(Number.isInteger(shard.index) && Number.isInteger(shard.of) && shard.index >= 1 && shard.index <= shard.of)
  ) {
    throw new UsageError(`--shard must be I/N with I from 1 to N, not ${shard.index}/${shard.of}`);
  }

  const names = (list: readonly { name: string }[]): string[] => list.map(({ name }) => name);
  const suited = request.input === undefined ? undefined : INPUT_WORKLOADS;
  const chosen = [...(request.strategies ?? names(all ? allStrategies : defaultStrategies))];
  const allocator = await resolveAllocator(request.allocator);
  const strategies = await resolveStrategies(
    chosen.filter((spec) => !isGuest(spec)),
    allocator,
  );
  await demandSoundAllocators(strategies, seed);
  const named = await resolveWorkloads(request.workloads ?? names(suited ?? (all ? allWorkloads : defaultWorkloads)));
  if (chosen.length === 0 || named.length === 0) throw new UsageError("a run needs a strategy and a workload");
  const { input, inputFile, graph, structure } = prepareInput(request, named);
  const guests = await resolveGuests(request, chosen.filter(isGuest), strategies, named);
  const graphFile = graph && guests.length > 0 ? writeGraphFile(graph) : undefined;

  const workloads = inShard(named, shard);
  const common = {
    entrants: strategies,
    noise: noisePercent === undefined ? undefined : noisePercent / 100,
    seed,
    heapLimitBytes: heapLimitBytes ?? DEFAULT_HEAP_LIMIT,
    brief: quick === true || request.timing === false,
  };
  const steps = workloads.flatMap((workload): Step[] => {
    const own = { ...common, workload, guests: guestsOn(workload, guests) };
    if (input && workload.takesInput) return [{ ...own, size: input.nodes, inputFile, graphFile }];
    const top = sizeFor(workload, request);
    const sizes = sweep ? sweepSizes(top, workload.info.exponential) : [top];
    return sizes.map((one) => ({ ...own, size: one, brief: common.brief || one !== sizes.at(-1) }));
  });
  const specs = (list: readonly { spec: string }[]): string[] => list.map(({ spec }) => spec);
  const settings: Settings = {
    strategies: specs([...strategies, ...guests]),
    workloads: specs(named),
    all: (all && !request.workloads) || undefined,
    seed,
    size,
    quick: quick || undefined,
    sweep: sweep || undefined,
    shard,
    language,
    noisePercent,
    budgetSeconds,
    timeoutSeconds,
    heapLimitBytes,
    programs: request.programs?.length ? request.programs.map(publicPath) : undefined,
    malloc: request.malloc && basename(request.malloc),
    allocator: allocator?.spec,
    timing: request.timing === false ? false : undefined,
    mistakes: request.mistakes ?? false,
    input,
  };
  return { settings, structure, strategies, guests, workloads, steps };
}
