import { describe, expect, test } from "vitest";
import { pauseIn, readActivity } from "../../harness/measure/timing/compiler.js";
import { fastCores, fastCpuCount, rankCpus } from "../../harness/measure/timing/cores.js";
import { Cpu, claimCpus } from "../../harness/measure/timing/cpu.js";
import { Cycle } from "../../harness/measure/timing/cycle.js";
import { groupsThatFit } from "../../harness/measure/timing/groups.js";
import { Planter } from "../../harness/measure/timing/planter.js";
import { mostUrgent, priorityOf } from "../../harness/measure/timing/priority.js";
import { ownTime, usageMeter } from "../../harness/measure/timing/stopwatch.js";
import { summarise, takeTurns } from "../../harness/measure/timing/turns.js";
import { quietIterationsFor, WarmUp } from "../../harness/measure/timing/warm-up.js";
import { defaultBudget, fixedBudget } from "../../harness/run/budget.js";
import { twinsOf } from "../../harness/run/calibrate.js";
import { WorkerFailure } from "../../harness/system/processes/failure.js";

const slice = (totalMs, iterations = 1) => ({ iterations, totalMs, phasesMs: [1, totalMs - 1] });

describe("turns", () => {
  const runner = (log, name, totalMs) => async () => {
    log.push(name);
    return slice(totalMs, 2);
  };

  test("reverse every round, and add up", async () => {
    const log = [];
    const turns = await takeTurns([runner(log, "a", 10), runner(log, "b", 10)], { rounds: 4, mostMs: 100 }, 1);
    expect(log.join("")).toBe("baabbaab");
    expect(summarise(turns)[0]).toEqual({
      iterations: 8,
      totalMs: 40,
      phasesMs: [4, 36],
      wholeMs: 5,
      steadyMs: 5,
      lostMs: 0,
    });
  });

  test("spread a slow runner over the same stretch of time", async () => {
    const log = [];
    await takeTurns([runner(log, "a", 10), runner(log, "S", 30)], { rounds: 6, mostMs: 60 });
    expect(log.join("")).toBe("aSaaSaaa");
  });

  test("of different lengths lose the same drift, although the machine slowed after one had ended", () => {
    const drift = [1, 1.1, 1, 1.1, 2, 2.1, 2, 2.1, 2, 2.1];
    const times = [drift, drift, drift.slice(0, 4).map((speed) => 3 * speed), drift];
    const [base, , short] = summarise(times.map((own) => own.map((ms) => slice(ms))));
    expect(short.wholeMs / base.wholeMs).toBeCloseTo(3);
  });

  /** Its last slice in each cycle pays for the whole of it, and its slices take 2 ms on average. */
  function collector(length) {
    let made = 0;
    return async () => {
      const isMidCycle = ++made % length !== 0;
      return { ...slice(isMidCycle ? 1 : 1 + length), isMidCycle };
    };
  }

  test.each([
    [[5], [15]],
    [[7], [14]],
    [[25], [25]],
    [
      [4, 25],
      [16, 25],
    ],
  ])("go on until collectors with cycles of %j slices have had whole ones", async (lengths, expected) => {
    const runners = [async () => slice(1), async () => slice(1), async () => slice(1), ...lengths.map(collector)];
    const [base, , , ...summaries] = summarise(await takeTurns(runners, { rounds: 14, mostMs: 350 }));
    expect(summaries.map(({ iterations, wholeMs }) => [iterations, wholeMs])).toEqual(
      expected.map((each) => [each, 2]),
    );
    expect(base.iterations).toBe(Math.max(...expected));
  });

  test("do not take the full collections of two runners in one round for a slow machine", async () => {
    const turns = await takeTurns([collector(5), collector(5), async () => slice(1)], { rounds: 14, mostMs: 350 });
    expect(summarise(turns).map(({ wholeMs }) => wholeMs)).toEqual([2, 2, 1]);
  });

  test("do not wait for the cycle of a runner that has failed", async () => {
    const answers = [{ ...slice(1), isMidCycle: true }];
    const failing = async () => answers.pop() ?? Promise.reject(new WorkerFailure("timeout", "late"));
    expect(await takeTurns([failing, runner([], "a", 1)], { rounds: 1, mostMs: 99 })).toMatchObject([
      { status: "timeout" },
      { length: 2 },
    ]);
  });

  test("go on without a runner that fails", async () => {
    const failure = new WorkerFailure("timeout", "late");
    const turns = await takeTurns([() => Promise.reject(failure), runner([], "a", 10)], { rounds: 2, mostMs: 99 });
    expect(turns).toMatchObject([failure, { length: 2 }]);
  });

  test("lose the machine's drift, and keep one runner's pause in its whole time", () => {
    const drift = [1, 1, 1.7, 1.7, 1, 1.2, 1, 1];
    const times = [drift, drift.map((speed, round) => speed * (round === 3 ? 10 : 2)), drift.map((speed) => 3 * speed)];
    const [base, pausing] = summarise(times.map((own) => own.map((ms) => slice(ms))));
    expect(pausing.steadyMs / base.steadyMs).toBeCloseTo(2);
    expect(pausing.wholeMs / base.wholeMs).toBeCloseTo(3);
  });
});

describe("the collector's cycle", () => {
  const MIB = 2 ** 20;
  /** A letter for each slice: open, early or neither. The old generation grows by `mibibytes` in each, and is collected at 30. */
  function follow(mibibytes, slices, sliceMs = 10) {
    const cycle = new Cycle(0, 32 * MIB, 3000);
    return Array.from({ length: slices }, (_, index) => {
      const oldBytes = (((index + 1) * mibibytes) % 30) * MIB;
      cycle.add(oldBytes, oldBytes < mibibytes * MIB, sliceMs);
      return cycle.isOpen ? "o" : cycle.isEarly ? "e" : ".";
    }).join("");
  }

  test("ends with each full collection, and the first few are early", () => {
    expect(follow(10, 15)).toBe("ooeooeooeoo.oo.");
  });

  test("ends in every slice that had one, although the old generation is larger each time", () => {
    expect(follow(31, 6)).toBe("eee...");
  });

  test("is not early any more after one long one", () => expect(follow(1, 30)).toBe(`${"o".repeat(29)}.`));

  test("is not waited for if the old generation hardly grows", () => expect(follow(0.1, 40)).toBe(".".repeat(40)));

  test("is not waited for past the limit", () => expect(follow(1, 5, 1000)).toBe("oo..."));

  test("is not waited for without end if the old generation only grows", () => {
    const cycle = new Cycle(0, 32 * MIB, Number.POSITIVE_INFINITY);
    const open = Array.from({ length: 200 }, (_, index) => {
      cycle.add((index + 1) * MIB, false, 1);
      return cycle.isOpen;
    });
    expect([open.indexOf(false), open.lastIndexOf(true)]).toEqual([79, 78]);
  });
});

test.each([
  ["what another process took is not charged", 7, 0, { cpuMs: 3, waits: 0 }, 3],
  ["nor is what was done off the clock", 7, 1, { cpuMs: 4, waits: 0 }, 3],
  ["a loss off the clock changes nothing", 3, 5, { cpuMs: 4, waits: 0 }, 3],
  ["a cell that sleeps pays for it", 7, 0, { cpuMs: 3, waits: 1 }, 7],
  ["other threads' time is not added", 3, 0, { cpuMs: 5, waits: 0 }, 3],
])("%s", (_, onClockMs, offClockMs, after, expected) => {
  expect(ownTime(onClockMs, offClockMs, { cpuMs: 0, waits: 0 }, after)).toBe(expected);
});

test.runIf(process.platform === "linux")("a wait of another thread is not the cell's, and one of its own is", () => {
  let waitsOfAll = 0;
  const meter = usageMeter(() => ({ cpuMs: 0, waits: waitsOfAll }));
  const waitsIn = (work) => {
    const before = meter.before();
    work();
    waitsOfAll += 1e6;
    return meter.after().waits - before.waits;
  };
  // The main thread may itself wait now and then, so the fewest of several tries is judged.
  expect(Math.min(...Array.from({ length: 20 }, () => waitsIn(() => {})))).toBe(0);
  expect(waitsIn(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5))).toBeGreaterThan(0);
});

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

test.each(twinsOf({}, 15).slice(1))("calibrate plants exactly its share as $name", ({ planted }) => {
  let clock = 0;
  const planter = new Planter(planted, () => {
    clock += 0.001;
    return clock;
  });
  const times = Array.from({ length: 201 }, () => {
    const start = clock;
    clock += 2;
    planter.spin();
    planter.learn(1, clock - start);
    return clock - start;
  }).slice(1);
  expect(times.reduce((a, b) => a + b) / 400).toBeCloseTo(1.15, 2);
  expect(times.filter((ms) => ms > 2.1)).toHaveLength(200 / planted.every);
});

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

test("a slice in which the compiler worked keeps its pause, without the compiler's time, and is otherwise done again", () => {
  expect(pauseIn({ iterations: 4, totalMs: 10, phasesMs: [5, 5] }, 2, 1)).toEqual({
    iterations: 4,
    totalMs: 8,
    phasesMs: [4, 4],
  });
  expect(pauseIn({ iterations: 4, totalMs: 10, phasesMs: [5, 5] }, 5.9, 1)).toBeUndefined();
  expect(pauseIn({ iterations: 4, totalMs: 4, phasesMs: [2, 2] }, 9, 1)).toBeUndefined();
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

describe("the CPU", () => {
  const each = (file, values) => (path) => (path.endsWith(file) ? values[/cpu(\d+)\//.exec(path)[1]] : undefined);
  test.each([
    ["the last of equals", "0-3", () => undefined, [3, 2, 1, 0]],
    ["only an allowed one", "0,2-3,7", () => undefined, [7, 3, 2, 0]],
    ["no Atom core", "0-5", (path) => (path.includes("cpu_atom") ? "2-5" : undefined), [1, 0]],
    ["an Atom core if there is no other", "4-5", (path) => (path.includes("cpu_atom") ? "2-5" : undefined), [5, 4]],
    ["no little core", "0-3", each("cpu_capacity", ["1024", "1024", "446", "446"]), [1, 0]],
    ["no core with a low clock", "0-2", each("cpuinfo_max_freq", ["5100000", "4900000", "3300000"]), [1, 0]],
    ["another core before a sibling", "0-3", each("thread_siblings_list", ["0-1", "0-1", "2-3", "2-3"]), [2, 0, 3, 1]],
    [
      "two cores where one has a single allowed CPU",
      "1-3",
      each("thread_siblings_list", ["0-1", "0-1", "2-3", "2-3"]),
      [2, 1, 3],
    ],
    ["none where the system does not say", "", () => undefined, []],
  ])("is %s", (_, allowed, read, expected) => expect(rankCpus(fastCores(allowed, read))).toEqual(expected));

  test("takes a thread only if it is a fast one", () => {
    const ratings = each("cpu_capacity", ["1024", "1024", ...Array(8).fill("446")]);
    expect(fastCpuCount(fastCores("0-9", ratings))).toBe(2);
  });

  test.runIf(process.platform === "linux")("are as many as a run has threads, if so many are free", async () => {
    const claim = (threads) => claimCpus(threads, [2, 1, 0], `ownbench-threads-${process.pid}`);
    const held = [await claim(2), await claim(2)];
    expect(held.map((cpus) => new Cpu(cpus.held, 2).isPinned)).toEqual([true, false]);
    for (const cpu of held) cpu.release();
  });

  test.runIf(process.platform === "linux")("is never one that another run holds", async () => {
    const claim = () => claimCpus(1, [1, 0], `ownbench-test-${process.pid}`);
    const held = [await claim(), await claim(), await claim()];
    expect(held.map((cpus) => cpus.held)).toEqual([[1], [0], []]);
    held[0].release();
    held.push(await claim());
    expect(held[3].held).toEqual([1]);
    for (const cpu of held) cpu.release();
  });
});
