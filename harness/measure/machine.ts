import { readFileSync } from "node:fs";
import { availableParallelism, cpus, freemem, release, totalmem, type } from "node:os";
import type { Environment } from "../../reports/results/schema.js";
import { shipped } from "../files/own-files.js";
import { METHOD_VERSION } from "./timing/reference-loop.js";
import { timingFlags } from "./v8-flags.js";

/** The share of the free memory that workers may take together. */
const MEMORY_SHARE = 0.8;

export function availableBytes(): number {
  const free = process.platform === "darwin" ? totalmem() / 2 : freemem();
  return MEMORY_SHARE * Math.min(free, process.constrainedMemory() || free);
}

/** How many cells of unknown size may run at once. A heap that grows by copying is there twice for a moment. */
export function cellsAtOnce(heapLimitBytes: number): number {
  return Math.min(availableParallelism(), availableBytes() / (2 * heapLimitBytes));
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
  return JSON.parse(readFileSync(shipped("package.json"), "utf8")).version;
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
    yardstick: METHOD_VERSION,
    clockMs: clockCostMs(),
  };
}
