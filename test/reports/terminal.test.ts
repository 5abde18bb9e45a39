import { readFileSync } from "node:fs";
import colors from "picocolors";
import { expect, test } from "vitest";
import { findingText } from "../../reports/choice/finding.js";
import { runText } from "../../reports/export/terminal.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { parseResults } from "../../reports/results/parse.js";
import { NO_FIGURE } from "../../reports/text/cells.js";
import { checksTable } from "../../reports/text/stress-tables.js";
import { defaultOf, one, synthetic } from "./synthetic.js";

const plain = colors.createColors(false);
const full = parseResults(readFileSync(new URL("../../docs/example-report/results.json", import.meta.url), "utf8"));
const only = (results, names) => ({
  ...results,
  workloads: results.workloads.filter(({ name }) => names.includes(name)),
  cells: results.cells.filter(({ workload }) => names.includes(workload)),
});

test.each([
  ["one workload", only(defaultOf(full), ["server"])],
  ["three workloads", only(defaultOf(full), ["server", "scene", "cyclic-graph"])],
  ["the default workloads", defaultOf(full)],
  ["the workloads with threads", only(full, ["shared-reads", "hand-off"])],
])("a run of %s fits a screen with its answer, and has its mistakes only when verbose", (_, results) => {
  const text = runText(results, plain);
  expect(text.split("\n").length).toBeLessThanOrEqual(45);
  expect([text.includes("If your program"), text.includes("use-after-drop")]).toEqual([true, false]);
  expect(runText(results, plain, 120, true)).toContain("use-after-drop");
});

test("a run that has room prints its intervals", () => {
  expect(runText(one({ a: {}, b: { ms: 2 } }), plain)).toContain("95% interval");
});

test.each([1, 12])("with %i workloads, names that are wider than the terminal are cut, and stay apart", (count) => {
  const cells = Object.fromEntries([1, 2].map((ms) => [`${"x".repeat(300)}:n=${ms}`, { ms }]));
  const text = runText(
    synthetic(Array.from({ length: count }, (_, index) => ["w".repeat(200) + index, 1, cells])),
    plain,
  );
  expect(text.split("\n").filter(({ length }) => length > 120)).toEqual([]);
  expect(text).toMatch(/x…x+:n=1.*x…x+:n=2/s);
});

test.each([
  ["server in three lanes", only(full, ["server", "graph-copy"])],
  ["threads", only(full, ["shared-reads", "hand-off"])],
  ["a sweep", synthetic([1, 10, 100, 1e3, 1e4, 1e5, 1e6].map((size) => ["w", size, { a: { ms: size }, b: {} }]))],
])("no line of a run of %s is wider than 80 columns", (_, results) => {
  for (const verbose of [false, true])
    expect(
      runText(results, plain, 80, verbose)
        .split("\n")
        .filter(({ length }) => length > 80),
    ).toEqual([]);
});

test.each([40, 60])("in %i columns, the answer is a paragraph for each kind of program", (width) => {
  const text = runText(only(full, ["teardown", "server"]), plain, width);
  const answer = text.slice(text.indexOf("If your program"));
  expect(answer.split("\n").filter(({ length }) => length > width)).toEqual([]);
  expect(answer.replace(/\s+/g, " ")).toMatch(
    /opens and closes resources \(server\) Choose .+\. Time .+\. Memory .+\. Because /,
  );
});

test("times that are unresolved are not called level, and a user's noise is not blamed on the machine", () => {
  const results = one({ a: { ms: [1, 1, 1] }, b: { ms: [2.5, 1, 2.4] } });
  for (const sample of results.cells[1].samples) sample.mayPause = true;
  expect(findingText(results, mainComparisons(results)[0])).toBe("The times cannot be told apart.");
  expect(runText(results, plain)).not.toContain("machine was noisy");
  const level = one({ a: {}, b: {} });
  expect(findingText(level, mainComparisons(level)[0])).toBe("All take about the same time.");
});

test.each([
  ["a leak", [0, 100, 200, 300, 400], "200 B, in 2 of 2 rounds"],
  ["one new peak", [0, 64, 64, 64, 64, 4160, 4160], "4.00 KiB, in 1 of 3 rounds"],
  ["early growth alone", [0, 512, 512, 512, 512], "none"],
  ["a single round, which shows nothing", [512], NO_FIGURE],
])("a soak tells %s from other growth", (_, heldBytes, text) => {
  const stress = {
    checks: [{ strategy: "mine", passed: true }],
    soaks: [{ strategy: "mine", operations: 1, heldBytes }],
  };
  expect(checksTable({ stress }).rows[0].at(-1)).toBe(text);
});
