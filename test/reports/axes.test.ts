import { describe, expect, test } from "vitest";
import { mergeResults } from "../../reports/changes/merge.js";
import { compareResults } from "../../reports/changes/regression.js";
import { timeAlongChart, tradeOffChart, unbeaten } from "../../reports/charts/curve-charts.js";
import { renderSvg } from "../../reports/charts/render.js";
import { looksOf } from "../../reports/charts/style.js";
import { axisFindings } from "../../reports/choice/best-values.js";
import { cellsCsv } from "../../reports/export/csv.js";
import { axesOf } from "../../reports/results/axes.js";
import { runCommand } from "../../reports/results/command.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { ratioBetween } from "../../reports/statistics/timing.js";
import { axisTable } from "../../reports/text/axes.js";
import { HOSTILE, one, synthetic } from "./synthetic.js";

/** A strategy at several values of `room`, each with its time and its peak. */
const varied = (name, figures, more = {}) =>
  Object.fromEntries(
    figures.map(([room, ms, peak]) => [`${name}:room=${room}`, { ms, peak, options: { room }, ...more }]),
  );
const runOf = (figures) => {
  const results = one({ base: {}, ...varied("gc", figures) });
  results.settings.vary = { room: figures.map(([room]) => room) };
  return results;
};
const CURVE = [
  [1.25, 3, 1250],
  [2, 1.5, 2000],
  [10, 0.5, 10_000],
];
const axesIn = (results) => axesOf(results, mainComparisons(results)[0]);
const findingsOf = (results) => axisFindings(results, axesIn(results)[0]);

test("the values of an option are one curve, and a strategy without it is level", () => {
  const [axis, ...others] = axesIn(runOf(CURVE.toReversed()));
  expect([others, axis.values]).toEqual([[], [1.25, 2, 10]]);
  expect(axis.curves.map(({ name, isLevel, points }) => [name, isLevel, points.length])).toEqual([
    ["base", true, 3],
    ["gc", false, 3],
  ]);
  expect(axisTable(axis, "peak", 0).rows[1]).toEqual(["gc", "1.22 KiB", "1.95 KiB", "9.77 KiB"]);
});

test("the sentences give the trend, the crossing and the best value", () => {
  expect(findingsOf(runOf(CURVE))).toEqual([
    "At room=10, against 1.25, gc takes 0.17× the time and 8.00× the memory.",
    "base is faster than gc at room=2, and slower at room=10.",
    "The fastest room that is not ruled out is 10 for gc.",
  ]);
});

test("a value with too few repetitions is rough, gets no band, and cannot be the fastest", () => {
  const results = runOf([...CURVE, [20, [0.1], 100]]);
  const [axis] = axesIn(results);
  expect(findingsOf(results).at(-1)).toBe("The fastest room that is not ruled out is 10 for gc.");
  expect(axisTable(axis, "time", 0).rows[1].at(-1)).toMatch(/rough/);
  const [band] = timeAlongChart(axis, looksOf(results), 0).spec.layer;
  expect(band.data.values.map(({ x }) => x)).toEqual([1.25, 2, 10]);
});

test("a line breaks at a value that failed, and only the value that leaks says so", () => {
  const results = runOf(CURVE);
  Object.assign(results.cells[2], { status: "error", time: undefined, memory: undefined });
  results.cells[3].memory.leakedNodes = 1;
  const { layer } = timeAlongChart(axesIn(results)[0], looksOf(results), 0).spec;
  const [first, last] = layer.find(({ mark }) => mark.type === "point").data.values;
  expect([first.stretch === last.stretch, first.warning, last.warning]).toEqual([false, undefined, "leaks"]);
});

test("an option that changed nothing is called so", () => {
  const counts = { executed: 5, unit: "blocks", functions: [] };
  const same = [1, 2].map((room) => [room, 2, 500]);
  expect(findingsOf(one({ base: {}, ...varied("gc", same, { counts }) }))[0]).toMatch(/^room changed nothing for gc/);
});

test("two axes of a workload give a curve for each value of the other", () => {
  const at = (cache) => ({ a: { options: { cache }, workloadOptions: cache === 8 ? undefined : { cache } } });
  const results = synthetic([10, 20].flatMap((size) => [16, 8, 4].map((cache) => ["w", size, at(cache)])));
  expect(mainComparisons(results)[0].cells).toMatchObject([{ size: 20, options: { cache: 8 } }]);
  expect(axesIn(results).map(({ name, values, curves }) => [name, values, curves.map((curve) => curve.name)])).toEqual([
    ["size", [10, 20], ["a, cache=4", "a, cache=16", "a, cache=8"]],
    ["cache", [4, 8, 16], ["a, size=10", "a, size=20"]],
  ]);
});

test("nothing beats a cell that is faster or leaner than each other, unless it leaks", () => {
  const { cells } = one({
    base: {},
    ...varied("gc", CURVE),
    leaky: { ms: 0.1, peak: 10, leak: 1 },
    level: { peak: 1001 },
  });
  expect(unbeaten(cells).map(({ strategy }) => strategy)).toEqual(["base", "gc:room=10"]);
});

test.each([
  ["zero", [0, 1]],
  ["names", ["tlsf", HOSTILE.replaceAll(":", "")]],
])("the curves draw without a warning along %s", async (_, values) => {
  const results = one({
    [HOSTILE]: {},
    ...varied(
      "gc",
      values.map((value, index) => [value, 2 + index, 500]),
    ),
  });
  const [[axis], looks, warnings] = [axesIn(results), looksOf(results), []];
  for (const { spec } of [timeAlongChart(axis, looks, 0), tradeOffChart(axis.main, looks, axis)])
    expect(await renderSvg(spec, { onWarning: (text) => warnings.push(text) })).toMatch(/>gc<\/text>/);
  expect(warnings).toEqual([]);
});

test("the CSV has a column for each option, and keeps its own", () => {
  const [head, plain, own] = cellsCsv(one({ a: {}, b: { options: { room: 2, ratio: 7 } } })).split("\r\n");
  expect([head, plain, own].map((line) => line.split(",").slice(-2))).toEqual([
    ["room", "options.ratio"],
    ["", ""],
    ["2", "7"],
  ]);
});

test("compare does not miss a value that the new run was not asked for", () => {
  expect(compareResults(runOf(CURVE), runOf(CURVE.slice(1))).regressed).toBe(false);
});

describe("merge", () => {
  const slower = () => one({ base: { ms: 2 }, ...varied("gc", [[3, 2.4, 3000]]) });

  test("adds a value, and each cell keeps its ratio although the machine has slowed", () => {
    const [first, later] = [runOf(CURVE), slower()];
    later.settings.vary = { room: [3] };
    const merged = mergeResults([first, later]);
    const figuresOf = ({ cells }) => cells.slice(1).map(({ time: { ratio, low, high } }) => [ratio, low, high]);
    expect(figuresOf(merged)).toEqual([...figuresOf(first), ...figuresOf(later)]);
    expect(axesIn(merged)[0].values).toEqual([1.25, 2, 3, 10]);
    expect(runCommand(merged.settings)).toBe("ownbench run -s base,gc -w w --vary room=1.25,2,3,10 --seed 1");
    const [, , earlier, , added] = merged.cells;
    const between = ratioBetween(added, earlier, merged.cells);
    expect(between).toMatchObject({ ratio: expect.closeTo(0.8, 2), verdict: "faster" });
    expect(between.high / between.low).toBeGreaterThan(added.time.high / added.time.low);
  });

  test("adds a size", () => {
    const at = (size) =>
      synthetic([["w", size, { a: {} }]], { settings: { strategies: ["a"], workloads: ["w"], seed: 1, size } });
    expect(runCommand(mergeResults([at(20), at(10)]).settings)).toContain("-w w --vary size=10,20");
  });

  test.each([
    ["another baseline", (run) => run.strategies.reverse(), /different baselines/],
    ["another machine", (run) => Object.assign(run.environment, { cpu: "Another" }), /differ in cpu/],
    ["other work", (run) => Object.assign(run.cells[1], { checksum: 2 }), /checksums differ/],
    ["an edited module", (run) => Object.assign(run.strategies[1], { sha256: "b" }), /gc is not the same code/],
    ["an unfinished run", (run) => run.pending.push({ workload: "w", size: 100 }), /--resume/],
  ])("refuses a value from %s", (_, spoil, why) => {
    const [first, later] = [runOf(CURVE), slower()];
    first.strategies[1].sha256 = "a";
    spoil(later);
    expect(() => mergeResults([first, later])).toThrow(why);
  });
});
