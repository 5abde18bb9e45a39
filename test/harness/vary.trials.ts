import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";
import { expectRefusal, json, newFolder, ownbench } from "./command.js";

const COUNT = ["run", "--no-timing"];

test("heap-factor acts on queue-churn, and a later run adds a value", async () => {
  const cwd = newFolder();
  const flags = [...COUNT, "-s", "refcount,mark-sweep", "-w", "queue-churn", "--size", "5000"];
  await json([...flags, "--vary", "heap-factor=5,1.25", "--out", "a"], { cwd });
  await json([...flags, "--vary", "heap-factor=2.0", "--out", "b"], { cwd });
  const { cells } = await json(["merge", "a", "b", "--out", "both"], { cwd });
  expect(cells.map(({ strategy, options }) => [strategy, options])).toEqual([
    ["refcount", undefined],
    ...[1.25, 5, 2].map((value) => [`mark-sweep:heap-factor=${value}`, { "heap-factor": value }]),
  ]);
  const [, tight, roomy, usual] = cells;
  expect(usual.memory.peakBytes / tight.memory.peakBytes).toBeCloseTo(2 / 1.25, 0);
  expect(tight.counts.executed).toBeGreaterThan(1.5 * roomy.counts.executed);
});

test("a script varies a workload's option and the allocator, and gets every pair", async () => {
  const vary = { cache: [16, 256], allocator: ["tlsf", "size-classes"] };
  const { cells } = await run({
    strategies: ["manual", "pool"],
    workloads: ["server"],
    size: 2000,
    timing: false,
    vary,
  });
  expect(cells.map(({ strategy, options, workloadOptions }) => [strategy, options, workloadOptions])).toEqual(
    [{ cache: 16 }, undefined].flatMap((unusual) => [
      ...vary.allocator.map((allocator) => [
        `manual:allocator=${allocator}`,
        { cache: 256, ...unusual, allocator },
        unusual,
      ]),
      ["pool", { cache: 256, ...unusual }, unusual],
    ]),
  );
  expect(cells[3].memory.peakBytes).toBeGreaterThan(4 * cells[0].memory.peakBytes);
});

test("a run that was cut short is resumed with its values", async () => {
  const cwd = newFolder();
  const stop = new AbortController();
  const options = { strategies: ["mark-sweep"], workloads: ["server"], timing: false, jobs: 1, signal: stop.signal };
  const vary = { "heap-factor": [2, 3], size: [300], cache: [4, 8] };
  const half = await run({ ...options, vary, onUpdate: ({ pending }) => pending.length < 2 && stop.abort() });
  expect(half.pending).toEqual([{ workload: "server", size: 300, workloadOptions: { cache: 8 } }]);
  writeFileSync(`${cwd}/results.json`, JSON.stringify(half));
  const { cells, pending } = await json(["run", "--resume", "."], { cwd });
  expect([pending, cells.map(({ options }) => Object.values(options).join())]).toEqual([
    [],
    ["300,4,2", "300,4,3", "300,8,2", "300,8,3"],
  ]);
});

test.each([
  ["-s mark-sweep --vary heap-facter=2", /Did you mean "heap-factor"/],
  ["-s mark-sweep --vary heap-factor", /--vary must be NAME=LIST/],
  ["-s mark-sweep --vary heap-factor=2,x", /heap-factor must be from 1.05 to 100, not "x"/],
  ["-s mark-sweep:heap-factor=2 --vary heap-factor=3,4", /has its value already/],
  ["-s gc --vary allocator=tlsf", /needs a strategy whose nodes are in the heap/],
  ["--vary allocator=tslf", /Did you mean "tlsf"/],
  ["--size 5 --vary size=1,2", /give --size or --vary size/],
  ["--vary threads=1", /is for shared-reads and hand-off/],
  [`--vary size=${Array.from({ length: 30 }, (_, index) => index + 1)}`, /would have 1,440 cells/],
  ["-w server:cash=3", /Did you mean "cache"/],
])("run %s is refused", async (flags, message) => {
  expectRefusal(await ownbench(["run", ...flags.split(" ")]), message);
});
