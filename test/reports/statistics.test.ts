import { describe, expect, test } from "vitest";
import { mergeResults } from "../../reports/changes/merge.js";
import { compareResults } from "../../reports/changes/regression.js";
import { axesOf } from "../../reports/results/axes.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { upgraded } from "../../reports/results/upgrade.js";
import { factorInterval, medianInterval, pooledInterval } from "../../reports/statistics/earlier.js";
import { meanFactorInterval, meanInterval } from "../../reports/statistics/interval.js";
import { priorsOf, withPriors } from "../../reports/statistics/prior.js";
import { crossings, growthExponent } from "../../reports/statistics/scaling.js";
import { criticalT } from "../../reports/statistics/student.js";
import { judge, judgePair, withTimes } from "../../reports/statistics/timing.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { Random } from "../../workloads/common/random.js";
import { holding, one, synthetic } from "./synthetic.js";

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
  [[1.4, 1, 1, 1, 1], "unresolved"],
])("the ratios %j are %s", (ratios, verdict) => {
  expect(judge(ratios).verdict).toBe(verdict);
});

test("a difference within the noise threshold names no winner, although its interval excludes 1", () => {
  const verdicts = (ratio) =>
    [{}, { luck: 0.12 }, { noise: 0.15 }].map((thresholds) => judge([ratio, ratio, ratio], thresholds).verdict);
  expect(verdicts(1.1)).toEqual(["slower", "unresolved", "same"]);
  expect(verdicts(0.9)).toEqual(["faster", "unresolved", "same"]);
});

describe("outliers", () => {
  const [steady, uneven] = [Array(8).fill(3), [30, 3, 3, 3, 30, 3, 3, 3]];

  test("are counted, count in the ratio, and are warned of", () => {
    const results = one({ a: { ms: steady }, b: { ms: uneven } });
    expect(results.cells[1].time).toMatchObject({ outliers: 2, verdict: "unresolved", ratio: expect.closeTo(1.78, 2) });
    expect(warningsOf(results).map(({ kind }) => kind)).toContain("outliers");
  });

  test("keep a pair from being the same, even where its interval is narrow", () => {
    const judged = judge([1.3, ...Array(39).fill(1)]);
    expect(judged).toMatchObject({ outliers: 1, verdict: "unresolved" });
    expect(judged.high).toBeLessThan(1.05);
  });

  test("are a regression", () => {
    const { changes } = compareResults(one({ a: { ms: steady } }), one({ a: { ms: uneven } }));
    expect(changes[0].regressions).toEqual(["far slower in 2 of 8 repetitions"]);
  });
});

test("drift that both sides share cancels out", () => {
  const drift = [1, 2, 1.5, 3, 1, 2];
  const [steadily, drifting] = [Array(6).fill(1), drift].map(
    (times) => one({ a: { ms: times }, b: { ms: times.map((ms) => 2 * ms) } }).cells[1].time,
  );
  expect(drifting).toMatchObject({ low: steadily.low, high: steadily.high, ratio: 2, verdict: "slower" });
});

test("only samples of the first release, which have no wholeMs, get its interval of the median", () => {
  const cells = one({ a: { ms: Array(6).fill(1) }, b: { ms: [2, 2, 2, 2, 2, 3] } }).cells;
  const { cells: old } = upgraded({
    ...one({}),
    workloads: [{ name: "w" }],
    cells: cells.map(({ samples }) => ({ samples: samples.map(({ wholeMs, steadyMs, ...rest }) => rest) })),
  });
  expect(judgePair(old[1], old[0], old)).toMatchObject({ ratio: 2, low: 2, high: 3 });
  expect(judgePair(cells[1], cells[0], cells).ratio).toBeCloseTo(2.14, 2);
});

test("two cells get the same verdict whichever of them is the baseline", () => {
  const levelled = (times) => ({ samples: times.map((ms, set) => ({ set, wholeMs: ms, steadyMs: ms })) });
  const field = [
    [1, 1, 1],
    [0.92, 0.94, 0.96],
    [1.3, 1.31, 1.3],
  ].map(levelled);
  for (const cells of [field, withPriors(field)]) {
    const [there, back] = [judgePair(cells[1], cells[0], cells), judgePair(cells[0], cells[1], cells)];
    expect([there.low * back.high, there.high * back.low]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
  }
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
  const [sweep] = axesOf(results, mainComparisons(results)[0]);
  expect(sweep.curves.map((curve) => growthExponent(curve, 0))).toEqual([expect.closeTo(1), expect.closeTo(2)]);
  expect(crossings(sweep)).toEqual([{ earlier: "square", later: "linear", below: 10, above: 1000 }]);
});

describe("compare", () => {
  test.each([
    ["a machine that is slower all round", { ms: 1.5, yardstick: 1.5 }, []],
    ["a slow-down below the threshold", { ms: 1.05 }, []],
    ["a slow-down past it", { ms: 1.25 }, ["slower"]],
    ["a slow-down that a faster machine hides", { ms: 1, yardstick: 0.7 }, ["slower"]],
    ["a slow-down past it whose interval reaches below half of it", { ms: [1.02, 1.24, 1.04, 1.22, 1.13, 1.13] }, []],
    ["one of that size whose interval does not", { ms: 1.13 }, ["slower"]],
    ["a speed-up", { ms: 0.5 }, []],
    ["too few repetitions", { ms: [2] }, []],
    ["one more byte", { peak: 1001 }, ["peak up 1 B"]],
    ["a larger estimate", { peak: 2000, estimate: true }, []],
    ["a new leak", { leak: 3 }, ["leaks 3 more nodes"]],
    ["a new failure", { status: "timeout" }, ["ok, now timeout"]],
  ])("judges %s", (_, now, regressions) => {
    expect(compareResults(one({ a: {} }), one({ a: now })).changes[0].regressions).toEqual(regressions);
  });

  const leaking = (leakedBytes) => ({ leak: 3, memory: { leakedBytes } });
  const growing = (growthBytesPerStep) => ({ memory: { grows: true, growthBytesPerStep } });
  test.each([
    [leaking(48), leaking(96), "leaks 48 B more"],
    [{}, growing(8), "now grows with the length of the run"],
    [growing(8), growing(12), "grows faster"],
    [holding(10), holding(11), "most open resources up from 10 to 11"],
    [holding(100, { estimate: true }), holding(201, { estimate: true }), "most open resources up from 100 to 201"],
    [holding(10), holding(10, { unreleased: 2 }), "never releases 2 more resources"],
  ])("fails from %j to %j, and not the other way", (old, now, regression) => {
    const [before, after] = [one({ a: old }), one({ a: now })];
    expect(compareResults(before, after)).toMatchObject({ regressed: true, changes: [{ regressions: [regression] }] });
    expect(compareResults(after, before).regressed).toBe(false);
  });

  test("gives the factor of the new time over the old", () => {
    for (const ms of [2, [2]])
      expect(compareResults(one({ a: {} }), one({ a: { ms } })).changes[0].factor).toBeCloseTo(2, 1);
  });

  test.each([
    ["--noise", {}, { noisePercent: 30 }],
    ["the workload's own threshold", { luck: 0.3 }, {}],
  ])("takes no slow-down within %s for a regression", (_, figures, limits) => {
    expect(compareResults(one({ a: {} }), one({ a: { ms: 1.25, ...figures } }), limits).regressed).toBe(false);
  });

  test("says that a new run without times shows nothing of them", () => {
    const now = one({ a: { ms: [] } });
    now.settings.timing = false;
    expect(compareResults(one({ a: {} }), now).caveats).toEqual([expect.stringMatching(/No time is judged: the new/)]);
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

test("a cell that dropped out before the machine slowed is shown at the baseline's speed", () => {
  const cell = (strategy, times) => ({
    strategy,
    samples: times.map((ms, set) => ({ set, iterations: 1, totalMs: ms, phasesMs: [ms], wholeMs: ms, steadyMs: ms })),
  });
  const [, { time }] = withTimes([cell("a", [1, 1, 1, 2, 2, 2, 2]), cell("b", [1.5, 1.5, 1.5])], ["all"], 0);
  for (const ms of [time.medianMs, time.phases[0].medianMs]) expect(ms).toBeCloseTo(3);
});

describe("the moderated t", () => {
  const calm = [1.004, 0.996, 1.002, 0.998];
  const width = ({ low, high }) => high / low;
  const spread = (deviation) => [-1, 0, 1].map((steps) => Math.exp(steps * deviation));
  const prior = { variance: 0.02 ** 2, weight: 4 };

  test("weighs the two variances by their degrees of freedom, in a plain 95% interval at the first look", () => {
    const reach = 2.447 * Math.sqrt((2 * 0.03 ** 2 + 4 * 0.02 ** 2) / 6 / 3);
    expect(Math.log(meanInterval(spread(0.03), prior).high)).toBeCloseTo(reach, 4);
  });

  test("allows less for a miss once the cell has been looked at again", () => {
    const reach = criticalT(0.0182, 9) * Math.sqrt((4 * 0.02 ** 2 + 4 * 0.02 ** 2) / 9 / 6);
    expect(Math.log(meanInterval([...spread(0.02), ...spread(0.02)], prior).high)).toBeCloseTo(reach, 4);
  });

  test("leaves a cell that is plainly noisier its own variance and degrees of freedom", () => {
    expect(Math.log(meanInterval(spread(0.1), prior).high)).toBeCloseTo((4.303 * 0.1) / Math.sqrt(3), 3);
  });

  const cellOf = (times, more = {}) => ({
    samples: times.map((ms, set) => ({ set, wholeMs: ms, steadyMs: ms, ...more })),
  });
  const place = (...others) => [cellOf([1, 1, 1]), ...others];
  const usual = () => cellOf(spread(0.01));

  test("takes its prior from other workloads too, and one wild cell does not move that", () => {
    const [own, wild] = [usual(), cellOf(spread(0.5))];
    const priorAmong = (last) => priorsOf([place(own), place(usual(), usual(), usual()), place(usual(), last)])(own);
    expect([priorsOf([place(own)])(own).weight, priorAmong(wild).weight]).toEqual([0, 4]);
    expect(priorAmong(wild)).toEqual(priorAmong(usual()));
  });

  test.each([
    ["V8's collector", cellOf(spread(0.01), { steadyMs: undefined })],
    ["a user's module", cellOf(spread(0.01), { mayPause: true })],
    ["another lane", { ...usual(), lane: "cpp" }],
    ["a workload with threads", { ...usual(), threads: 2 }],
  ])("lends nothing from linear memory to %s", (_, odd) => {
    expect(priorsOf([place(usual(), usual(), usual(), odd)])(odd).weight).toBe(0);
  });

  test("is not used for the cells of earlier versions, whose neighbours may only raise their variance", () => {
    const ratios = [1.02, 1.06, 0.98];
    const [alone, besideCalm] = [pooledInterval(ratios, []), pooledInterval(ratios, [calm, calm, calm])];
    expect(width(besideCalm)).toBeLessThan(width(alone));
    expect(besideCalm).toEqual(pooledInterval(ratios, [ratios, ratios, ratios]));
    const wild = [70, 76, 98, 87];
    expect(width(pooledInterval(calm, [calm, calm, wild]))).toBeLessThan(1.03);
    expect(width(pooledInterval(calm, [wild, wild, wild]))).toBeGreaterThan(1.2);
  });

  test.each([
    [1.25, 1.195, 1.307],
    [0.8, 0.765, 0.837],
    [70, 64.618, 75.83],
  ])(
    "leaves a ratio of %f room for the machine to change, however closely its repetitions agree",
    (ratio, low, high) => {
      const found = meanInterval([ratio, ratio, ratio], prior);
      expect([found.low, found.high]).toEqual([expect.closeTo(low, 2), expect.closeTo(high, 2)]);
    },
  );
});
