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

async function warmedUp(workload, strategy, { size, rule } = {}) {
  const { steps } = await planRun({ workloads: [workload], strategies: [strategy], size });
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
  const options = { ...supervision, flags: [...workerFlags(), "--trace-gc"], stdout: openScratch(traceFile) };
  await withWorker(built("harness/measure/timing.bundle.js"), options, async (worker) => {
    const warmUp = { quietIterations: quietIterationsFor(census.calls), limitMs: BY_WORK.limitMs, ...rule };
    const job = { ...jobOf(step, resolved), heapBytes: census.heapBytes, slice: BY_WORK.slice, warmUp, traceFile };
    await worker.call("load", job);
    while (!(await worker.call("warmUp", undefined)));
  });
  closeSync(options.stdout);
  const compiled = new Set();
  const trace = readFileSync(traceFile, "latin1");
  readActivity(trace, compiled);
  return { compiled: [...compiled], trace };
}

// Each runs too rarely for V8 to choose it by its calls alone, and the cell is slower until it is compiled.
test.each([
  ["list-surgery", "refcount-weak", ["partition", "reverse"]],
  ["shared-tails", "refcount-deferred", ["whole"]],
])("the warm-up of %s with %s compiles %j", async (workload, strategy, names) => {
  expect((await warmedUp(workload, strategy)).compiled).toEqual(expect.arrayContaining(names));
});

test("a cell that makes garbage and keeps its compiler has a full collection in its warm-up", async () => {
  const { trace } = await warmedUp("server", "manual", { rule: { keepsCompiler: true } });
  // V8 gives this reason for one that a program asks for.
  expect(trace).toMatch(/Mark-Compact.* testing/);
});

test("a long warm-up does not compile its own loop, whose end would pass for the cell's trouble", async () => {
  const { compiled } = await warmedUp("teardown", "manual", { size: 20_000, rule: { quietIterations: 2000 } });
  expect(compiled).toContain("whole");
  expect(compiled).not.toContain("warmUpSlice");
});
