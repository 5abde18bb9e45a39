import { describe, expect, test } from "vitest";
import { choose } from "../../reports/choice/choose.js";
import { Random } from "../../workloads/common/random.js";
import { fixture, json, ownbench } from "./command.js";

// Strategies with a planted fault, none of which may come out clean.

const planted = (options) =>
  [fixture("planted.ts"), ...Object.entries(options).map(([name, value]) => `${name}=${value}`)].join(":");
const counting = (workload, strategies) => ["run", "--no-timing", "-w", workload, "-s", strategies.join()];
const ruledOut = (results) => choose(results).choices[0].ruledOut.map(({ because }) => because);

describe("growth", () => {
  test("of a table that doubles is found, and rules the strategy out", async () => {
    const results = await json(counting("server", ["manual", planted({ rate: 4, form: 3 })]));
    const [{ memory: plain }, { memory }] = results.cells;
    expect([plain.grows, memory.grows]).toEqual([false, true]);
    expect(memory.growthBytesPerStep / ((4 * memory.allocations) / 20_000)).toBeCloseTo(1, 1);
    expect(ruledOut(results)).toEqual(["grows with the length of the run"]);
  });

  test("that is too slow to matter has its true rate, and rules nothing out", async () => {
    const results = await json(counting("server", ["generational"]));
    const { grows, growthBytesPerStep, frees } = results.cells[0].memory;
    expect([grows, ruledOut(results)]).toEqual([true, []]);
    // A slot of 8 bytes is retired after 255 uses.
    expect(growthBytesPerStep / ((8 * frees) / 255 / 20_000)).toBeCloseTo(1, 1);
  });

  test("fails check, unless it is too slow to matter, and then its ok gives the rate", async () => {
    const fast = await ownbench(["check", "-s", planted({ rate: 4, form: 3 })]);
    expect([fast.status, fast.stdout]).toEqual([
      1,
      expect.stringContaining("its memory grows by 4 bytes for each node"),
    ]);
    const slow = await ownbench(["check", "-s", planted({ rate: 0.25, form: 3 })]);
    expect([slow.status, slow.stdout]).toEqual([
      0,
      expect.stringMatching(/^ok .* grows by 0\.25 bytes for each node/m),
    ]);
  });

  test("that slows down without ending is never an ok of check", async () => {
    const { stdout } = await ownbench(["check", "-s", planted({ rate: 5000, power: 0.2, form: 3 })]);
    expect(stdout).toMatch(/^-- +what it keeps is used again \(not checked: its memory still rose/m);
  });

  test("is found in a strategy that stops freeing near the end of the run", async () => {
    const { cells } = await json(counting("server", [planted({ "frees-until": 140_000 })]));
    expect(cells[0].memory.grows).toBe(true);
  });

  test("of any rate, form and start is found, and is never claimed for a record that fills up", async () => {
    // The allocations of one run of queue-churn.
    const RUN = 63_500;
    const random = new Random(11);
    const plantings = Array.from({ length: 12 }, (_, index) => {
      const start = random.below(3 * RUN);
      const stop = index % 3 === 2 ? start + random.below(4 * RUN - start) : 1e12;
      return { rate: 2 ** (random.below(9) - 5), form: index % 4, start, stop };
    });
    const { cells } = await json(counting("queue-churn", plantings.map(planted)));
    expect(cells.map(({ memory }, index) => [plantings[index], memory.grows])).toEqual(
      plantings.map((each) => [each, each.stop === 1e12]),
    );
  });

  test("is not what a leak at the end is called", async () => {
    const [{ memory }] = (await json(counting("cyclic-graph", ["refcount"]))).cells;
    expect([memory.leakedNodes > 0, memory.grows]).toEqual([true, false]);
  });
});

test("an object that is kept for every node, outside the heap, fails check and is flagged by run", async () => {
  const strategy = planted({ outside: 1 });
  const { status, stdout } = await ownbench(["check", "-s", strategy]);
  expect([status, stdout]).toEqual([1, expect.stringContaining('breaks the rule "it charges all that it keeps"')]);
  const results = await json(counting("queue-churn", [strategy]));
  expect(ruledOut(results)).toEqual(["keeps memory outside the heap without charging it"]);
});

test.each([
  ["one in 4,000 is skipped and another runs twice", { swaps: 4000 }],
  ["every one runs twice", { twice: 1 }],
])("destructors of which %s make run and check exit with 1", async (_, options) => {
  for (const args of [counting("server", ["manual", planted(options)]), ["check", "-s", planted(options)]]) {
    const { status, stdout } = await ownbench(args);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/destructor/)]);
  }
});

test("an ok of check says how far it went", async () => {
  const { stdout } = await ownbench(["check", "-w", "teardown", "-s", "manual"]);
  expect(stdout).toMatch(/^ok .*\b(300|180,000)\b/m);
});

test("the heap that a burst has pinned is in the timeline, and at the end", async () => {
  const [{ memory }] = (await json(["run", "-s", "manual", "-w", "teardown", "--size", "1000"])).cells;
  expect([memory.timeline.at(-1).footprintBytes, memory.takenAtEndBytes]).toEqual([12_000, 12_000]);
  expect(memory.timeline.at(-1).heldBytes).toBe(0);
});
