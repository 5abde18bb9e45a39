import { expect, test } from "vitest";
import { laneSentences } from "../../reports/choice/lanes.js";
import { chartsOf } from "../../reports/document/blocks.js";
import { reportDocument } from "../../reports/document/report.js";
import { reportFiles } from "../../reports/export/files.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { withBaseline } from "../../reports/statistics/view.js";
import { HOSTILE, one } from "./synthetic.js";

/** Results from each strategy's figures in TypeScript and in C++. */
function lanes(figures, title = "C++") {
  const entries = Object.entries(figures).map(([name, pair]) => [
    name,
    pair.map((each) => (each.ms || each.status ? each : { ms: each })),
  ]);
  const inLane = (index, suffix) =>
    entries.flatMap(([name, pair]) => (pair[index] ? [[name + suffix, pair[index]]] : []));
  const results = one(Object.fromEntries([...inLane(0, ""), ...inLane(1, "@cpp")]));
  results.environment.lanes = [{ name: "cpp", title, about: { compiler: title } }];
  return results;
}
function words(figures) {
  const results = lanes(figures);
  return laneSentences(results, mainComparisons(results)).join();
}

test("each lane has its own baseline, and a reader's choice moves both", () => {
  const results = lanes({ a: [1, 10], b: [2, 40] });
  const ratios = ({ cells }) => cells.map(({ time }) => [time.baseline, Number(time.ratio.toFixed(2))]);
  expect(ratios(results)).toEqual([
    ["a", 1],
    ["a", 2],
    ["a@cpp", 1],
    ["a@cpp", 4],
  ]);
  expect(ratios(withBaseline(results, "b"))).toEqual([
    ["b", 0.5],
    ["b", 1],
    ["b@cpp", 0.25],
    ["b@cpp", 1],
  ]);
});

test("lanes that agree are said to, with their largest difference", () => {
  expect(words({ a: [1, 1], b: [1.3, 2.3] })).toBe(
    "TypeScript and C++ agree on time: a is among the fastest in both. No two strategies change places. " +
      "The largest difference: b takes 1.30× as long as a in TypeScript, and 2.30× in C++.",
  );
});

test("a flip is named with both ratios", () => {
  expect(words({ a: [1, 1], b: [1.2, 0.5] })).toBe(
    "TypeScript and C++ disagree on time: the fastest is a in TypeScript, and b in C++. " +
      "The order flips: b takes 1.20× as long as a in TypeScript, and 0.50× in C++.",
  );
});

test("a strategy that leaks, or that one lane lacks, decides no agreement", () => {
  const text = words({ a: [1, 1], b: [2, 2], leaky: [{ ms: 0.1, leak: 1 }, 3], alone: [0.1] });
  expect(text).toMatch(/^TypeScript and C\+\+ agree on time: a is .* only the strategies that pass in both/);
});

test("a workload has one chart with both lanes, and a program's words stay text", async () => {
  const results = lanes({ a: [1, 1], b: [2, 3] }, HOSTILE);
  const { table } = chartsOf(reportDocument(results)).find(({ id }) => id.endsWith("-by-language"));
  expect(table.rows.map((row) => row.map((text) => text.slice(0, 5)))).toEqual([
    ["a", "1.00×", "1.00×"],
    ["b", "2.00×", "3.00×"],
  ]);
  const files = await reportFiles(results, {
    formats: ["html", "markdown"],
    script: "",
    onWarning: expect.unreachable,
  });
  for (const name of ["report.html", "report.md"]) expect(files.get(name)).not.toContain("<img src=x");
});
