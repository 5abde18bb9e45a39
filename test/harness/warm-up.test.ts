import { closeSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { blankCell, jobOf } from "../../harness/measure/step.js";
import { readActivity } from "../../harness/measure/timing/compiler.js";
import { quietIterationsFor } from "../../harness/measure/timing/warm-up.js";
import { countCell } from "../../harness/measure/untimed/passes.js";
import { askReference } from "../../harness/measure/untimed/reference.js";
import { workerFlags } from "../../harness/measure/v8-flags.js";
import { planRun } from "../../harness/run/plan.js";
import { built } from "../../harness/system/own-files.js";
import { openScratch, scratchPath } from "../../harness/system/processes/scratch.js";
import { withWorker } from "../../harness/system/processes/worker.js";

const supervision = { timeoutSeconds: 120 };
/** One iteration to a slice and no limit, so that the machine's speed plays no part. */
const BY_WORK = { slice: { ms: 0, iterations: 1 }, limitMs: Number.MAX_SAFE_INTEGER };

async function compiledInWarmUp(workload, strategy) {
  const { steps } = await planRun({ workloads: [workload], strategies: [strategy] });
  const step = { ...steps[0], brief: true };
  const [resolved] = step.strategies;
  const census = await countCell(
    blankCell(step, resolved),
    step,
    resolved,
    askReference(step, supervision),
    supervision,
  );
  const traceFile = scratchPath("trace");
  const options = { ...supervision, flags: workerFlags(), stdout: openScratch(traceFile) };
  await withWorker(built("harness/measure/timing.bundle.js"), options, async (worker) => {
    const warmUp = { quietIterations: quietIterationsFor(census.calls), limitMs: BY_WORK.limitMs };
    const job = { ...jobOf(step, resolved), heapBytes: census.heapBytes, slice: BY_WORK.slice, warmUp, traceFile };
    await worker.call("load", job);
    while (!(await worker.call("warmUp", undefined)));
  });
  closeSync(options.stdout);
  const compiled = new Set();
  readActivity(readFileSync(traceFile, "latin1"), compiled);
  return [...compiled];
}

// Each runs too rarely for V8 to choose it by its calls alone, and the cell is slower until it is compiled.
test.each([
  ["list-surgery", "refcount-weak", ["partition", "reverse"]],
  ["shared-tails", "refcount-deferred", ["whole"]],
])("the warm-up of %s with %s compiles %j", async (workload, strategy, names) => {
  expect(await compiledInWarmUp(workload, strategy)).toEqual(expect.arrayContaining(names));
});
