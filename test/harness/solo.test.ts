import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Cpu } from "../../harness/measure/timing/cpu.js";
import { FULL_EFFORT } from "../../harness/measure/timing/effort.js";
import { Stage } from "../../harness/measure/timing/stage.js";
import { planRun } from "../../harness/run/plan.js";
import { prepareCells } from "../../harness/run/prepare-cells.js";
import { besideOthers, canHold, neverHeld, solo } from "../../harness/system/processes/solo.js";
import { suspensionsSoFar } from "../../harness/system/processes/watchdog.js";
import { withEcho } from "./echo.js";

/** Begins a solo, and returns the function that ends it. */
function begunSolo() {
  return new Promise((begun) => {
    const over = solo(
      () =>
        new Promise((end) =>
          begun(() => {
            end();
            return over;
          }),
        ),
    );
  });
}

test("of three jobs' slices, the solos overlap with none, and the others with each other", async () => {
  const running = new Set();
  const met = new Set();
  const runner = (kind, ms) => () => {
    const own = { kind };
    return {
      isSolo: kind === "solo",
      start: async () => {},
      async slice() {
        for (const other of running) met.add(`${other.kind} and ${kind}`);
        running.add(own);
        await sleep(ms);
        running.delete(own);
        return { iterations: 1, totalMs: ms, phasesMs: [] };
      },
      finish: async () => ({ settled: true, collections: 0, peakRssBytes: 0 }),
      stop: async () => {},
    };
  };
  const job = (ms) =>
    new Stage(new Cpu([]), runner("plain", 1)).repeat(0, [runner("plain", ms), runner("solo", ms)], {
      rounds: 6,
      mostMs: 1000,
    });
  const samples = (await Promise.all([1, 2, 3].map(job))).flat();
  expect([...met]).toEqual(["plain and plain"]);
  expect(samples.map(({ iterations }) => iterations)).toEqual(Array(6).fill(6));
});

test("just the strategies on V8's heap run solo", async () => {
  const [step] = (await planRun({ workloads: ["ring"], strategies: ["manual", "gc", "using"], size: 10 })).steps;
  const cells = await prepareCells({ ...step, brief: true, isForTimeAlone: true }, [], FULL_EFFORT, {
    timeoutSeconds: 60,
  });
  const runners = cells.map(({ timeable }) => timeable.launch({ repetition: 0, setbacks: 0 }));
  await Promise.all(runners.map((runner) => runner.stop()));
  expect(runners.map(({ isSolo }) => isSolo)).toEqual([false, true, true]);
});

test("a slice that fails holds nobody up", async () => {
  const failing = [solo, besideOthers].map((run) => run(() => Promise.reject(new Error("lost"))));
  expect((await Promise.allSettled(failing)).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(await solo(async () => 1)).toBe(1);
  expect(await withEcho((worker) => worker.call("echo", 2))).toBe(2);
});

test.runIf(canHold)("a process at work is held during a solo, which is no timeout and no suspension", () =>
  withEcho(async (worker) => {
    const end = await begunSolo();
    const suspensions = suspensionsSoFar();
    const answer = worker.wait(new Promise(() => {}), 0.25).catch(({ status }) => status);
    expect(await Promise.race([answer, sleep(600, "waiting")])).toBe("waiting");
    expect(suspensionsSoFar()).toBe(suspensions);
    await end();
    expect(await answer).toBe("timeout");
  }),
);

test.runIf(canHold)("a call that was made before a solo is answered only after it", () =>
  withEcho(async (worker) => {
    const answer = worker.call("later", 300);
    const end = await begunSolo();
    expect(await Promise.race([answer, sleep(600, "waiting")])).toBe("waiting");
    await end();
    expect(await answer).toBe(300);
  }),
);

test("a process that times its pauses goes on during a solo", () =>
  withEcho(async (worker) => {
    const end = await begunSolo();
    expect(await neverHeld(() => worker.call("later", 1)).finally(end)).toBe(1);
  }));
