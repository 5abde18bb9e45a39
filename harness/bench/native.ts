import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { scratchPath } from "../files/scratch.js";
import { wrongResult } from "../measure/job.js";
import { type Runner, SLICE_MS, type Slice } from "../measure/timing/runner.js";
import { UsageError } from "../usage-error.js";
import { WorkerFailure } from "../workers/failure.js";

const WARM_UP_MS = 150;

/** Builds the C++ yardstick with `$CXX`, or else g++, and returns the program's path. */
export function buildNative(): string {
  const source = fileURLToPath(new URL("../../../harness/bench/native.cpp", import.meta.url));
  const [compiler, program] = [process.env.CXX ?? "g++", scratchPath("native")];
  const { status, error, stderr } = spawnSync(compiler, ["-O2", "-std=c++17", source, "-o", program], {
    encoding: "utf8",
  });
  if (status !== 0)
    throw new UsageError(`this benchmark needs a C++17 compiler, and ${compiler} failed: ${error?.message ?? stderr}`);
  return program;
}

export function nativeRunner(
  program: string,
  workload: string,
  strategy: string,
  size: number,
  expected: number,
): Runner {
  const child = spawn(program, [workload, strategy, String(size)], { stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const run = async (ms: number): Promise<Slice> => {
    child.stdin.write(`${ms}\n`);
    const { done, value } = await lines.next();
    if (done) throw new WorkerFailure("error", "the native program ended");
    const { iterations, totalMs, checksum } = JSON.parse(value);
    if (checksum !== expected) throw wrongResult(checksum, expected);
    return { iterations, totalMs, phasesMs: [] };
  };
  return {
    pid: child.pid,
    // There is no compiler to wait for, only pages and caches.
    start: async () => void (await run(WARM_UP_MS)),
    slice: () => run(SLICE_MS),
    finish: async () => ({ settled: true, collections: 0, peakRssBytes: 0 }),
    async stop() {
      child.kill();
      await closed;
    },
  };
}
