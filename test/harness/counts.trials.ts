import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { expectRefusal, json, newFolder, ownbench, readJson, root } from "./command.js";

const COUNT = ["run", "--no-timing", "--size", "2000"];
const lineOf = (text, words) => text.split("\n").findIndex((line) => line.includes(words)) + 1;

test("counts are the same in every run, name the source's lines, and leave the harness out", async () => {
  const flags = [...COUNT, "-s", "manual,unique,gc,finalizer", "-w", "teardown"];
  const [one, other] = [await json(flags), await json(flags)].map(({ cells }) => cells.map(({ counts }) => counts));
  expect(one.map(({ estimate = false }) => estimate)).toEqual([false, false, false, true]);
  expect(other.slice(0, 3)).toEqual(one.slice(0, 3));
  const line = lineOf(readFileSync(join(root, "strategies/unique.ts"), "utf8"), "private ownHeader");
  expect(one[1].functions.find(({ name }) => name === "ownHeader")).toMatchObject({
    file: "strategies/unique.ts",
    line,
    calls: 2000,
  });
  expect(
    one.flatMap(({ functions }) => functions).filter(({ file }) => !/^(strategies|workloads)\//.test(file)),
  ).toEqual([]);
  expect((await ownbench([...flags, "--verbose"])).stdout).toMatch(
    /unique executes \d+% more than manual, most of it in attach/,
  );
});

describe("the gate", () => {
  const cwd = newFolder();
  const source = (every) => `import { defineStrategy, LinearContainer } from "ownbench";
let made = 0;
function audit() {}
class Mine extends LinearContainer {
  release(node) { this.destroy(node); }
  allocate(shape) {
    if (++made % ${every} === 0) audit();
    return super.allocate(shape);
  }
}
const capabilities = { share: "none", reclaim: "drop", scopeCleanup: false, reclaimsCycles: false };
export default defineStrategy({ name: "mine", summary: "", capabilities, create: (heap) => new Mine(heap) });
`;
  const measure = async (out, text) => {
    writeFileSync(join(cwd, "mine.ts"), text);
    return json([...COUNT, "-s", "./mine.ts", "-w", "teardown", "--out", out, "--label", `=${out}`], { cwd });
  };
  const compare = (...args) => ownbench(["compare", "old", ...args], { cwd });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.org", ...args], { cwd, encoding: "utf8" });

  beforeAll(async () => {
    writeFileSync(join(cwd, "mine.ts"), source(1e9));
    for (const args of [
      ["init", "-q"],
      ["add", "."],
      ["commit", "-qm", "First"],
    ])
      git(...args);
    await measure("old", source(1e9));
    await measure("same", `// A comment moves every line.\n${source(1e9)}`);
    await measure("little", source(3));
    await measure("much", source(1).replace("audit();", "audit(), audit(), audit();"));
  });

  test("passes unchanged code at any threshold", async () => {
    expect(await compare("same", "--threshold", "0.1")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("no regression"),
    });
  });

  test("fails a large rise by default and a small one at --threshold 2, and names the function", async () => {
    const naming = { status: 1, stdout: expect.stringMatching(/executes [\d.]+% more.*audit \\?\(mine\.ts:3/) };
    expect([await compare("much"), await compare("little", "--threshold", "2")]).toMatchObject([naming, naming]);
    expect((await compare("little")).status).toBe(0);
  });

  test("holds a count to the threshold whatever the noise is", async () => {
    expect((await compare("little", "--threshold", "2", "--noise", "20")).status).toBe(1);
  });

  test("exits with 2 if the runs did other work", async () => {
    for (const seed of ["1", "2"])
      await json([...COUNT, "-s", "./mine.ts", "-w", "treap", "--out", seed, "--seed", seed], { cwd });
    expect(await ownbench(["compare", "1", "2"], { cwd })).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/^## ownbench: no cell could be compared/),
    });
  });

  test("results have the commit, whether it had changes, and the label", () => {
    const commit = git("rev-parse", "HEAD").trim();
    expect(["old", "much"].map((out) => readJson(cwd, out, "results.json").environment)).toMatchObject([
      { label: "=old", git: { commit, dirty: false } },
      { label: "=much", git: { commit, dirty: true } },
    ]);
  });

  test("bench-json has the exact figures", async () => {
    await ownbench(["report", "old", "--formats", "bench-json"], { cwd });
    const [{ memory, counts }] = readJson(cwd, "old/results.json").cells;
    expect(readJson(cwd, "old/bench.json")).toEqual([
      { name: "teardown / mine / peak", unit: "bytes", value: memory.peakBytes },
      { name: "teardown / mine / executed", unit: "blocks", value: counts.executed },
    ]);
  });

  test("a module that does not repeat itself is marked", async () => {
    const restless = source(1).replace(
      "audit();",
      "for (let left = made === 1 ? Math.random() * 1e6 : 0; left > 0; left--) audit();",
    );
    expect((await measure("restless", restless)).cells[0].counts.estimate).toBe(true);
  });
});

test("--instructions without a lane says what it needs", async () => {
  expectRefusal(await ownbench(["run", "--instructions"]), /add --native or --language/);
});
