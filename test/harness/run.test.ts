import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../dist/harness/index.js";
import { parseResults } from "../../reports/results/parse.js";
import { withTimes } from "../../reports/statistics/timing.js";
import { fixture, json, newFolder, ownbench, readJson, root, SMALL } from "./command.js";

test("a full run has intervals, exact memory, pauses and the samples to derive its times again", async () => {
  const out = newFolder();
  const printed = await json(
    ["run", "-s", "manual,manual", "-w", "teardown", "--size", "5000", "--budget", "1", "--out", out],
    { report: true },
  );
  expect(readJson(out, "results.json")).toEqual(printed);
  const { cells, workloads, environment, pending } = parseResults(JSON.stringify(printed));
  expect(pending).toEqual([]);
  expect(cells.map((cell) => [cell.strategy, cell.checksum, cell.samples.length])).toEqual([
    ["manual", 12497500, 3],
    ["manual#2", 12497500, 3],
  ]);
  expect(cells[1].memory).toMatchObject({
    peakBytes: 60000,
    reachableBytes: 40000,
    allocations: 5000,
    frees: 5000,
    leakedBytes: 0,
  });
  expect(cells[1].time).toMatchObject({ confidence: 0.95, baseline: "manual" });
  expect(cells[1].pauses.operations).toBe(2 * 5000 + 2);
  expect(cells[1].process.peakRssBytes).toBeGreaterThan(0);
  const bare = cells.map((cell) => ({ ...cell, time: undefined }));
  expect(withTimes(bare, workloads[0].phases, environment.clockMs)).toEqual(cells);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("<svg");
});

test("a budget that cannot be kept is said to be so before anything is measured", async () => {
  const notices = [];
  const controller = new AbortController();
  const onUpdate = () => controller.abort();
  const { cells } = await run({
    all: true,
    budgetSeconds: 1,
    signal: controller.signal,
    onUpdate,
    onNotice: (text) => notices.push(text),
  });
  expect([notices, cells]).toEqual([[expect.stringMatching(/--budget of 1 s cannot be kept.*needs about \d+ s/)], []]);
});

test.runIf(process.platform === "linux" && availableParallelism() > 1).each([
  ["is missing", undefined],
  ["does nothing", "#!/bin/sh\nexit 0\n"],
])("results do not say pinned when taskset %s", async (_, script) => {
  const PATH = newFolder();
  if (script) writeFileSync(join(PATH, "taskset"), script, { mode: 0o755 });
  const { environment, cells } = await json([...SMALL, "-s", "manual"], { env: { PATH } });
  expect([environment.pinned, cells[0].status]).toEqual([false, "ok"]);
});

test.each([
  ["a pool is timed with objects that have grown old", "ageing.ts"],
  ["a cell that makes garbage is timed with a young generation that is fully grown", "littering.ts"],
])("%s, as in a program that has run for long", async (_, name) => {
  const { cells } = await json([...SMALL, "-s", fixture(name)]);
  expect([cells[0].status, cells[0].detail, cells[0].samples.length]).toEqual(["ok", undefined, 1]);
});

test("tiny iterations are batched, and the run does not ask for a --size that an input rules out", async () => {
  const input = join(root, "docs/examples/widgets.csv");
  const { stdout, cwd } = await ownbench(["run", "--quick", "--input", input, "-s", "manual", "--out", "out"]);
  expect(stdout).not.toMatch(/--size/);
  for (const { samples } of readJson(cwd, "out/results.json").cells) expect(samples[0].iterations).toBeGreaterThan(6);
});

test("the heap limit holds for plain objects too", async () => {
  const { cells } = await json(["run", "--quick", "-w", "teardown", "-s", "gc", "--heap-limit", "1MiB"]);
  expect(cells[0].status).toBe("out-of-memory");
});

test("a workload may declare a strategy unsupported", async () => {
  const { cells } = await json(["run", "--quick", "-w", fixture("needs-aliases.ts"), "-s", "unique,refcount"]);
  expect(cells.map((cell) => [cell.status, cell.detail])).toEqual([
    ["unsupported", "it needs aliases"],
    ["ok", undefined],
  ]);
});

test("the leak that inspect predicts is the leak that refcount shows", async () => {
  const input = join(root, "docs/examples/widgets.csv");
  const { leakedNodes, nodes } = await json(["inspect", input]);
  const { cells, settings } = await json(["run", "--quick", "--input", input, "-s", "manual,refcount,gc"]);
  expect(leakedNodes).toBe(12);
  expect(
    cells
      .filter((cell) => cell.workload === "cyclic-graph")
      .map((cell) => [cell.size, cell.form, cell.memory.leakedNodes]),
  ).toEqual([
    [nodes, "owner table", 0],
    [nodes, "owning edges", leakedNodes],
    [nodes, "owning edges", 0],
  ]);
  expect(new Set(cells.map((cell) => cell.workload))).toEqual(
    new Set(["cyclic-graph", "cyclic-graph-weak", "graph-copy"]),
  );
  expect(settings.input.file).toBe("./widgets.csv");
});

test("runs never overwrite each other, and a pipe gets plain text", async () => {
  const cwd = newFolder();
  const runs = await Promise.all(
    [0, 1].map(() => ownbench([...SMALL, "-s", "manual,arena"], { cwd, env: { FORCE_COLOR: "1" } })),
  );
  expect(readdirSync(join(cwd, "results"))).toHaveLength(2);
  expect(runs[0].stdout).toMatch(/teardown, 2,000 nodes \(indicative\)\n +Strategy +Time +Ratio/);
  for (const character of ["\x1b", "\r"]) expect(runs[0].stdout + runs[0].stderr).not.toContain(character);
});

test("a sweep spans three decades", async () => {
  const { cells } = await json(["run", "--quick", "--sweep", "-s", "manual", "-w", "teardown", "--size", "10000"]);
  expect(cells.map((cell) => cell.size)).toEqual([10, 32, 100, 316, 1000, 3162, 10000]);
});
