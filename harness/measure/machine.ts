import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, freemem, release, totalmem, type } from "node:os";
import type { Environment } from "../../reports/results/schema.js";
import { YARDSTICK_VERSION } from "./timing/yardstick.js";

const NO_OSR = "--no-use-osr";

/** The flags of every timed worker, whatever its strategy. */
const WANTED_FLAGS = [
  // No collector or compiler may work off the clock: not in another thread, and not in a task between slices.
  "--single-threaded",
  "--no-minor-gc-task",
  "--no-incremental-marking-task",
  "--no-memory-reducer",
  // Code compiled in the middle of a loop cannot treat the container as a constant. It runs up to twice as slowly, and
  // stays in use for seconds, on a plateau that looks like the end of the warm-up.
  NO_OSR,
  // V8's default of 920 bytes runs out inside one structure operation, and leaves calls where C++ would have none.
  // That costs most for the strategies with the most code. Past 8000, more made no difference to those tried.
  "--max-inlined-bytecode-size-cumulative=8000",
  "--max-inlined-bytecode-size-absolute=32000",
  // Plain objects come in five classes, and past four V8 would look up every field in a hash table.
  "--max-valid-polymorphic-map-count=6",
];

let knownFlags: string[] | undefined;

/** Those of the flags that this V8 has: Node refuses to start with one that it does not know. */
export function timingFlags(): string[] {
  if (!knownFlags) {
    const help = spawnSync(process.execPath, ["--v8-options"], { encoding: "utf8" }).stdout;
    knownFlags = WANTED_FLAGS.filter((flag) => help.includes(`${flag.replace(/^--no-/, "--").split("=")[0]} (`));
  }
  return [...knownFlags];
}

/** Room in V8's heap for the harness and the workload's own plans, on top of the heap limit. */
const HARNESS_MIB = 128;

/** The heap limit bounds V8's heap only where the nodes are in it. */
export function workerFlags(managed: boolean | undefined, heapLimitBytes: number): string[] {
  const limit = `--max-old-space-size=${HARNESS_MIB + Math.ceil(heapLimitBytes / 2 ** 20)}`;
  return managed ? [...timingFlags(), limit] : timingFlags();
}

/** A pass that runs only once must be compiled in the middle of its loops, or not at all. */
export function singleRunFlags(flags: readonly string[]): string[] {
  return flags.filter((flag) => flag !== NO_OSR);
}

/** A field of Linux's status of this process. */
function status(field: string): string | undefined {
  try {
    return new RegExp(`^${field}:\\s*(.+)$`, "m").exec(readFileSync("/proc/self/status", "utf8"))?.[1];
  } catch {
    return undefined;
  }
}

/** On Linux `maxRSS` starts from the parent's peak, so it serves only where there is no VmHWM. */
export function peakRssBytes(): number {
  const kibibytes = status("VmHWM");
  return 1024 * (kibibytes ? Number.parseInt(kibibytes, 10) : process.resourceUsage().maxRSS);
}

export function availableBytes(): number {
  const free = process.platform === "darwin" ? totalmem() / 2 : freemem();
  return Math.min(free, process.constrainedMemory() || free);
}

/** The last CPU that this process may use, if `taskset` can pin to it. The first one usually serves interrupts. */
export function cpuToPin(): string | undefined {
  const cpu = /\d+$/.exec(status("Cpus_allowed_list") ?? "")?.[0];
  return cpu && spawnSync("taskset", ["-c", cpu, "true"]).status === 0 ? cpu : undefined;
}

export function pin(pid: number | undefined, cpu: string | undefined): void {
  if (pid && cpu) spawnSync("taskset", ["-a", "-p", "-c", cpu, String(pid)]);
}

function clockCostMs(): number {
  const READINGS = 1000;
  const rounds = Array.from({ length: 300 }, () => {
    const start = performance.now();
    for (let i = 1; i < READINGS; i++) performance.now();
    return (performance.now() - start) / READINGS;
  });
  return Math.min(...rounds);
}

export function ownVersion(): string {
  return JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8")).version;
}

export function describeEnvironment(pinned: boolean): Environment {
  return {
    ownbench: ownVersion(),
    node: process.versions.node,
    v8: process.versions.v8,
    // The rest of a kernel's release may name its builder or host.
    os: `${type()} ${/^[\d.]*\d/.exec(release())?.[0] ?? ""}`.trim(),
    arch: process.arch,
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    pinned,
    workerFlags: timingFlags(),
    yardstick: YARDSTICK_VERSION,
    clockMs: clockCostMs(),
  };
}
