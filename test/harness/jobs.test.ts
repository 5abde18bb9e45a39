import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { cpuQuota } from "../../harness/measure/timing/cores.js";
import { agenda } from "../../harness/run/agenda.js";
import { defaultBudget, fixedBudget } from "../../harness/run/budget.js";
import { dealCores, defaultJobs, demandCores } from "../../harness/run/jobs.js";
import { workThrough } from "../../harness/run/schedule.js";
import { wasKilled } from "../../harness/system/processes/subprocess.js";

const GIB = 2 ** 30;

describe("the default number of jobs", () => {
  const step = { workload: { size: { default: 100 } }, strategies: [{}], size: 100, heapLimitBytes: GIB };
  test.each([
    ["is that of the cores", step, 4, 16, 4],
    ["has a cap", step, 64, 256, 8],
    ["is what fits in memory", step, 8, 3.5, 3],
    ["is never none", step, 8, 0.2, 1],
    ["leaves a larger size room for its whole heap", { ...step, size: 101 }, 8, 4.5, 2],
    ["does so for a user's module too", { ...step, strategies: [{ foreign: true }] }, 8, 4.5, 2],
  ])("%s", (_, given, cores, gibibytes, jobs) => expect(defaultJobs([given], cores, gibibytes * GIB)).toBe(jobs));
});

test("more jobs than cores are refused", () => {
  expect(() => demandCores(5, 4)).toThrow("--jobs 5 is more than the 4 full-speed cores here");
});

test.each([
  [{ "cpu.max": "250000 100000" }, 2],
  [{ "cpu.max": "50000 100000" }, 1],
  [{ "cpu.max": "max 100000" }, Number.POSITIVE_INFINITY],
  [{ "cpu.cfs_quota_us": "300000", "cpu.cfs_period_us": "100000" }, 3],
  [{ "cpu.cfs_quota_us": "-1", "cpu.cfs_period_us": "100000" }, Number.POSITIVE_INFINITY],
])("a container's quota of %j is %d CPUs", (files, cpus) => {
  expect(cpuQuota((path) => files[path.split("/").at(-1)])).toBe(cpus);
});

test("no two jobs share a core, not even to warm up", () => {
  const cores = [4, 3, 2, 1, 0].map((core) => [core, core + 5]);
  expect(dealCores(cores, [4, 3])).toEqual([
    [4, 9, 2, 7, 0, 5],
    [3, 8, 1, 6],
  ]);
});

test.each([
  ["linux", { code: null, signal: "SIGKILL", stderr: "" }, true],
  ["linux", { code: 1, signal: null, stderr: "" }, false],
  ["win32", { code: 1, signal: null, stderr: "" }, true],
  ["win32", { code: 0xc000013a, signal: null, stderr: "" }, true],
  ["win32", { code: 1, signal: null, stderr: "Error: uncaught" }, false],
  ["win32", { code: 0xc0000005, signal: null, stderr: "" }, false],
])("on %s, a process that ends with %j was killed: %s", (platform, ending, expected) => {
  expect(wasKilled(ending, platform)).toBe(expected);
});

describe("on a fake clock", () => {
  beforeEach(() => vi.useFakeTimers({ now: 0 }));
  afterEach(() => vi.useRealTimers());

  /** Each step takes `ms`, and wants so many further repetitions of a second. It returns what ran when and where. */
  async function simulate(steps, count, budget = defaultBudget(1, count)) {
    const log = [];
    const spend = async (what, job, ms) => {
      const from = Date.now();
      await new Promise((resolve) => setTimeout(resolve, ms));
      log.push({ what, job, from, to: Date.now() });
    };
    const work = steps.map(({ ms, wants = 0, isAlone = false, fails }, index) => ({
      isAlone,
      async measure(job) {
        await spend(`step ${index}`, job, ms);
        if (fails) throw new Error("planted");
        const need = { priority: wants, nextRepetitionMs: 1000 };
        return { need, repeat: (on) => spend(`again ${index}`, on, 1000).then(() => need.priority--) };
      },
    }));
    const jobs = { each: [...Array(count).keys()], whole: "whole" };
    const ended = workThrough(jobs, agenda(work, budget, Date.now)).then(
      () => ({ log, ms: Date.now() }),
      (error) => ({ log, ms: Date.now(), error }),
    );
    await vi.runAllTimersAsync();
    return ended;
  }
  const overlap = (a, b) => a !== b && a.from < b.to && b.from < a.to;

  test.each([
    [1, 80_000],
    [2, 40_000],
    [8, 10_000],
  ])("%i jobs measure eight equal steps in %i ms", async (count, ms) => {
    expect((await simulate(Array(8).fill({ ms: 10_000 }), count)).ms).toBe(ms);
  });

  test("a job does one thing at a time, and no step is at two jobs", async () => {
    const { log } = await simulate(
      [5, 9, 2, 7, 3].map((seconds) => ({ ms: 1000 * seconds, wants: 4 })),
      3,
    );
    const clash = (a, b) => overlap(a, b) && (a.job === b.job || a.what.at(-1) === b.what.at(-1));
    expect([log.length > 5, log.filter((a) => log.some((b) => clash(a, b)))]).toEqual([true, []]);
  });

  test("a step with threads has the whole machine to itself, for its further repetitions too", async () => {
    const { log } = await simulate([{ ms: 3000, wants: 3 }, { ms: 1000 }, { ms: 1000, wants: 2, isAlone: true }], 2);
    const own = log.filter(({ what }) => what.endsWith("2"));
    expect(own.map(({ job }) => job)).toEqual(Array(3).fill("whole"));
    expect(own.filter((a) => log.some((b) => overlap(a, b)))).toEqual([]);
  });

  test("an idle job narrows intervals while the last step is measured, and the run then adds no more", async () => {
    const { log, ms } = await simulate([{ ms: 1000, wants: 99 }, { ms: 20_000 }], 2);
    expect([ms, log.filter(({ what }) => what === "again 0").length]).toEqual([20_000, 19]);
  });

  test("a budget is used and kept", async () => {
    const steps = Array(4).fill({ ms: 10_000, wants: 99 });
    const { ms } = await simulate(steps, 2, fixedBudget(50_000, steps, 0, 2));
    expect(ms).toBe(44_000);
  });

  test("an error starts nothing more, and is thrown once the other jobs have ended", async () => {
    const { log, ms, error } = await simulate([{ ms: 1000, fails: true }, { ms: 5000 }, { ms: 1000 }], 2);
    expect([log.map(({ what }) => what), ms, error.message]).toEqual([["step 0", "step 1"], 5000, "planted"]);
  });
});
