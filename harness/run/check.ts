import type { Check } from "../../reports/results/schema.js";
import { checkAllocator } from "../check/allocator.js";
import { missingFeatures } from "../check/features.js";
import { checkPolicy, checkPolicyContract } from "../check/policy.js";
import { checkWorkload } from "../check/workload.js";
import { isOfLane, workloadIn } from "../lanes/lane-strategies.js";
import { laneOfFile } from "../lanes/registry.js";
import { UsageError } from "../system/error.js";
import { demandLimits, demandNode } from "../system/limits.js";
import { resolveAllocator, resolveStrategies } from "../system/modules/resolve.js";
import { planRun } from "./plan.js";
import { checkStrategy, STRESS_TIMEOUT_SECONDS } from "./stress.js";

/** Each field matches a flag of `ownbench check`. */
export interface CheckRequest {
  readonly strategies?: readonly string[];
  readonly workloads?: readonly string[];
  readonly allocator?: string;
  readonly size?: number;
  readonly seed?: number;
  readonly operations?: number;
  readonly timeoutSeconds?: number;
  onNotice?(message: string): void;
}

export interface Examination {
  readonly name: string;
  run(signal?: AbortSignal): Promise<Check[]>;
}

async function planPolicyChecks(
  headers: readonly string[],
  { workloads, size, seed, timeoutSeconds, onNotice }: CheckRequest & { timeoutSeconds: number },
): Promise<Examination[]> {
  const examinations: Examination[] = [];
  for (const header of headers) {
    const plan = await planRun({
      all: true,
      isCheck: true,
      timing: false,
      strategies: [header],
      workloads,
      size,
      seed,
      onNotice,
    });
    const [policy] = plan.laneStrategies;
    const { name, program } = policy;
    const steps = plan.steps.filter(({ workload }) => workloadIn(program, workload));
    if (steps.length === 0) throw new UsageError(`${program.info.title} has none of these workloads`);
    examinations.push({
      name,
      async run(signal) {
        const onWorkloads = await checkPolicy(policy, steps, workloads !== undefined, { timeoutSeconds, signal });
        return workloads ? onWorkloads : [...onWorkloads, ...(await checkPolicyContract(policy))];
      },
    });
  }
  return examinations;
}

/** What is to be checked: the allocator, and then the workloads, or without any the strategies. */
export async function planChecks(request: CheckRequest): Promise<Examination[]> {
  const { strategies, workloads, allocator, size, operations, seed = 1 } = request;
  const { timeoutSeconds = STRESS_TIMEOUT_SECONDS } = request;
  demandNode();
  demandLimits(request);
  const headers = strategies?.filter(laneOfFile) ?? [];
  const others = strategies?.filter((spec) => !laneOfFile(spec));
  const foreign = others?.find(isOfLane);
  if (foreign) throw new UsageError(`${foreign} cannot be checked: give a TypeScript strategy, or a C++ header`);
  if (headers.length > 0) {
    const rest = others?.length || allocator !== undefined;
    return [
      ...(rest ? await planChecks({ ...request, strategies: others?.length ? others : undefined }) : []),
      ...(await planPolicyChecks(headers, { ...request, timeoutSeconds })),
    ];
  }
  if (!strategies && !workloads && allocator === undefined)
    throw new UsageError("a required option is missing: -s for a strategy, -w for a workload, or --allocator");
  if (size !== undefined && !workloads) throw new UsageError("--size needs -w");
  if (operations !== undefined && allocator === undefined && !workloads)
    throw new UsageError("--operations needs -w or --allocator. To soak a strategy, use stress");

  const usual = await resolveAllocator(allocator);
  const tried = strategies && !workloads ? await resolveStrategies(strategies, usual, missingFeatures) : [];
  const steps = workloads ? (await planRun({ all: true, isCheck: true, strategies, workloads, size, seed })).steps : [];
  const allocators = usual ? [usual] : [];
  for (const { allocator: own } of tried)
    if (own && !allocators.some(({ spec }) => spec === own.spec)) allocators.push(own);
  const options = { seed, timeoutSeconds };
  return [
    ...allocators.map(
      (each): Examination => ({
        name: each.name,
        run: (signal) => checkAllocator(each, { ...options, operations, signal }),
      }),
    ),
    ...steps.map(
      (step): Examination => ({
        name: step.workload.name,
        run: (signal) => checkWorkload(step, { timeoutSeconds, signal }, operations),
      }),
    ),
    ...tried.map(
      (each): Examination => ({ name: each.name, run: (signal) => checkStrategy(each, { ...options, signal }) }),
    ),
  ];
}
