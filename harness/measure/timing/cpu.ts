import { execFile } from "node:child_process";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { childEnvironment } from "../../system/processes/leftovers.js";
import { processStatus, threadsOf } from "../../system/processes/process-status.js";
import { fastCores, members, rankCpus } from "./cores.js";

const taskset = (...args: string[]): Promise<string> =>
  promisify(execFile)("taskset", args, { env: childEnvironment() }).then(
    ({ stdout }) => stdout,
    () => "",
  );

/** Whether a process can be held to these CPUs from its start. */
export async function canConfine(cpus: readonly number[]): Promise<boolean> {
  const status = await taskset(
    "-c",
    cpus.join(),
    process.execPath,
    "-p",
    "fs.readFileSync('/proc/self/status', 'utf8')",
  );
  return members(/^Cpus_allowed_list:(.*)/m.exec(status)?.[1]).join() === cpus.toSorted((a, b) => a - b).join();
}

/** The CPU on which turns are taken, and after it those for further threads. */
export class Cpu {
  /** Whether there is one, and every process so far could really be pinned to it. */
  isPinned: boolean;

  constructor(
    private readonly numbers: readonly number[],
    threads = 1,
  ) {
    this.isPinned = numbers.length >= threads;
  }

  /** The first so many threads of the process get a CPU each. */
  async pin(pid: number | undefined, count = 1): Promise<void> {
    if (count > this.numbers.length) return;
    const own = this.numbers.slice(0, count);
    await this.allow(pid, own, "-a");
    // Left to itself, the system may keep two busy threads on one CPU for longer than a slice.
    const threads = count > 1 ? threadsOf(pid).slice(0, count) : [];
    await Promise.all(threads.map((id, index) => this.allow(id, [own[index]])));
  }

  private async allow(id: number | undefined, cpus: readonly number[], ...flags: string[]): Promise<void> {
    // A process that has died meanwhile has no list, and says nothing about pinning.
    const strays = (): boolean => members(processStatus(id, "Cpus_allowed_list")).some((cpu) => !cpus.includes(cpu));
    if (strays()) await taskset(...flags, "-p", "-c", cpus.join(), String(id));
    if (strays()) this.isPinned = false;
  }
}

/** A name in Linux's abstract namespace: one process of any user can have it, and it ends with that process. */
function reserve(name: string): Promise<(() => void) | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    // Where such names are forbidden, runs cannot tell each other, which is no reason not to pin.
    server.on("error", ({ code }: NodeJS.ErrnoException) => resolve(code === "EADDRINUSE" ? undefined : () => {}));
    server.listen({ path: `\0${name}`, exclusive: true }, () => resolve(() => server.close()));
  });
}

export interface Claim {
  readonly held: readonly number[];
  /** Those that were passed over, because another run holds them. */
  readonly taken: readonly number[];
  /** Leaves them to other runs. */
  release(): void;
}

/** Takes the first so many of these CPUs that no other run holds, or as many as are free. */
export async function claimCpus(count = 1, ranked = rankCpus(fastCores()), namespace = "ownbench-cpu"): Promise<Claim> {
  const held = new Map<number, () => void>();
  const taken: number[] = [];
  for (const number of ranked) {
    if (held.size === count) break;
    const release = await reserve(`${namespace}-${number}`);
    if (release) held.set(number, release);
    else taken.push(number);
  }
  return {
    held: [...held.keys()],
    taken,
    release(): void {
      for (const release of held.values()) release();
    },
  };
}
