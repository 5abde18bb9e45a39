import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { MISTAKES } from "../../harness/check/mistakes/programs.js";
import { isAt } from "../../reports/results/key.js";
import { mistakesMatrix } from "../../reports/text/stress-tables.js";
import { expectRefusal, failing, json, newFolder, ownbench, readJson, SMALL, start } from "./command.js";

// A run in parts: interrupted and resumed, or sharded and merged.

// On Windows, one process cannot press Ctrl-C for another.
describe.skipIf(process.platform === "win32")("Ctrl-C", () => {
  test("ends a worker that hangs", async () => {
    const [cwd, pidFile] = [newFolder(), join(newFolder(), "pid")];
    const { child, done } = start([...SMALL, "-s", `manual,${failing(1)}`, "--out", "out"], {
      cwd,
      env: { PID_FILE: pidFile },
    });
    const pid = await vi.waitUntil(() => existsSync(pidFile) && Number(readFileSync(pidFile, "utf8")), {
      timeout: 60_000,
    });
    // The two cells are counted side by side, and the sound one must have had its turn.
    await sleep(3000);
    child.kill("SIGINT");
    expect((await done).status).toBe(130);
    expect(() => process.kill(pid, 0)).toThrow(/ESRCH/);
    expect(readJson(cwd, "out/results.json").cells).toMatchObject([
      { strategy: "manual", memory: { peakBytes: 24000 } },
    ]);
  });

  test("keeps what was measured, and --resume finishes the rest", async () => {
    const cwd = newFolder();
    const { child, output, done } = start(
      ["run", "--quick", "-s", "manual,arena", "-w", "teardown,ring,treap", "--size", "500"],
      { cwd },
    );
    await vi.waitUntil(() => output.stderr.includes("[3/3]"), { timeout: 60_000, interval: 5 });
    child.kill("SIGINT");
    expect((await done).stderr).toContain("ownbench run --resume");
    const folder = join(cwd, "results", readdirSync(join(cwd, "results"))[0]);
    const before = readJson(folder, "results.json");
    expect(before.pending.at(-1)).toEqual({ workload: "treap", size: 500 });

    expectRefusal(await ownbench(["run", "--resume", "--seed", "2"], { cwd }), /cannot resume.*seed/);
    const after = await json(["run", "--resume"], { cwd });
    expect(after.pending).toEqual([]);
    expect(after.cells.map((cell) => [cell.workload, cell.time !== undefined])).toEqual(
      ["teardown", "teardown", "ring", "ring", "treap", "treap"].map((workload) => [workload, true]),
    );
    const finished = ({ cells }) => cells.filter((cell) => !before.pending.some(isAt(cell)));
    expect([finished(before).length > 0, finished(after)]).toEqual([true, finished(before)]);
  });
});

test("shards split the workloads, and merge joins them with their environments", async () => {
  const cwd = newFolder();
  for (const shard of [1, 2]) {
    await json(
      [
        "run",
        "--quick",
        "-s",
        "manual",
        "-w",
        "teardown,ring,treap",
        "--size",
        "300",
        "--shard",
        `${shard}/2`,
        "--out",
        `s${shard}`,
      ],
      { cwd },
    );
  }
  const merged = await json(["merge", "s1", "s2/results.json", "--out", "all"], { cwd });
  expect(merged.parts.map((part) => part.workloads)).toEqual([["teardown", "treap"], ["ring"]]);
  expect(merged.cells).toHaveLength(3);
  expect((await ownbench(["merge", "s1"], { cwd })).stderr).toContain("a shard is missing, and with it ring");
  expectRefusal(await ownbench(["merge", "s1", "s1"], { cwd }), /teardown is in more than one file/);

  merged.cells[0].memory.peakBytes++;
  writeFileSync(join(cwd, "worse.json"), Buffer.from(`\ufeff${JSON.stringify(merged)}`, "utf16le"));
  expect((await ownbench(["compare", "all", "all"], { cwd })).status).toBe(0);
  expect(await ownbench(["compare", "all", "worse.json"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("peak up 1 B"),
  });

  await ownbench(["report", "s1", "all", "--out", "site", "--formats", "csv"], { cwd });
  expect(readdirSync(join(cwd, "site/run-2")).sort()).toEqual(["report.html", "results.csv", "results.json"]);
  expect(readFileSync(join(cwd, "site/index.html"), "utf8")).toContain("Side by side");
});

test("a run has the matrix of its strategies, with its marks, which shards and a stress run keep", async () => {
  const flags = ["run", "--quick", "-s", "unique,arena", "-w", "teardown,ring", "--size", "10"];
  const { cwd } = await ownbench([...flags, "--shard", "1/2", "--out", "a"], { mistakes: true });
  await ownbench([...flags, "--shard", "2/2", "--out", "b"], { cwd, mistakes: true });
  const { mistakes } = await json(["merge", "a", "b", "--out", "c"], { cwd });
  expect(mistakes).toHaveLength(2 * MISTAKES.length);
  expect(mistakesMatrix(mistakes, "words").rows[2]).toEqual([
    "double-drop",
    "corrupt",
    expect.stringMatching(/^safe, .*scope/),
  ]);
  expect((await json(["stress", "-s", "gc", "--out", "c"], { cwd })).mistakes).toHaveLength(3 * MISTAKES.length);
  expect((await json([...flags, "--no-mistakes"], { mistakes: true })).mistakes).toEqual([]);
});
