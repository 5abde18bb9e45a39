import { AsyncLocalStorage } from "node:async_hooks";
import { availableParallelism, freemem, totalmem } from "node:os";

/** The part of the machine that one of several jobs may use. */
export interface Share {
  readonly cpus: number;
  /** Its fraction of the memory. */
  readonly memory: number;
  /** The CPUs that its processes are held to from their start, where `taskset` can do that. */
  readonly confinedTo?: readonly number[];
}

const shares = new AsyncLocalStorage<Share>();

/** Holds all the processes that `work` starts, however indirectly, to a share. Outside, the whole machine is theirs. */
export const within = <T>(share: Share, work: () => T): T => shares.run(share, work);

export const availableCpus = (): number => shares.getStore()?.cpus ?? availableParallelism();

/** The part of the free memory that workers may take together. */
const FOR_WORKERS = 0.8;

export function availableBytes(): number {
  const free = process.platform === "darwin" ? totalmem() / 2 : freemem();
  return FOR_WORKERS * (shares.getStore()?.memory ?? 1) * Math.min(free, process.constrainedMemory() || free);
}

/** The command that runs a program on the CPUs of the share. The program keeps the process's id. */
export function confined(file: string, args: readonly string[]): [file: string, args: readonly string[]] {
  const cpus = shares.getStore()?.confinedTo;
  return cpus ? ["taskset", ["-c", cpus.join(), file, ...args]] : [file, args];
}
