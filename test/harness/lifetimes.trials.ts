import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixture, json, newFolder, ownbench, root } from "./command.js";

const RUNNING = fixture("running.ts");
const UNUSUAL = fixture("unusual.ts");
const example = (name) => join(root, "docs/examples", name);

async function cellsOf(strategies, workload, flags = [], env = {}) {
  const { cells } = await json(["run", "--no-timing", "-s", strategies, "-w", workload, ...flags], { env });
  return cells;
}
const grows = (cells) => cells.map(({ memory }) => memory.grows);

describe("growth", () => {
  test.each([
    ["queue-churn", [], true],
    ["queue-churn", ["--size", "5000"], true],
    ["fragmentation", [], true],
    ["treap", [], true],
    ["server", [], true],
    ["teardown", [], false],
    ["sorted-insert", [], false],
    ["binary-trees", ["--size", "10"], false],
    ["search-scratch", [], false],
  ])("on %s %j, manual has none, and that of arena is %s", async (workload, flags, expected) => {
    expect(grows(await cellsOf("manual,arena", workload, flags))).toEqual([false, expected]);
  });

  test("a collector's sawtooth is none, however wide", async () => {
    const cells = await cellsOf("mark-sweep,mark-sweep:heap-factor=8,gc", "queue-churn", ["--size", "5000"]);
    expect(grows(cells)).toEqual([false, false, false]);
  });

  test("is given in bytes for each step, on a user's workload and without a rival", async () => {
    const [{ memory }] = await cellsOf("arena", RUNNING, [], { RUNNING: "replaces" });
    expect(memory).toMatchObject({ grows: true, growthBytesPerStep: 12 });
  });

  test("of the live data is none", async () => {
    expect(grows(await cellsOf("manual,arena", RUNNING, [], { RUNNING: "keeps all" }))).toEqual([false, false]);
  });

  test("is seen where only the harness's settle frees anything", async () => {
    const env = { RUNNING: "replaces", UNUSUAL: "procrastinator" };
    expect(grows(await cellsOf(UNUSUAL, RUNNING, [], env))).toEqual([true]);
  });
});

describe("a trace whose live data rises, and then has a short peak", () => {
  async function replay(strategies) {
    const sizes = [...Array(20).fill(8188), ...Array(2000).fill(4100)];
    const requests = [...sizes.map((bytes, id) => `a ${id} ${bytes}`), "a 9999 30000000", "f 9999", "a 9999 8", "f 0"];
    const path = join(newFolder(), "trace.rep");
    writeFileSync(path, `${[0, 10_000, requests.length, 1, ...requests].join("\n")}\n`);
    return cellsOf(strategies, "replay", ["--input", path]);
  }

  test("is no growth, although the allocator rounds the later blocks up further", async () => {
    expect(grows(await replay("manual,refcount"))).toEqual([false, false]);
  });

  test("has that peak in V8's estimate too", async () => {
    expect((await replay("gc"))[0].memory.peakBytes).toBeGreaterThan(38e6);
  });
});

test.each(["ring", "search-scratch"])("on %s, V8's own data does not hide a strategy's objects", async (workload) => {
  for (const { memory } of await cellsOf("pool,using", workload))
    expect(memory.peakBytes).toBeGreaterThan(3 * memory.reachableBytes);
});

test("a long trace has a full timeline under every strategy", async () => {
  const path = join(newFolder(), "trace.rep");
  writeFileSync(path, `0\n1\n400000\n1\n${"a 0 8\nf 0\n".repeat(200_000)}`);
  const [{ memory }] = (await json(["run", "-s", "arena", "--input", path, "--language", "js"])).cells;
  expect(memory.timeline.length).toBeGreaterThan(20);
});

describe("resources", () => {
  test("on server, prompt frees keep open just what is needed, and a collector far more", async () => {
    const cells = await cellsOf("manual,unique,refcount,using,gc,finalizer", "server", ["--size", "2000"]);
    for (const { resources } of cells.slice(0, 4))
      expect(resources).toMatchObject({ needed: 1, mostOpen: 1, unreleased: 0, acquired: 2000, estimate: false });
    for (const { resources, memory, turns } of cells.slice(4)) {
      expect(resources.mostOpen).toBeGreaterThan(100);
      expect(resources).toMatchObject({ estimate: true, late: resources.unreleased });
      expect([memory.leakedNodes, turns]).toEqual([0, 20]);
    }
  });

  test("on scene, only counts do", async () => {
    const [counted, ...others] = await cellsOf("refcount,unique,arena,gc", "scene");
    expect(counted.resources.mostOpen).toBe(counted.resources.needed);
    for (const { resources } of others) expect(resources.mostOpen).toBeGreaterThan(5 * resources.needed);
    expect(grows([counted, ...others.slice(0, 2)])).toEqual([false, true, true]);
  });

  test("without turns no finalizer runs, and the run says why", async () => {
    const { stdout } = await ownbench(["run", "--no-timing", "-s", "finalizer", "-w", "teardown", "--size", "100"]);
    expect(stdout).toMatch(/none \(~100 freed late\).*never returns to the event loop/s);
  });

  test("a user's wrapper strategy is late and not leaking, like ours", async () => {
    const env = { RUNNING: "replaces", UNUSUAL: "bindings" };
    const [{ status, memory }] = await cellsOf(UNUSUAL, RUNNING, [], env);
    expect({ status, ...memory }).toMatchObject({ status: "ok", estimate: true, leakedNodes: 0, lateNodes: 2 });
  });
});

describe("destructors in a strategy", () => {
  const env = { RUNNING: "replaces a file" };

  test.each(["region.ts", "semispace.ts"])("such as %s has them", async (name) => {
    const [{ resources }] = await cellsOf(example(name), RUNNING, [], env);
    expect(resources).toMatchObject({ acquired: 4000, unreleased: 0 });
  });

  test("that never runs them make it unsupported where they are needed, with the cure", async () => {
    const [cell] = await cellsOf(fixture("real/index.ts"), RUNNING, [], { ...env, REAL: "compacting collector" });
    expect(cell).toMatchObject({ status: "unsupported", detail: expect.stringContaining("destructor") });
  });
});

describe("a workload", () => {
  const line =
    1 +
    readFileSync(RUNNING, "utf8")
      .split("\n")
      .findIndex((text) => text.includes("// temporary"));

  test("that loses a temporary in each step fails check and leaks, with the line that made it", async () => {
    const env = { RUNNING: "loses a temporary" };
    const { status, stdout } = await ownbench(["check", "-w", RUNNING, "-s", "unique,refcount"], { env });
    expect([status, stdout]).toEqual([1, expect.stringContaining(`running.ts:${line}`)]);
    for (const { memory } of await cellsOf("unique,refcount", RUNNING, [], env))
      expect(memory).toMatchObject({ leakedNodes: 4000, leakedAt: expect.stringContaining(`running.ts:${line}`) });
  });

  test("may return a result from scopeReturning, and is told so if it uses a plain scope", async () => {
    const strategies = "unique,refcount,clone,arena";
    const legal = await cellsOf(strategies, RUNNING, [], { RUNNING: "returns a result" });
    expect(legal.map(({ status, memory }) => [status, memory.leakedNodes])).toEqual(Array(4).fill(["ok", 0]));
    const env = { RUNNING: "returns from a plain scope" };
    const { stdout } = await ownbench(["run", "--no-timing", "-s", strategies, "-w", RUNNING], { env });
    expect(stdout).toMatch(/workload at fault.*scopeReturning/s);
  });
});

test("an id that comes back to life after a quarter of a million creations is found", async () => {
  const { mistakes } = await json(["run", "--quick", "-s", UNUSUAL, "-w", "teardown", "--size", "10"], {
    env: { UNUSUAL: "queued ids" },
    mistakes: true,
  });
  expect(mistakes.find(({ mistake }) => mistake === "stale-handle")).toMatchObject({
    outcome: "corrupt",
    evidence: expect.stringContaining("after 255,256 reuses"),
  });
});

test("counts copy only the changed path of a snapshot", async () => {
  const [counted, cloned] = await cellsOf("refcount,clone", "snapshots");
  expect(10 * counted.memory.allocations).toBeLessThan(cloned.memory.allocations);
});
