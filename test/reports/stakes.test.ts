import { expect, test } from "vitest";
import { stakesIn } from "../../reports/choice/stakes.js";
import { harmedBy } from "./programs.js";
import { synthetic } from "./synthetic.js";

const SCATTERED = [0.95, 1, 1.05];
const around = (ms) => ({ ms: SCATTERED.map((factor) => ms * factor) });
const steady = (ms) => ({ ms: [ms, ms, ms] });

/** What is at stake for each strategy on the first workload: the ratios of its contests, or "own". */
function stakesOf(cells, { workloads = "wxyz", budgetSeconds, ...overrides } = {}) {
  const results = synthetic(
    [...workloads].map((name) => [name, 100, cells]),
    overrides,
  );
  const stakes = stakesIn({ ...results, settings: { ...results.settings, budgetSeconds } });
  const first = results.cells.filter(({ workload }) => workload === "w");
  return first.map((cell) => stakes(cell)?.map(({ ratio }) => Number(ratio.toFixed(1))) ?? "own");
}

test("only the two between which a choice is open have something at stake", () => {
  expect(stakesOf({ a: steady(9), b: steady(1), c: around(1.1), d: around(9) })).toEqual([[], [1.1], [1.1], []]);
});

test("two that are known to be about level have nothing at stake", () => {
  expect(stakesOf({ a: steady(9), b: steady(1), c: steady(1.02) })).toEqual([[], [], []]);
});

test("a choice is open where the price of a hazard makes up for a clear difference in time", () => {
  const cells = { a: steady(9), b: steady(1), c: around(1.65) };
  expect(stakesOf(cells)).toEqual([[], [], []]);
  const hazards = harmedBy({ a: {}, b: { "use-after-drop": "corrupt" }, c: {} });
  expect(stakesOf(cells, hazards)).toEqual([[], [0.9], [0.9]]);
});

test("a run of few workloads, of two strategies or with a budget is there for every comparison", () => {
  const cells = { a: steady(1), b: steady(3), c: steady(9) };
  expect(stakesOf(cells, { workloads: "wxy" })).toEqual(["own", "own", "own"]);
  expect(stakesOf(cells, { budgetSeconds: 100 })).toEqual(["own", "own", "own"]);
  expect(stakesOf({ a: steady(1), b: steady(3) })).toEqual(["own", "own"]);
});
