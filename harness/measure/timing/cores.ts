import { availableParallelism } from "node:os";
import { processStatus, systemFile } from "../../system/processes/process-status.js";

// Which of the machine's CPUs are fit for timing, and which of them are threads of one core.

type ReadFile = (path: string) => string | undefined;

/** A CPU with less than this share of the best one's rating is an efficiency core. Favoured cores differ by less. */
const FULL_SPEED = 0.87;
const RATINGS = ["cpu_capacity", "acpi_cppc/highest_perf", "cpufreq/cpuinfo_max_freq"];

/** The members of a list such as `0-3,8`. */
export function members(list = ""): number[] {
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index),
  );
}

/**
 * The physical cores that are fit for timing, each as its allowed CPUs. Those with the lowest numbers, which serve
 * interrupts, come last. There are none where the system does not say.
 */
export function fastCores(
  allowed = processStatus("self", "Cpus_allowed_list"),
  read: ReadFile = systemFile,
): number[][] {
  const about = (cpu: number, file: string): string | undefined => read(`/sys/devices/system/cpu/cpu${cpu}/${file}`);
  const atoms = members(read("/sys/devices/cpu_atom/cpus"));
  let cpus = members(allowed);
  if (cpus.some((cpu) => !atoms.includes(cpu))) cpus = cpus.filter((cpu) => !atoms.includes(cpu));
  for (const file of RATINGS) {
    const ratings = cpus.map((cpu) => Number(about(cpu, file)));
    const best = Math.max(...ratings);
    if (best > 0) cpus = cpus.filter((_, index) => ratings[index] >= FULL_SPEED * best);
  }
  const cores = new Map<string, number[]>();
  for (const cpu of cpus) {
    const siblings = about(cpu, "topology/thread_siblings_list") ?? String(cpu);
    cores.set(siblings, [...(cores.get(siblings) ?? []), cpu]);
  }
  return [...cores.values()].reverse();
}

/** One thread of every core comes before a second of any. */
export function rankCpus(cores: readonly (readonly number[])[]): number[] {
  const threads = Math.max(0, ...cores.map(({ length }) => length));
  return Array.from({ length: threads }, (_, thread) => cores.flatMap((core) => core[thread] ?? [])).flat();
}

/** How many CPUs a container's quota amounts to. Beyond that, the kernel would stop all its processes in turn. */
export function cpuQuota(read: ReadFile = systemFile): number {
  const ofVersion1 = ["quota", "period"].map((name) => read(`/sys/fs/cgroup/cpu/cpu.cfs_${name}_us`));
  const [quota, period] = (read("/sys/fs/cgroup/cpu.max")?.split(" ") ?? ofVersion1).map(Number);
  return quota > 0 && period > 0 ? Math.max(1, Math.floor(quota / period)) : Number.POSITIVE_INFINITY;
}

/**
 * How many cores can each time a workload: surely, and at most. Where the system does not say, half of the CPUs may be
 * second threads or efficiency cores.
 */
export function coreCount(): { sure: number; most: number } {
  const known = Math.min(fastCores().length, cpuQuota());
  const cpus = availableParallelism();
  return known > 0 ? { sure: known, most: known } : { sure: Math.max(1, cpus >> 1), most: cpus };
}

/** How many threads can each be pinned to a CPU that is fit for timing. Where the system does not say, every CPU counts. */
export const fastCpuCount = (cores = fastCores()): number => cores.flat().length || availableParallelism();
