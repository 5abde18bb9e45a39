import { LinearHeap } from "../../../strategies/memory/linear-heap.js";
import { instantiate } from "../../../strategies/strategy.js";
import { built } from "../../system/own-files.js";
import { serve } from "../../system/processes/serve.js";
import { runProgram } from "../event-loop.js";
import { type Job, loadJob } from "../job.js";
import { startCoverage } from "./coverage.js";

// V8 counts the basic blocks of all code that it compiles while it is asked to, and then optimises none. So this pass
// has a process of its own, in which the strategy and the workload are loaded last.

const HARNESS = built("harness/").href;

const takeCoverage = startCoverage(true);

/** A function that has run, and where it starts in its compiled module. */
export interface Executed {
  readonly name: string;
  readonly calls: number;
  readonly executed: number;
  readonly url: string;
  readonly offset: number;
}

const handlers = {
  /** One iteration, on the heap that is timed. */
  async count({ job, heapBytes }: { job: Job; heapBytes: number }): Promise<Executed[]> {
    const { strategy, workload, params } = await loadJob(job);
    const heap = new LinearHeap({
      limitBytes: job.heapLimitBytes,
      initialBytes: heapBytes,
      allocator: strategy.allocator,
    });
    const c = instantiate(strategy, heap, job.strategy.options);
    const iteration = workload.prepare(c, params, strategy.capabilities);
    takeCoverage();
    await runProgram(c, iteration);
    const scripts = takeCoverage().filter(({ url }) => url.startsWith("file:") && !url.startsWith(HARNESS));
    return scripts.flatMap(({ url, functions }) =>
      functions.map(({ functionName, ranges }) => ({
        name: functionName.replace(/^[\w$]+\./, "") || "(anonymous)",
        calls: ranges[0].count,
        executed: ranges.reduce((sum, { count }) => sum + count, 0),
        url,
        offset: ranges[0].startOffset,
      })),
    );
  },
};

export type CountsApi = typeof handlers;
serve(handlers);
