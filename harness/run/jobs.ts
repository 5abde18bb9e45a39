import { availableParallelism } from "node:os";
import { plural } from "../../reports/text/units.js";
import type { Step } from "../measure/step.js";
import { coreCount, fastCores } from "../measure/timing/cores.js";
import { Cpu, canConfine, claimCpus } from "../measure/timing/cpu.js";
import { referenceRunner, Stage } from "../measure/timing/stage.js";
import { UsageError } from "../system/error.js";
import { availableBytes, type Share } from "../system/processes/share.js";
import type { Watchers } from "./progress.js";

// A job is a part of the machine on which one workload at a time is measured.

export interface Job {
  readonly stage: Stage;
  readonly share: Share;
}

export interface Jobs {
  readonly each: readonly Job[];
  /** The whole machine, for work that runs alone. */
  readonly whole: Job;
  isPinned(): boolean;
  close(): Promise<void>;
}

/** More would wait for the one process that drives them all, and crowd each other out of the shared cache. */
const MOST_BY_DEFAULT = 8;
/** Enough for the processes of a built-in workload at its own size. */
const USUAL_BYTES = 2 ** 30;

export function demandCores(jobs = 1, cores = coreCount().most): void {
  if (jobs > cores)
    throw new UsageError(
      `--jobs ${jobs} is more than the ${plural(cores, "full-speed core")} here, and each job needs one of its own`,
    );
}

/** What a step may need. Any but a usual one may fill its heap, which is there twice while it grows. */
function bytesFor({ workload, strategies, size, inputFile, heapLimitBytes }: Step): number {
  const isUsual =
    !inputFile && size <= workload.size.default && ![workload, ...strategies].some((each) => each.foreign);
  return isUsual ? USUAL_BYTES : Math.max(USUAL_BYTES, 2 * heapLimitBytes);
}

export function defaultJobs(steps: readonly Step[], cores = coreCount().sure, bytes = availableBytes()): number {
  const fitting = Math.floor(bytes / Math.max(USUAL_BYTES, ...steps.map(bytesFor)));
  return Math.max(1, Math.min(MOST_BY_DEFAULT, cores, fitting));
}

/** Gives each job the core of its own CPU, and deals out the cores that are left, on which it may warm up. */
export function dealCores(cores: readonly (readonly number[])[], timing: readonly number[]): number[][] {
  const spare = cores.filter((core) => !timing.some((cpu) => core.includes(cpu)));
  return timing.map((cpu, job) =>
    [
      ...cores.filter((core) => core.includes(cpu)),
      ...spare.filter((_, index) => index % timing.length === job),
    ].flat(),
  );
}

/**
 * Divides the machine for a run. It has fewer jobs than were asked for if it has fewer steps to measure side by side, or if
 * another run holds some cores.
 */
export async function openJobs(
  steps: readonly Step[],
  asked: number | undefined,
  { signal, onNotice }: Watchers,
): Promise<Jobs> {
  const threads = Math.max(1, ...steps.map((step) => step.threads ?? 1));
  const together = steps.filter((step) => !step.threads);
  const wanted = Math.max(1, Math.min(together.length, asked ?? defaultJobs(together)));
  const { held, taken, release } = await claimCpus(Math.max(threads, wanted));
  const known = fastCores();
  const free = known.filter((core) => !taken.includes(core[0]));
  const count = known.length === 0 ? wanted : Math.max(1, Math.min(wanted, free.length));
  if (asked && count < wanted) onNotice?.(`Another run holds some cores, so this one has ${plural(count, "job")}.`);
  if (known.some((core) => held.slice(0, threads).filter((cpu) => core.includes(cpu)).length > 1))
    onNotice?.(
      `Some of the ${threads} threads share a core and its caches, so they contend less than on cores of their own.`,
    );

  const jobOn = (cpu: Cpu, share: Share): Job => ({ stage: new Stage(cpu, () => referenceRunner(signal)), share });
  const whole = jobOn(new Cpu(held, threads), { cpus: availableParallelism(), memory: 1 });
  const dealt = dealCores(free, held.slice(0, count));
  const isConfined = count > 1 && dealt.length === count && (await canConfine(dealt[0]));
  const part = (index: number): Job =>
    isConfined
      ? jobOn(new Cpu([held[index]]), { cpus: dealt[index].length, memory: 1 / count, confinedTo: dealt[index] })
      : jobOn(new Cpu([]), { cpus: Math.max(1, Math.floor(availableParallelism() / count)), memory: 1 / count });
  const each = count === 1 ? [whole] : Array.from({ length: count }, (_, index) => part(index));
  const stages = [...new Set([whole, ...each])].map(({ stage }) => stage);
  return {
    each,
    whole,
    isPinned: () => stages.every(({ cpu }) => cpu.isPinned),
    async close() {
      await Promise.all(stages.map((stage) => stage.close()));
      release();
    },
  };
}
