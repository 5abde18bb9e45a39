import { describe, expect, test } from "vitest";
import { groupsThatFit } from "../../harness/measure/timing/groups.js";
import { mostUrgent, priorityOf } from "../../harness/measure/timing/priority.js";
import { defaultBudget, fixedBudget } from "../../harness/run/budget.js";

describe("priority", () => {
  const priority = ([ratio, low, high, verdict], repetitions = 4) =>
    priorityOf({ ratio, low, high, verdict, confidence: 0.95 }, repetitions, {});

  test.each([
    [[1.3, 1.25, 1.35, "slower"], false],
    [[1.01, 0.98, 1.04, "same"], false],
    [[1.05, 1.03, 1.07, "unresolved"], false],
    [[1, 0.94, 1.06, "unresolved"], true],
    [[2.4, 2, 2.9, "slower"], true],
  ])("after four repetitions, %j needs another: %s", (judged, needs) => {
    expect(priority(judged) > 0).toBe(needs);
  });

  test("three repetitions are too few to call two strategies the same", () => {
    expect(priority([1, 0.99, 1.01, "same"], 3)).toBeGreaterThan(0);
  });

  test("gives the next repetition to the widest interval, of those that fit in the time", () => {
    const all = [
      [1.3, 1.25, 1.35, "slower"],
      [1, 0.94, 1.06, "unresolved"],
      [2.4, 2, 2.9, "slower"],
      [0.7, 0.21, 2.31, "unresolved"],
    ].map((judged, index) => ({ priority: priority(judged, 3), nextRepetitionMs: index + 1 }));
    expect([4, 3, 2, 1].map((leftMs) => all.indexOf(mostUrgent(all, leftMs)))).toEqual([3, 2, 1, -1]);
  });
});

test("a run without --budget adds time in proportion to its cells, which its jobs share", () => {
  expect([defaultBudget(2).endOfRun(5000, 0), defaultBudget(100).endOfRun(60_000, 0)]).toEqual([15_000, 80_000]);
  expect(defaultBudget(100, 4).endOfRun(60_000, 8000)).toBe(63_000);
});

const forecasts = [{ ms: 10 }, { ms: 30 }];

test("a budget is shared by the forecast, and one that is too small is given up at the start", () => {
  const budget = fixedBudget(100, forecasts);
  expect([budget.neededMs, budget.endOfStep(0, 0), budget.endOfStep(1, 50)]).toEqual([40, 25, 100]);
  expect(budget.endOfRun(40, 0)).toBeLessThan(100);
  expect(fixedBudget(39, forecasts).endOfStep(0, 0)).toBe(Number.POSITIVE_INFINITY);
});

test("jobs need a smaller budget, but not for a step that runs alone", () => {
  expect(fixedBudget(100, [...forecasts, { ms: 15 }], 0, 2).neededMs).toBe(30);
  expect(fixedBudget(100, [...forecasts, { ms: 15, isAlone: true }], 0, 2).neededMs).toBe(45);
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
