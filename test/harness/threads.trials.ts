import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { threadCounts } from "../../harness/run/threads.js";
import { expectRefusal, fixture, json, newFolder, ownbench, readJson } from "./command.js";

const NO_COMPILERS = { CXX: "no-such-compiler", CARGO: "no-such-cargo" };
const TOY = ["run", "--program", fixture("threaded-lane.mjs"), "-w", "shared-reads", "--size", "100"];
const RUN = [...TOY, "-s", "alone@toy,contended@toy"];

test("the numbers of threads are put in order, and none may pass the number of CPUs", () => {
  expect([threadCounts(undefined, 2), threadCounts([8, 1, 2, 1], 8)]).toEqual([[2], [1, 2, 8]]);
  expect(() => threadCounts([1, 4], 3)).toThrow("--threads 4 is more than the 3 full-speed CPUs here");
});

test.each([
  [["-w", "hand-off", "--threads", "0"], /--threads must be a whole number .* not "0"/],
  [["-w", "hand-off", "--threads", "1,two"], /not "two"/],
  [["-w", "hand-off", "--threads", String(availableParallelism() + 1)], /each thread needs one of its own/],
  [["-w", "teardown", "--threads", "1"], /--threads is for shared-reads and hand-off/],
  [["-w", "hand-off", "--threads", "1"], /C\+\+ is left out.*Rust is left out.*hand-off needs a lane/s],
])("run %j is refused", async (flags, message) => {
  expectRefusal(await ownbench(["run", ...flags], { env: process.platform === "win32" ? {} : NO_COMPILERS }), message);
});

describe.skipIf(process.platform === "win32" || availableParallelism() < 2)("a run with threads", () => {
  const cwd = newFolder();
  let results;
  beforeAll(async () => {
    results = await json([...RUN, "--threads", "2,1", "--out", "both"], { cwd, report: true });
  });
  const part = (name, threads, change = (cell) => cell) => {
    const cells = results.cells.filter((cell) => cell.threads === threads).map(change);
    writeFileSync(
      join(cwd, name),
      JSON.stringify({ ...results, cells, settings: { ...results.settings, threads: [threads] } }),
    );
    return name;
  };

  test("has a comparison for each number, and a chart over them", () => {
    expect(results.cells.map(({ threads, time }) => [threads, Math.round(time.ratio), time.verdict])).toEqual([
      [1, 1, "baseline"],
      [1, 2, "slower"],
      [2, 1, "baseline"],
      [2, 4, "slower"],
    ]);
    expect(results.cells[3].samples[0].overlap).toBeCloseTo(0.99);
    expect(readFileSync(join(cwd, "both/report.html"), "utf8")).toContain(
      'id="chart-w1-shared-reads-toy-time-against-threads"',
    );
  });

  test("is merged and compared number by number", async () => {
    const [one, two] = [part("one.json", 1), part("two.json", 2)];
    expect((await ownbench(["merge", two, one, "--out", "merged"], { cwd })).status).toBe(0);
    const merged = readJson(cwd, "merged/results.json");
    expect([merged.settings, merged.workloads, merged.cells.length]).toEqual([results.settings, results.workloads, 4]);
    expectRefusal(await ownbench(["merge", "both", two], { cwd }), /shared-reads with --threads 2 is in more than one/);

    expectRefusal(await ownbench(["compare", one, two], { cwd }), /number of threads/);
    const same = await ownbench(["compare", "both", one], { cwd });
    expect([same.status, same.stdout]).toEqual([
      0,
      expect.stringMatching(/shared-reads, 2 threads.*only in the old run/),
    ]);
  });

  test.each([
    ["overlap=40", 0.4, /ran at the same time for less than 90%/],
    ["", null, /not known whether the threads ran at the same time/],
  ])("gets no time and no verdict from slices that end in %j", async (OVERLAP, overlap, warning) => {
    const { stdout, cwd } = await ownbench([...RUN, "--budget", "1", "--out", "."], { env: { OVERLAP } });
    expect(stdout.replace(/\s+/g, " ")).toMatch(warning);
    for (const { time, samples, leftOut, status } of readJson(cwd, "results.json").cells)
      expect([status, time, samples, leftOut[0]]).toEqual(["ok", undefined, [], overlap && expect.closeTo(overlap)]);
    expect((await ownbench(["compare", ".", "."], { cwd })).stdout).toMatch(/^## ownbench: 2 times inconclusive/);
  });

  test("says in one line that TypeScript has no part in it", async () => {
    const { stdout } = await ownbench([...TOY, "--no-timing"], { env: NO_COMPILERS });
    expect(stdout.match(/^.*(TypeScript|manual).*$/gm)).toEqual([
      "shared-reads: unsupported in TypeScript: JavaScript's threads share no objects",
    ]);
  });

  test("is part of --all only with a lane that has the workload", async () => {
    const named = async (...flags) =>
      (await json(["run", "--all", "--no-timing", "--size", "10", "--shard", "30/30", ...flags])).settings.workloads;
    const [plain, withLane] = [await named(), await named(...TOY.slice(1, 3))];
    expect(withLane).toEqual([...plain, "shared-reads"]);
  });
});
