import { describe, expect, test } from "vitest";
import { sweepSizes } from "../../harness/measure/planning/plan.js";
import { addSets, groupsThatFit } from "../../harness/measure/timing/schedule.js";
import { takeTurns } from "../../harness/measure/timing/turns.js";
import { warmUp } from "../../harness/measure/timing/warm-up.js";
import { Durations } from "../../harness/measure/untimed/durations.js";
import { HeldReferences } from "../../harness/measure/untimed/reachable.js";
import { scrub } from "../../harness/privacy.js";
import { WorkerFailure } from "../../harness/workers/failure.js";

describe("turns", () => {
  const runner = (log, name, totalMs) => async () => {
    log.push(name);
    return { iterations: 2, totalMs, phasesMs: [1, totalMs - 1] };
  };

  test("reverse every round, and add up", async () => {
    const log = [];
    const totals = await takeTurns([runner(log, "a", 10), runner(log, "b", 10)], 40);
    expect(log.join("")).toBe("abbaabba");
    expect(totals[0]).toEqual({ iterations: 8, totalMs: 40, phasesMs: [4, 36] });
  });

  test("spread a slow runner over the same stretch of time", async () => {
    const log = [];
    await takeTurns([runner(log, "a", 10), runner(log, "S", 30)], 60);
    expect(log.join("")).toBe("aSaaSaaa");
  });

  test("go on without a runner that fails", async () => {
    const failure = new WorkerFailure("timeout", "late");
    const totals = await takeTurns([() => Promise.reject(failure), runner([], "a", 10)], 20);
    expect(totals).toMatchObject([failure, { totalMs: 20 }]);
  });
});

test.each([
  ["the fewest, even past the deadline", 0, 100, 6],
  ["the fewest, even if resolved sooner", 1e6, 2, 6],
  ["more until resolved", 1e6, 9, 9],
  ["no set that would pass the deadline", 10_500, 100, 10],
  ["no more than the most", 1e6, 100, 20],
])("a comparison runs %s", async (_, deadlineMs, resolvedAt, expected) => {
  let sets = 0;
  await addSets(
    async () => void sets++,
    () => sets >= resolvedAt,
    { fewestSets: 6, mostSets: 20, deadlineMs, now: () => sets * 1000 },
  );
  expect(sets).toBe(expected);
});

test("workers that do not fit together are grouped, each group with the baseline", () => {
  expect(groupsThatFit([3, 3, 3, 3, 20, 1], 10)).toEqual([
    [0, 1, 2],
    [0, 3],
    [0, 4],
    [0, 5],
  ]);
  expect(groupsThatFit([30], 10)).toEqual([[0]]);
});

describe("warm-up", () => {
  const run = (timeOf, limitMs, leastMs) => {
    let windows = 0;
    const settled = warmUp(() => ({ iterations: 1, totalMs: timeOf(windows++) }), limitMs, leastMs);
    return { settled, windows };
  };

  test("is short for steady code", () => expect(run(() => 10, 1000)).toEqual({ settled: true, windows: 6 }));
  test("lasts as long as it is told to at least", () => expect(run(() => 10, 1000, 200).windows).toBe(20));
  test("waits for thousands of iterations when they are short", () => {
    let iterations = 0;
    const window = () => {
      iterations += 200;
      return { iterations: 200, totalMs: 10 };
    };
    expect([warmUp(window, 1000), iterations]).toEqual([true, 5000]);
  });
  test("waits out a deoptimisation", () => {
    const times = [30, 10, 18, 18, 18, 18, 18, 10];
    expect(run((window) => times[window] ?? 10, 1000).windows).toBe(8);
  });
  test("says so when timings keep falling", () =>
    expect(run((window) => 100 * 0.8 ** window, 400).settled).toBe(false));
  test("needs few windows when they are long", () =>
    expect(run(() => 500, 1500)).toEqual({ settled: true, windows: 2 }));
});

test("pause quantiles are within 3%, and the longest is exact", () => {
  const durations = new Durations();
  for (let ms = 1; ms <= 1000; ms++) durations.add(ms);
  expect(Math.abs(durations.quantile(0.5) / 500 - 1)).toBeLessThan(0.03);
  expect(Math.abs(durations.quantile(0.99) / 990 - 1)).toBeLessThan(0.03);
  expect(Durations.longestIn([durations])).toBe(1000);
});

test("a pause counts only if it comes at the same operation in every round", () => {
  const rounds = [
    [9, 0, 3],
    [0, 9, 2],
  ].map((times) => {
    const durations = new Durations();
    for (const ms of times) durations.add(ms);
    return durations;
  });
  expect(Durations.longestIn(rounds)).toBe(2);
});

test("held references are matched however late they are given up", () => {
  const references = new HeldReferences();
  for (let node = 1; node <= 20; node++) references.update(node, 0);
  references.update(1, 0);
  for (let node = 1; node < 20; node++) references.update(0, node);
  references.enterScope();
  references.update(99, 0);
  references.leaveScope();
  expect(references.all().toSorted()).toEqual([1, 20]);
});

test("a sweep of a depth spans three decades of nodes, and a small size sweeps upwards", () => {
  expect(sweepSizes(12, true)).toEqual([2, 4, 5, 7, 9, 10, 12]);
  expect(sweepSizes(60, false)).toEqual([1, 3, 10, 32, 100, 316, 1000]);
});

test("messages lose their folders", () => {
  expect(scrub("at file:///home/ann/x/mine.ts:3 and C:\\Users\\ann\\mine.ts, 1/2 of a/b")).toBe(
    "at mine.ts:3 and mine.ts, 1/2 of a/b",
  );
});
