import { describe, expect, test } from "vitest";
import { summarise, takeTurns } from "../../harness/measure/timing/turns.js";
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
