import { formatList, plural } from "../../reports/text/units.js";
import { knownWorkloads } from "../../workloads/registry.js";
import { type LaneStrategy, workloadIn } from "../lanes/lane-strategies.js";
import { fastCpuCount } from "../measure/timing/cores.js";
import { UsageError } from "../system/error.js";
import { type ResolvedWorkload, resolveWorkloads } from "../system/modules/resolve.js";

const DEFAULT_THREADS = 2;

const BUILT_IN = knownWorkloads.filter(({ takesThreads }) => takesThreads).map(({ name }) => name);

const isIn = (strategies: readonly LaneStrategy[], workload: ResolvedWorkload): boolean =>
  strategies.some(({ program }) => workloadIn(program, workload));

/** What `--all` adds: the workloads with threads that some lane of the run has, unless the machine has too few CPUs. */
export async function threadedWorkloads(
  strategies: readonly LaneStrategy[],
  isWanted: boolean,
): Promise<ResolvedWorkload[]> {
  if (!isWanted && fastCpuCount() < DEFAULT_THREADS) return [];
  return (await resolveWorkloads(BUILT_IN)).filter((workload) => isIn(strategies, workload));
}

/** The numbers of threads in rising order. Threads that took turns on a CPU would never contend, and one on a slow CPU would hold up the rest. */
export function threadCounts(given: readonly number[] = [DEFAULT_THREADS], cpus = fastCpuCount()): number[] {
  if (given.length === 0) throw new UsageError("--threads needs at least one number");
  const counts = [...new Set(given)].sort((a, b) => a - b);
  if (Math.max(...counts) > cpus)
    throw new UsageError(
      `--threads ${Math.max(...counts)} is more than the ${plural(cpus, "full-speed CPU")} here, and each thread needs one of its own`,
    );
  return counts;
}

/** The numbers of threads of a run, if it has any. A check times nothing, so its threads may share a CPU. */
export function threadsFor(
  workloads: readonly ResolvedWorkload[],
  { threads, isCheck }: { readonly threads?: readonly number[]; readonly isCheck?: boolean },
): number[] | undefined {
  if (!threads && !workloads.some(({ takesThreads }) => takesThreads)) return undefined;
  return isCheck ? [DEFAULT_THREADS] : threadCounts(threads);
}

/** Refuses a run in which `--threads` would do nothing, or in which nothing could be measured. */
export function demandThreadsSuited(
  workloads: readonly ResolvedWorkload[],
  strategies: readonly LaneStrategy[],
  isGiven: boolean,
): void {
  if (isGiven && !workloads.some(({ takesThreads }) => takesThreads))
    throw new UsageError(`--threads is for ${formatList(BUILT_IN)}: name one with -w`);
  if (workloads.every((workload) => workload.takesThreads && !isIn(strategies, workload)))
    throw new UsageError(
      `${workloads[0].name} needs a lane with threads, such as C++ or Rust, and this run has none that has it`,
    );
}
