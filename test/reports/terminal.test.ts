import { readFileSync } from "node:fs";
import colors from "picocolors";
import { expect, test } from "vitest";
import { runText } from "../../reports/export/terminal.js";
import { parseResults } from "../../reports/results/parse.js";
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
