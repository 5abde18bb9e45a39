import { expect, test } from "vitest";
import { Durations } from "../../harness/measure/untimed/durations.js";
import { growthOf } from "../../harness/measure/untimed/growth.js";
import { distributionOf } from "../../harness/measure/untimed/pause-pass.js";
import { HeldReferences } from "../../harness/measure/untimed/reachable.js";
import { sweepSizes } from "../../harness/run/steps.js";
import { scrub } from "../../harness/system/privacy.js";
import { WorkerFailure } from "../../harness/system/processes/failure.js";

test("pause quantiles come from a fair sample, and the longest operation is always timed again", () => {
  const durations = new Durations();
  for (let position = 0; position < 100_000; position++)
    durations.add(position === 54_321 ? 999 : 1 + (position % 100));
  expect(durations.quantiles(0.5, 0.99)).toEqual([50, 99]);
  expect(Durations.tailOf([durations], [0.99, 1])).toEqual([100, 999]);
  expect(durations.worthTiming()[54_321]).toBe(1);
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
  expect(Durations.tailOf(rounds, [1])).toEqual([2]);
});

test("held references are matched however late they are given up", () => {
  const references = new HeldReferences();
  for (let node = 1; node <= 20; node++) references.follow("create", node, 0);
  references.follow("share", 1, 0);
  for (let node = 1; node < 20; node++) references.follow("drop", 0, node);
  references.enterScope();
  references.follow("create", 99, 0);
  references.follow("scope", 0, 0);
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

test.each([
  ["out-of-memory", { grows: true, growthBytesPerStep: 10 }],
  ["timeout", {}],
])("a longer run that ends in %s is not taken for a level one", async (status, growth) => {
  const at = () => Promise.reject(new WorkerFailure(status, "planted"));
  expect(await growthOf({ at, first: { times: 1, bytes: 1000 }, calls: 1000, steps: 100 })).toEqual(growth);
});

test("the distribution of pauses shows a collection in every 2,000th operation, and no stray pause", () => {
  const rounds = [7, 8].map((stray) => {
    const durations = new Durations();
    for (let position = 0; position < 100_000; position++)
      durations.add(position === stray ? 99 : position % 2000 === 1999 ? 8 : 1);
    return durations;
  });
  const found = new Map(distributionOf(rounds, 100_000, false).map(({ percentile, ms }) => [percentile, ms]));
  expect([50, 99, 99.9, 99.98, 99.9999, 100].map((percentile) => found.get(percentile))).toEqual([
    1,
    1,
    1,
    8,
    undefined,
    8,
  ]);
});
