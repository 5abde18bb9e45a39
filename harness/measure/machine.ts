import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, freemem, release, totalmem, type } from "node:os";
import type { Environment } from "../../reports/results/schema.js";
import { YARDSTICK_VERSION } from "./yardstick.js";

/**
 * The flags of every timed worker, whatever its strategy.
 * - One thread, so that a collector or compiler cannot do its work off the clock, or during another's slice.
 * - More inlining than V8's default of 920 bytes of bytecode, which runs out inside one structure operation and
 *   leaves calls through the interface where C++ would have none.
 */
export const WORKER_FLAGS: readonly string[] = [
  "--single-threaded",
  "--max-inlined-bytecode-size-cumulative=3000",
  "--max-inlined-bytecode-size-absolute=12000",
];

/** Room in V8's heap for the harness and the workload's own plans, on top of the heap limit. */
const HARNESS_MIB = 128;

/** The heap limit bounds V8's heap only where the nodes are in it. */
export function workerFlags(managed: boolean | undefined, heapLimitBytes: number): string[] {
  const limit = `--max-old-space-size=${HARNESS_MIB + Math.ceil(heapLimitBytes / 2 ** 20)}`;
  return managed ? [...WORKER_FLAGS, limit] : [...WORKER_FLAGS];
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
  const rounds = Array.from({ length: 50 }, () => {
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
    workerFlags: [...WORKER_FLAGS],
    yardstick: YARDSTICK_VERSION,
    clockMs: clockCostMs(),
  };
}
