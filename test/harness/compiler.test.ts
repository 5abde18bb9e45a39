import { describe, expect, test } from "vitest";
import { pauseIn, readActivity } from "../../harness/measure/timing/compiler.js";
import { quietIterationsFor, WarmUp } from "../../harness/measure/timing/warm-up.js";

describe("a warm-up", () => {
  const run = (msOf, compilesIn, limitMs = 1000) => {
    const warmUp = new WarmUp({ quietIterations: 3, limitMs });
    while (!warmUp.isOver) warmUp.add(1, msOf, compilesIn(warmUp.slices));
    return [warmUp.slices, warmUp.isQuiet];
  };

  test("takes the same iterations on a fast machine and a slow one", () => {
    for (const ms of [0.1, 50]) expect(run(ms, (index) => [0, 1, 4].includes(index))).toEqual([8, true]);
  });
  test("says so when the compiler never rests", () => expect(run(100, () => true)).toEqual([10, false]));
  test("gives long iterations the time to be compiled", () =>
    expect(run(900, (index) => index < 3)).toEqual([4, true]));
  test("waits longer the less an iteration does", () =>
    expect([1e7, 1e5, 600, 0].map(quietIterationsFor)).toEqual([3, 20, 3334, 5000]));
});

test("V8's trace tells of compilations, and of deoptimisations of the cell's code alone", () => {
  const compiled = new Set();
  const discard = (name) => `[marking dependent code 0x1 <Code TURBOFAN> (0x2 <SharedFunctionInfo ${name}>`;
  const compilation =
    "[compiling method 0x1 <JSFunction build (sfi = 0x2)> (target TURBOFAN)]\n" +
    "[completed compiling 0x1 <JSFunction build (sfi = 0x2)> (target TURBOFAN) - took 0.5, 2.0, 0.25 ms]\n";
  expect(readActivity(compilation, compiled)).toEqual({ worked: true, compileMs: 2.75, deoptimised: false });
  expect(readActivity(discard("setUp"), compiled).worked).toBe(false);
  for (const trace of [discard("build"), "[bailout (kind: deopt-eager, reason: wrong map)"])
    expect(readActivity(trace, compiled)).toMatchObject({ worked: true, deoptimised: true });
});

test("a slice in which the compiler worked keeps its pause, without the compiler's time, and is otherwise done again", () => {
  expect(pauseIn({ iterations: 4, totalMs: 10, phasesMs: [5, 5] }, 2, 1)).toEqual({
    iterations: 4,
    totalMs: 8,
    phasesMs: [4, 4],
  });
  expect(pauseIn({ iterations: 4, totalMs: 10, phasesMs: [5, 5] }, 5.9, 1)).toBeUndefined();
  expect(pauseIn({ iterations: 4, totalMs: 4, phasesMs: [2, 2] }, 9, 1)).toBeUndefined();
});
