import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { MISTAKES } from "../../harness/check/mistakes/programs.js";
import { markdownTable } from "../../reports/export/markdown.js";
import { mistakesMatrix } from "../../reports/text/stress-tables.js";
import { strategies } from "../../strategies/registry.js";
import { fixture, json, newFolder, ownbench, root } from "./command.js";

const STRESSED = ["manual", "refcount"];
let [out, results] = [];
const cell = (mistake, strategy) =>
  results.mistakes.find((each) => each.mistake === mistake && each.strategy === strategy);

beforeAll(async () => {
  out = newFolder();
  await json(["run", "--all", "--quick", "-w", "teardown", "--size", "100", "--out", out], { mistakes: true });
  // conformance.test.ts holds every strategy to the rules.
  results = await json(["stress", "-s", STRESSED.join(), "--out", out], { report: true });
});

test("the matrix in the manual is the one that is observed", () => {
  const table = markdownTable(mistakesMatrix(results.mistakes, "sign"));
  expect(table.split("\n")).toHaveLength(2 + MISTAKES.length);
  const unpadded = (text) => text.replace(/ *\|[ -]*/g, "|");
  expect(unpadded(readFileSync(join(root, "docs/mistakes.md"), "utf8"))).toContain(unpadded(table));
});

test("stress tries every rule, and random operations", () => {
  expect(results.stress.checks.filter((check) => !check.passed)).toEqual([]);
  expect(results.stress.checks.filter((check) => check.rule.startsWith("random"))).toHaveLength(STRESSED.length);
});

test("a corruption says where, and what the unchecked run returns", () => {
  expect(cell("use-after-drop", "manual")).toMatchObject({
    evidence:
      'use-after-free: created at create() in "make the node"; freed at drop() in "drop it"; misused at read() in "read it"',
    unchecked: "silently returns 99 in place of 7",
  });
});

test("using refuses a use after dispose, and neither wrapper is harmed by a slip with a drop", () => {
  const slips = ["forgotten-drop", "early-exit", "double-drop", "use-after-drop"];
  expect(slips.map((slip) => cell(slip, "using").outcome)).toEqual(["safe", "safe", "refused", "refused"]);
  expect([...slips, "dropped-borrow"].map((slip) => cell(slip, "finalizer").outcome)).toEqual(Array(5).fill("safe"));
});

test("a trial that found nothing says how far it went, and an escaped node names its cure", () => {
  expect(cell("stale-handle", "generational")).toMatchObject({ outcome: "refused", bound: "33,554,432 reuses" });
  expect(cell("escaped-scope", "arena").evidence).toContain("scopeReturning");
});

test("a leak has its nodes and bytes", () => {
  expect(cell("cycle", "refcount")).toMatchObject({
    leakedNodes: 2,
    leakedBytes: 40,
    evidence: expect.stringContaining("1 direct, 1 indirect"),
  });
});

test("bisection finds the depth at which recursion breaks", () => {
  for (const mistake of ["deep-teardown", "deep-copy"]) {
    expect(cell(mistake, "unique-recursive").breaksAtDepth).toBeGreaterThan(1000);
    expect(cell(mistake, "unique-recursive").breaksAtDepth).toBeLessThan(180_000);
  }
});

test("findings join the run that is in the folder, and its report", () => {
  expect(results.cells).toHaveLength(strategies.length);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("silently returns 99 in place of 7");
});

test("a soak ends with the round that reaches its operations, and reports growth", async () => {
  const { stdout } = await ownbench(["stress", "-s", "manual", "--operations", "30000"]);
  expect(stdout).toMatch(/Growth in the later half\n +manual +(\d+) of \1 +4\d,\d{3} +3 /);
});

test("a strategy that kills its worker crashes, and fails the run", async () => {
  const { status, stdout } = await ownbench(["stress", "-s", `${fixture("failing.ts")}:fault=2`, "--json"]);
  expect(
    JSON.parse(stdout)
      .mistakes.slice(0, 3)
      .map(({ outcome }) => outcome),
  ).toEqual(["leak", "leak", "crash"]);
  expect(status).toBe(1);
});

test("after a broken rule, the long trials are listed as not checked", async () => {
  const env = { BROKEN: "truncates data words" };
  const { stdout } = await ownbench(["stress", "-s", fixture("broken.ts"), "--json"], { env });
  expect(JSON.parse(stdout).stress.checks.slice(-2)).toMatchObject([
    { rule: "random operations agree with a model", skipped: true },
    { rule: "containers agree with arrays and Map", skipped: true },
  ]);
});
