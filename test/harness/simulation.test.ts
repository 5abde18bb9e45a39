import { describe, expect, test } from "vitest";
import { FULL_EFFORT } from "../../harness/measure/timing/effort.js";
import { mostUrgent } from "../../harness/measure/timing/priority.js";
import { Repetitions } from "../../harness/measure/timing/repetitions.js";
import { summarise, takeTurns } from "../../harness/measure/timing/turns.js";
import { WorkerFailure } from "../../harness/system/processes/failure.js";
import { mean, median } from "../../reports/statistics/averages.js";
import { priorsOf } from "../../reports/statistics/prior.js";
import { withTimes } from "../../reports/statistics/timing.js";
import { Random } from "../../workloads/common/random.js";

// The real scheduling and statistics, on processes whose true times are known.

function generator(seed) {
  const random = new Random(seed);
  const uniform = () => (random.next() + 0.5) / 2 ** 30;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

const USAGE = { yardstickMs: 1, settled: true, collections: 0, peakRssBytes: 0 };
const sampleOf = (ms) => ({ iterations: 1, totalMs: ms, wholeMs: ms, steadyMs: ms, phasesMs: [], ...USAGE });

/** Runs a comparison until no cell needs another repetition, within the limits of a real run. Each of `timeables` launches what `repeat` makes a sample of. */
async function compare(timeables, repeat) {
  const prepared = timeables.map((timeable, index) => ({
    cell: { strategy: String(index), status: "ok", samples: [] },
    timeable: { peakRssBytes: 0, ...timeable },
  }));
  const repetitions = new Repetitions(prepared, FULL_EFFORT);
  while (repetitions.priority > 0) await repetitions.add({ repeat });
  return withTimes(repetitions.cells, [], 0);
}

const asLaunched = async (set, launchers) =>
  launchers.map((launch) => launch()).map((each) => (each instanceof Error ? each : { ...each, set }));

describe.each([
  ["a quiet machine", { deviation: 0.01 }],
  ["a noisy one", { deviation: 0.035 }],
  ["cells of unequal variance", { deviation: 0.015, unequal: 0.6 }],
  ["a process in twelve that is 20 to 45% slow", { deviation: 0.015, outliers: 1 / 12 }],
  ["a process in twelve that is 3 to 28% slow", { deviation: 0.008, outliers: 1 / 12, least: 1.03 }],
])("with %s", (_, { deviation, unequal = 0, outliers = 0, least = 1.2 }) => {
  test.each([
    [[1, 1], 800],
    [[1, 1.05], 800],
    [[1, 1, 1.02, 1.05, 1.3, 0.5], 200],
  ])("nineteen in twenty intervals of %j hold the truth where the run stops", async (truths, trials) => {
    const { uniform, normal } = generator(7);
    const times = [];
    for (let trial = 0; trial < trials; trial++) {
      const timeables = truths.map((truth) => {
        const own = deviation * Math.exp(unequal * normal());
        const slowness = () => (uniform() < outliers ? least + 0.25 * uniform() : 1);
        return { launch: () => sampleOf(truth * Math.exp(own * normal()) * slowness()) };
      });
      const cells = await compare(timeables, asLaunched);
      times.push(...cells.map(({ time }, index) => ({ ...time, truth: truths[index] })).slice(1));
    }
    const share = (some, event) => some.filter(event).length / Math.max(1, some.length);
    expect(share(times, ({ low, high, truth }) => low <= truth && truth <= high)).toBeGreaterThanOrEqual(0.95);
    const equals = times.filter(({ truth }) => truth === 1);
    expect(share(equals, ({ verdict }) => /faster|slower/.test(verdict))).toBeLessThan(0.05);
  });
});

test.each([1, 2, 5])("a collector that varies %i times as much as its peers keeps its coverage", async (factor) => {
  const { normal } = generator(3);
  const timeables = [1, 1.3, 0.5, 2].map((truth, index) => ({
    collects: index === 3,
    launch: () => sampleOf(truth * Math.exp(0.02 * (index === 3 ? factor : 1) * normal())),
  }));
  let held = 0;
  for (let trial = 0; trial < 1000; trial++) {
    const { low, high } = (await compare(timeables, asLaunched))[3].time;
    if (low <= 2 && 2 <= high) held++;
  }
  expect(held).toBeGreaterThanOrEqual(950);
});

const timesOf = (...functions) => functions.map((ms) => ({ launch: (setup) => sampleOf(ms(setup.repetition)) }));

test("a cell that is resolved drops out, and a near-tie goes on", async () => {
  const nearTie = (repetition) => 1.025 + 0.03 * (-1) ** repetition;
  const cells = await compare(
    timesOf(
      () => 1,
      () => 2,
      nearTie,
    ),
    asLaunched,
  );
  expect(cells[1].samples).toHaveLength(3);
  expect(cells[2].samples.length).toBeGreaterThan(5);
});

test("a wide interval gets further repetitions", async () => {
  const timeables = timesOf(
    () => 1,
    (repetition) => 5 + (repetition % 3),
  );
  expect((await compare(timeables, asLaunched))[1].samples.length).toBeGreaterThan(3);
});

test("one slow process leaves no cell without both a figure and a verdict", async () => {
  const timeables = timesOf(
    () => 1,
    (repetition) => (repetition === 2 ? 1.3 : 0.75),
  );
  const [, { time, samples }] = await compare(timeables, asLaunched);
  expect(samples.length).toBeGreaterThan(3);
  expect(time.verdict).toBe("faster");
});

describe("in a run of eight workloads", () => {
  const TRUTHS = [1, 1, 1.04, 1.3, 0.9, 1];

  /** The times of each kind of cell. The last strategy is the odd one, and further repetitions go as far as they may. */
  async function timesIn({ unequal = 0, odd = {}, factor = 1, further }) {
    const { normal } = generator(5);
    const found = { usual: [], odd: [] };
    for (let trial = 0; trial < 40; trial++) {
      let priors = priorsOf([]);
      const steps = Array.from({ length: 8 }, () => {
        const prepared = TRUTHS.map((truth, index) => {
          const deviation = 0.015 * Math.exp(unequal * normal()) * (index === 5 ? factor : 1);
          const launch = () => sampleOf(truth * Math.exp(deviation * normal()));
          const timeable = { peakRssBytes: 0, launch, ...(index === 5 && odd) };
          return { cell: { strategy: String(index), status: "ok", samples: [] }, timeable };
        });
        return new Repetitions(prepared, FULL_EFFORT, (cell) => priors(cell));
      });
      const repeat = async (step) => {
        await step.add({ repeat: asLaunched });
        priors = priorsOf(steps.map(({ cells }) => cells));
      };
      for (const step of steps) while (step.areTooFew) await repeat(step);
      for (let left = further; left > 0 && mostUrgent(steps, Infinity); left--)
        await repeat(mostUrgent(steps, Infinity));
      for (const { cells } of steps)
        for (const [index, { time }] of [...withTimes(cells, [], 0).entries()].slice(1))
          found[index === 5 ? "odd" : "usual"].push({ ...time, truth: TRUTHS[index] });
    }
    return found;
  }
  const coverage = (times) => mean(times.map(({ low, high, truth }) => Number(low <= truth && truth <= high)));

  describe.each([0, 12])("with %i further repetitions", (further) => {
    test.each([
      ["cells that are alike", {}],
      ["cells of unequal variance", { unequal: 0.5 }],
      ["a collector that varies 5 times as much", { odd: { collects: true }, factor: 5 }],
      ["a user's module that does", { odd: { mayPause: true }, factor: 5 }],
    ])("intervals hold the truth for %s", async (_, run) => {
      const { usual, odd } = await timesIn({ ...run, further });
      // 95%, less two standard errors of so many intervals.
      expect(coverage(usual)).toBeGreaterThan(0.94);
      expect(coverage(odd)).toBeGreaterThan(0.93);
    });
  });
});

test.each([0, 1, 2, 3])("a program that is slow in process %i of every four is never the same", async (slow) => {
  const [, { time }] = await compare(
    timesOf(
      () => 3,
      (repetition) => (repetition % 4 === slow ? 30 : 3),
    ),
    asLaunched,
  );
  expect(time).toMatchObject({ verdict: "slower", outliers: 10 });
});

describe("on a machine that drifts and stalls", () => {
  async function ratios(costOf, kind) {
    const { uniform, normal } = generator(11);
    let speed = 0;
    const process = (cost) => {
      let iteration = 35 + Math.floor(4 * uniform());
      return async () => {
        speed = 0.98 * speed + 0.02 * normal();
        const stall = uniform() < 0.01 ? 3 * uniform() : 0;
        return { iterations: 1, totalMs: Math.exp(speed + 0.02 * normal()) * cost(iteration++) + stall, phasesMs: [] };
      };
    };
    const repeat = async (set, launchers, quota) => {
      const turns = await takeTurns([...launchers.map((launch) => launch()), process(() => 1)], quota, set);
      return summarise(turns)
        .slice(0, -1)
        .map((summary) => ({ ...USAGE, ...summary, set }));
    };
    const found = [];
    for (let trial = 0; trial < 40; trial++) {
      const cells = await compare(
        [{ launch: () => process(() => 1) }, { ...kind, launch: () => process(costOf) }],
        repeat,
      );
      found.push(cells[1].time);
    }
    return found;
  }

  test.each([
    [2, 0.15],
    [20, 0.15],
    [25, 0.15],
    [25, 0.08],
  ])("a pause in every %ith iteration counts in full, as %f of the time", async (every, share) => {
    const found = await ratios((iteration) => 1 + (iteration % every === 0 ? every * share : 0), { mayPause: true });
    expect(Math.abs(median(found.map(({ ratio }) => ratio)) - 1 - share)).toBeLessThan(0.015);
    expect(found.filter(({ verdict }) => verdict === "slower").length).toBeGreaterThan(33);
  });

  test.each([
    ["are left out where a strategy cannot pause", {}, 0.006],
    ["count where it may, and still leave equals the same", { mayPause: true }, 0.015],
  ])("the stalls themselves %s", async (_, kind, error) => {
    const found = await ratios(() => 1, kind);
    expect(found.filter(({ verdict }) => verdict === "same").length).toBeGreaterThan(37);
    expect(mean(found.map(({ ratio }) => Math.abs(ratio - 1)))).toBeLessThan(error);
  });

  test("nothing of a collector's is ever left out", async () => {
    const found = await ratios((iteration) => (iteration % 6 === 0 ? 4 : 1), { collects: true });
    expect(median(found.map(({ ratio }) => ratio))).toBeCloseTo(1.5, 1);
  });
});

test("a sample with the compiler on the clock is done again after a longer warm-up, and in the end flagged", async () => {
  const steady = { launch: () => sampleOf(1) };
  const settlingAt = (needed) => ({
    launch: ({ setbacks }) => ({ ...sampleOf(setbacks >= needed ? 2 : 9), settled: setbacks >= needed }),
  });
  const [, cured] = await compare([steady, settlingAt(1)], asLaunched);
  expect(cured.samples.map(({ totalMs }) => totalMs)).toEqual([2, 2, 2]);
  const [, hopeless] = await compare([steady, settlingAt(99)], asLaunched);
  expect(hopeless.samples.map(({ settled }) => settled)).toEqual([false, false, false]);
});

test("a killed process is tried again, and a wrong result in any repetition is final", async () => {
  const failingIn = (failure) => ({ launch: ({ repetition }) => (repetition === 2 ? failure : sampleOf(1)) });
  const cells = await compare(
    [
      { launch: () => sampleOf(1) },
      failingIn(new WorkerFailure("error", "killed", true)),
      failingIn(new WorkerFailure("wrong-result", "now and then")),
    ],
    asLaunched,
  );
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "wrong-result"]);
  expect(cells[1].samples.map(({ set }) => set)).toEqual([0, 1, 3, 4]);
});

test("a repetition in which the baseline's threads had too little overlap is left out for the others too", async () => {
  const prepared = [(repetition) => (repetition === 1 ? 0.4 : 1), () => 1].map((overlapIn, index) => ({
    cell: { strategy: String(index), status: "ok", threads: 2, samples: [] },
    timeable: { peakRssBytes: 0, launch: ({ repetition }) => ({ ...sampleOf(1), overlap: overlapIn(repetition) }) },
  }));
  const repetitions = new Repetitions(prepared, FULL_EFFORT);
  for (let done = 0; done < 3; done++) await repetitions.add({ repeat: asLaunched });
  expect(repetitions.cells.map(({ samples, leftOut }) => [samples.map(({ set }) => set), leftOut])).toEqual(
    Array(2).fill([[0, 2], [0.4]]),
  );
});
