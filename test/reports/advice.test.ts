import { expect, test } from "vitest";
import { recommend } from "../../reports/text/recommendation.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { one } from "./synthetic.js";

const advice = (results) => Object.fromEntries(recommend(results).map(({ topic, text }) => [topic, text]));

test("it names the fastest, the leanest and the shortest pauses", () => {
  expect(
    advice(
      one({ a: { ms: 2, peak: 100, pause: 5 }, b: { ms: 1, peak: 200, pause: 5 }, c: { ms: 3, peak: 300, pause: 1 } }),
    ),
  ).toEqual({
    Fastest: expect.stringMatching(/^b on w: 1.00 ms, and the next takes at least 2.00×/),
    Leanest: "a on w: 100 B.",
    "Shortest pauses": "c on w: longest from 1.00 ms.",
  });
});

test("it names no winner that the intervals do not support", () => {
  const found = advice(one({ a: { ms: [1, 1, 1, 1, 1, 1] }, b: { ms: [0.5, 0.5, 0.5, 0.5, 0.5, 1.1] }, c: { ms: 9 } }));
  expect(found.Fastest).toBe("the intervals single out no strategy.");
  expect(found["Too close to call"]).toMatch(/^a and b on w/);
});

test("it rules out leaks, failures and blow-ups, and says that the winner is only the best of the rest", () => {
  const found = advice(
    one({
      a: {},
      b: { ms: 2 },
      leaky: { ms: 0.1, leak: 4 },
      deep: { status: "stack-overflow" },
      fat: { ms: 0.1, peak: 2e6 },
    }),
  );
  expect(found.Fastest).toMatch(/^a on w \(of those not ruled out\)/);
  expect(found["Ruled out"]).toBe(
    "leaky, by a leak on w (4 nodes); deep, by a stack overflow on w; fat, by a blow-up on w (2000× the median peak).",
  );
});

test("an estimate is never the leanest", () => {
  expect(advice(one({ a: {}, b: { peak: 2000 }, v8: { peak: 1, estimate: true } })).Leanest).toMatch(
    /^a on w.*v8 is only estimated/,
  );
});

test.each([
  ["indicative", (results) => Object.assign(results.settings, { quick: true }), /Run without it/],
  ["unpinned", (results) => Object.assign(results.environment, { pinned: false }), /taskset/],
  ["unfinished", (results) => results.pending.push({ workload: "w", size: 1 }), /--resume/],
  [
    "unsettled",
    (results) => results.cells[0].samples.map((sample) => Object.assign(sample, { settled: false })),
    /--size/,
  ],
  [
    "luck",
    ({ cells }) =>
      Object.assign(cells[1], { luck: 0.2, time: { ...cells[1].time, low: 1.01, ratio: 1.02, verdict: "unresolved" } }),
    /b on w \(20%\).*Choose by memory/,
  ],
  ["too-short", (results) => Object.assign(results.environment, { clockMs: 1 }), /--size/],
  [
    "noisy",
    (results) => results.cells[1].samples.map((sample) => Object.assign(sample, { totalMs: 5 + sample.set * 3 })),
    /--budget/,
  ],
])("the warning %s names its remedy", (kind, spoil, remedy) => {
  const results = one({ a: {}, b: {} });
  expect(warningsOf(results)).toEqual([]);
  spoil(results);
  expect(warningsOf(results)).toEqual([{ kind, message: expect.stringMatching(remedy) }]);
});
