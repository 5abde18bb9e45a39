import { closeSync, rmSync } from "node:fs";
import { DEFAULT_HEAP_LIMIT } from "../../../strategies/memory/linear-heap.js";
import { built } from "../../system/own-files.js";
import { openScratch, scratchPath } from "../../system/processes/scratch.js";
import { Worker, type WorkerOptions } from "../../system/processes/worker.js";
import type { Runner } from "./runner.js";
import type { TimedJob } from "./timed-job.js";
import type { TimingApi } from "./worker.js";

export function nodeRunner(job: Omit<TimedJob, "traceFile">, options: WorkerOptions): Runner {
  const traceFile = scratchPath("trace");
  // V8 can be told a file's name instead. On Windows it then aborts if the name is not ASCII, or if the file is being read.
  const stdout = openScratch(traceFile);
  let worker: Worker<TimingApi>;
  try {
    worker = new Worker(built("harness/measure/timing.bundle.js"), { ...options, stdout });
  } finally {
    closeSync(stdout);
  }
  return {
    pid: worker.child.pid,
    async start() {
      await worker.call("load", { ...job, traceFile });
      // In parts, so that the timeout is for an iteration and not for the whole warm-up.
      while (!(await worker.call("warmUp", undefined)));
    },
    slice: () => worker.call("slice", undefined),
    finish: () => worker.call("finish", undefined),
    async stop() {
      await worker.stop();
      rmSync(traceFile, { force: true });
    },
  };
}

/** The job of a workload that uses no container. */
export function plainJob(workloadUrl: URL, size: number): Omit<TimedJob, "traceFile" | "expected" | "warmUp"> {
  const strategy = { url: built("strategies/gc.js").href, options: {} };
  return { strategy, workloadUrl: workloadUrl.href, size, seed: 1, heapBytes: 0, heapLimitBytes: DEFAULT_HEAP_LIMIT };
}
