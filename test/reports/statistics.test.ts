import { describe, expect, test } from "vitest";
import { sweepsOf } from "../../reports/results/comparisons.js";
import { mergeResults } from "../../reports/results/merge.js";
import { meanFactorInterval, meanInterval } from "../../reports/statistics/interval.js";
import { factorInterval, medianInterval } from "../../reports/statistics/median-interval.js";
import { compareResults } from "../../reports/statistics/regression.js";
import { crossings, growthExponent } from "../../reports/statistics/scaling.js";
import { criticalT } from "../../reports/statistics/student.js";
import { judge, judgePair, withTimes } from "../../reports/statistics/timing.js";
import { Random } from "../../workloads/common/random.js";
import { one, synthetic } from "./synthetic.js";

const random = new Random(12345);
const uniform = () => (random.next() + 0.5) / 2 ** 30;
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
/** Each has a median of 1. */
const NOISES = {
  normal: () => Math.exp(0.03 * normal()),
  skewed: () => 0.9 - (0.1 * Math.log(uniform())) / Math.LN2,
  "with outliers": () => Math.exp(0.01 * normal() + (uniform() < 0.1 ? 0.35 : 0) - (uniform() < 0.1 ? 0.35 : 0)),
};
const share = (trials, event) => Array.from({ length: trials }, event).filter(Boolean).length / trials;

describe.each(Object.entries(NOISES))("with %s noise", (_, noise) => {
  test("the interval of a median holds the truth at every look at once, 95% of the time", () => {
    const held = share(2000, () => {
      const values = Array.from({ length: 5 }, noise);
      while (values.push(noise()) <= 24) {
        const { low, high } = medianInterval(values);
        if (low > 1 || high < 1) return false;
      }
      return true;
    });
    expect(held).toBeGreaterThan(0.945);
    expect(held).toBeLessThan(0.975);
  });

  test.each([
    ["medians", factorInterval, 6, 8],
    ["means", meanFactorInterval, 3, 5],
  ])("the interval between two runs' %s holds the true factor about 95%% of the time", (_, interval, before, after) => {
    const held = share(2000, () => {
      const { low, high } = interval(
        Array.from({ length: before }, noise),
        Array.from({ length: after }, () => 2 * noise()),
      );
      return low <= 2 && 2 <= high;
    });
    expect(held).toBeGreaterThan(0.94);
  });
});

test.each([
  [0.05, 1, 12.706],
  [0.05, 2, 4.303],
  [0.02, 5, 3.365],
  [0.01, 30, 2.75],
])("t for a chance of %f with %i degrees of freedom is %f", (chance, freedom, t) => {
  expect(criticalT(chance, freedom)).toBeCloseTo(t, 2);
});

test.each([
  [[0.995, 1, 1.005], "same"],
  [[1.01, 1.02, 1.02, 1.02, 1.03, 1.04], "same"],
  [[1.09, 1.1, 1.11], "slower"],
  [[0.5, 0.52, 0.48], "faster"],
  [[0.9, 1.1, 1.2], "unresolved"],
  [[9, 9], "unresolved"],
  [[1.4, 1, 1, 1, 1], "same"],
])("the ratios %j are %s", (ratios, verdict) => {
  expect(judge(ratios).verdict).toBe(verdict);
});

test("a lead no larger than the luck of code generation names no winner, although its interval excludes 1", () => {
  expect([0.03, 0.12].map((luck) => judge([1.1, 1.1, 1.1], luck).verdict)).toEqual(["slower", "unresolved"]);
  expect([0.03, 0.12].map((luck) => judge([0.9, 0.9, 0.9], luck).verdict)).toEqual(["faster", "unresolved"]);
});

test("drift that both sides share cancels out", () => {
  const drift = [1, 2, 1.5, 3, 1, 2];
  expect(one({ a: { ms: drift }, b: { ms: drift.map((ms) => 2 * ms) } }).cells[1].time).toMatchObject({
    low: 2,
    high: 2,
    verdict: "slower",
  });
});

test("two cells get the same verdict whichever of them is the baseline", () => {
  const levelled = (times) => ({ samples: times.map((ms, set) => ({ set, wholeMs: ms, steadyMs: ms })) });
  const field = [
    [1, 1, 1],
    [0.92, 0.94, 0.96],
    [1.3, 1.31, 1.3],
  ].map(levelled);
  const [there, back] = [judgePair(field[1], field[0], field), judgePair(field[0], field[1], field)];
  expect([there.low * back.high, there.high * back.low]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
});

test("a side that leaks never wins", () => {
  expect(one({ a: {}, b: { ms: 0.5, leak: 1 } }).cells[1].time.verdict).toBe("unresolved");
  expect(one({ a: { leak: 1 }, b: { ms: 2 } }).cells[1].time.verdict).toBe("unresolved");
  expect(one({ a: {}, b: { ms: 2, leak: 1 } }).cells[1].time.verdict).toBe("slower");
});

test("a phase below the clock's resolution is marked", () => {
  expect(one({ a: {} }).cells[0].time.phases.map((phase) => phase.tooShort)).toEqual([false, true]);
});

test("a sweep gives the exponent, and where strategies cross", () => {
  const results = synthetic(
    [10, 100, 1000, 10_000].map((size) => ["w", size, { linear: { ms: size }, square: { ms: size ** 2 / 100 } }]),
  );
  const [sweep] = sweepsOf(results, results.workloads[0]);
  expect(growthExponent(sweep, "linear", 0)).toBeCloseTo(1);
  expect(growthExponent(sweep, "square", 0)).toBeCloseTo(2);
  expect(crossings(sweep)).toEqual([{ earlier: "square", later: "linear", below: 10, above: 1000 }]);
});

describe("compare", () => {
  test.each([
    ["a machine that is slower all round", { ms: 1.5, yardstick: 1.5 }, []],
    ["a slow-down below the threshold", { ms: 1.05 }, []],
    ["a slow-down past it", { ms: 1.25 }, ["slower"]],
    ["a slow-down that a faster machine hides", { ms: 1, yardstick: 0.7 }, ["slower"]],
    ["too few sets", { ms: [2] }, []],
    ["one more byte", { peak: 1001 }, ["peak up 1 B"]],
    ["a larger estimate", { peak: 2000, estimate: true }, []],
    ["a new leak", { leak: 3 }, ["leaks 3 more nodes"]],
    ["a new failure", { status: "timeout" }, ["ok, now timeout"]],
  ])("judges %s", (_, now, regressions) => {
    expect(compareResults(one({ a: {} }), one({ a: now })).changes[0].regressions).toEqual(regressions);
  });

  test("says where environments and settings differ", () => {
    const [old, now] = [one({ a: {} }), one({ a: {} })];
    now.environment.node = "24.0.0";
    now.settings.seed = 2;
    expect(compareResults(old, now).caveats).toEqual([
      expect.stringMatching(/node: "20.20.0", now "24.0.0"/),
      expect.stringMatching(/seed: 1, now 2/),
    ]);
  });

  const both = () => synthetic(["w", "v"].map((name) => [name, 100, { a: {}, b: {} }]));
  const without = (results, lacks) => ({ ...results, cells: results.cells.filter((cell) => !lacks(cell)) });
  const shard = (name, index) => {
    const results = synthetic([[name, 100, { a: {}, b: {} }]]);
    return { ...results, settings: { ...both().settings, shard: { index, of: 2 } } };
  };
  test.each([
    ["is unfinished", { ...both(), pending: [{ workload: "v", size: 100 }] }, true],
    ["lacks a strategy that it was asked for", without(both(), ({ strategy }) => strategy === "b"), true],
    ["lacks a workload that it was asked for", without(both(), ({ workload }) => workload === "v"), true],
    ["was merged without a shard", mergeResults([shard("w", 1)]), true],
    ["is one shard", shard("w", 1), false],
    ["was narrowed by -s and -w", one({ a: {} }), false],
  ])("fails a new run only if it falls short of its own flags: one that %s", (_, now, regressed) => {
    expect(compareResults(both(), now).regressed).toBe(regressed);
  });

  test("judges no time of a quick run, and says so", () => {
    const now = one({ a: { ms: [3, 3, 3] } });
    now.settings.quick = true;
    expect(compareResults(one({ a: {} }), now)).toMatchObject({
      regressed: false,
      caveats: expect.arrayContaining([expect.stringContaining("No time is judged")]),
    });
  });

  test("refuses runs with nothing in common", () => {
    expect(() => compareResults(one({ a: {} }), one({ b: {} }))).toThrow(/in common/);
  });
});

test("a cell that dropped out before the machine slowed is shown at the baseline's pace", () => {
  const cell = (strategy, times) => ({
    strategy,
    samples: times.map((ms, set) => ({ set, iterations: 1, totalMs: ms, phasesMs: [ms], wholeMs: ms, steadyMs: ms })),
  });
  const [, { time }] = withTimes([cell("a", [1, 1, 1, 2, 2, 2, 2]), cell("b", [1.5, 1.5, 1.5])], ["all"], 0);
  for (const ms of [time.medianMs, time.phases[0].medianMs]) expect(ms).toBeCloseTo(3);
});

describe("the interval of sets that were timed beside others", () => {
  const calm = [1.004, 0.996, 1.002, 0.998];
  const width = ({ low, high }) => high / low;

  test("leaves out a process that is only a tenth slow, once the others show how close sets lie", () => {
    const ratios = [1.021, 1.12, 1.018, 1.024];
    expect(meanInterval(ratios).ratio).toBeCloseTo(1.045, 2);
    const beside = meanInterval(ratios, [calm, calm, calm]);
    expect(beside.ratio).toBeCloseTo(1.021, 3);
    expect(beside.high).toBeLessThan(1.05);
  });

  test("is not widened by one wild neighbour, but is by a wild field", () => {
    const wild = [70, 76, 98, 87];
    expect(width(meanInterval(calm, [calm, calm, wild]))).toBeLessThan(1.03);
    expect(width(meanInterval(calm, [wild, wild, wild]))).toBeGreaterThan(1.2);
  });

  test.each([
    [1.25, 1.195, 1.307],
    [0.8, 0.765, 0.837],
    [70, 64.618, 75.83],
  ])("leaves a ratio of %f room for the machine to change, however closely its sets agree", (ratio, low, high) => {
    const found = meanInterval([ratio, ratio, ratio], [calm, calm, calm]);
    expect([found.low, found.high]).toEqual([expect.closeTo(low, 2), expect.closeTo(high, 2)]);
  });
});
