import { execFileSync } from "node:child_process";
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

async function warmedUp(workload, strategy, { size, rule, afterwards } = {}) {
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
  const flags = workerFlags(resolved.capabilities, step.heapLimitBytes);
  const options = { ...supervision, flags, stdout: openScratch(traceFile) };
  await withWorker(built("harness/measure/timing.bundle.js"), options, async (worker) => {
    const warmUp = { quietIterations: quietIterationsFor(census.calls), limitMs: BY_WORK.limitMs, ...rule };
    const job = { ...jobOf(step, resolved), heapBytes: census.heapBytes, slice: BY_WORK.slice, warmUp, traceFile };
    await worker.call("load", job);
    while (!(await worker.call("warmUp", undefined)));
    await afterwards?.(worker, () => readFileSync(traceFile, "latin1"));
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

test("gc's warm-up ends with one of V8's own full collections, and so does each cycle after it", async () => {
  const count = (text) => text.match(/Mark-Compact(?!.* testing)/g)?.length ?? 0;
  const afterwards = async (worker, trace) => {
    // Each slice ends with such a line.
    expect(count(trace().split("DebugPrint").at(-2))).toBe(1);
    for (let cycle = 0; cycle < 2; cycle++) {
      // The slice after a collection may promote nothing.
      const before = count(trace());
      let slices = 1;
      await worker.call("slice", undefined);
      while ((await worker.call("slice", undefined)).isMidCycle) slices++;
      expect([count(trace()) - before, slices > 3]).toEqual([1, true]);
    }
  };
  await warmedUp("server", "gc", { afterwards });
  expect.assertions(3);
});

test("the young generation has one size, whatever this Node would allow", () => {
  const script = `const live = [];
    for (let made = 0; made < 5e6; made++) live[made % 1e6] = { made };
    v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space").space_size`;
  const flags = ["--max-semi-space-size=64", ...workerFlags({ managed: true }, 2 ** 30)];
  expect(Number(execFileSync(process.execPath, [...flags, "-p", script]))).toBe(32 * 2 ** 20);
});
