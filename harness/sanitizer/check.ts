import type { Check } from "../../reports/results/schema.js";
import { isGuest } from "../lanes/guests.js";
import { planRun } from "../measure/planning/plan.js";
import { resolveAllocator, resolveStrategies } from "../modules/resolve.js";
import { checkAllocator } from "../stress/allocator-check.js";
import { checkStrategy, STRESS_TIMEOUT_SECONDS } from "../stress/stress.js";
import { UsageError } from "../usage/error.js";
import { demandLimits } from "../usage/limits.js";
import { checkWorkload } from "./check-workload.js";

/** Each field matches a flag of `ownbench check`. */
export interface CheckRequest {
  readonly strategies?: readonly string[];
  readonly workloads?: readonly string[];
  readonly allocator?: string;
  readonly size?: number;
  readonly seed?: number;
  readonly operations?: number;
  readonly timeoutSeconds?: number;
}

export interface Examination {
  readonly name: string;
  run(signal?: AbortSignal): Promise<Check[]>;
}

/** What is to be checked: the allocator, and then the workloads, or without any the strategies. */
export async function planChecks(request: CheckRequest): Promise<Examination[]> {
  const { strategies, workloads, allocator, size, operations, seed = 1 } = request;
  const { timeoutSeconds = STRESS_TIMEOUT_SECONDS } = request;
  demandLimits({ seed, operations, timeoutSeconds });
  const guest = strategies?.find(isGuest);
  if (guest) throw new UsageError(`${guest} cannot be checked: the checked heap is for TypeScript`);
  if (!strategies && !workloads && allocator === undefined)
    throw new UsageError("a required option is missing: -s for a strategy, -w for a workload, or --allocator");
  if (size !== undefined && !workloads) throw new UsageError("--size needs -w");
  if (operations !== undefined && allocator === undefined)
    throw new UsageError("--operations needs --allocator. To soak a strategy, use stress");

  const usual = await resolveAllocator(allocator);
  const tried = strategies && !workloads ? await resolveStrategies(strategies, usual) : [];
  const steps = workloads ? (await planRun({ all: true, strategies, workloads, size, seed })).steps : [];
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
        run: (signal) => checkWorkload(step, { timeoutSeconds, signal }),
      }),
    ),
    ...tried.map(
      (each): Examination => ({ name: each.name, run: (signal) => checkStrategy(each, { ...options, signal }) }),
    ),
  ];
}
