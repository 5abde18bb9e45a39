import { print } from "../harness/cli/output.js";
import { agenda, type Work } from "../harness/run/agenda.js";
import { defaultBudget } from "../harness/run/budget.js";
import { planRun } from "../harness/run/plan.js";
import { executeRun } from "../harness/run/run.js";
import { workThrough } from "../harness/run/schedule.js";

// A simulation of the default run on more cores than this machine has. It measures how long each workload takes as one of
// two jobs, and plays those times through the real scheduler on a fake clock. Cores are taken not to slow each other more.

const JOBS = [2, 4, 8];

/** Sleeps take no time: when all are asleep, the clock jumps to the first that wakes. */
class FakeClock {
  ms = 0;
  private readonly sleepers: { at: number; wake(): void }[] = [];

  sleep(ms: number): Promise<void> {
    return new Promise((wake) => this.sleepers.push({ at: this.ms + ms, wake }));
  }

  async runOut(): Promise<void> {
    for (;;) {
      await new Promise(setImmediate);
      const first = this.sleepers.sort((a, b) => a.at - b.at).shift();
      if (!first) return;
      this.ms = first.at;
      first.wake();
    }
  }
}

/** When each workload began, was counted and was done. */
const marks = new Map<string, { began: number; counted: number; done?: number }>();
const start = performance.now();
const { cells } = await executeRun(await planRun({ jobs: 2, mistakes: true }), {
  onUpdate(_, { label, step, part }) {
    const now = performance.now();
    const own = marks.get(label) ?? { began: now, counted: now };
    if (part)
      marks.set(label, step === "done" ? { ...own, done: now } : step === "timing" ? own : { ...own, counted: now });
  },
});
const realMs = performance.now() - start;
const mistakesMs = Math.min(...[...marks.values()].map(({ began }) => began)) - start;

async function simulate(jobs: number): Promise<number> {
  const clock = new FakeClock();
  const work = [...marks.values()].map(
    ({ began, counted, done = counted }): Work<number> => ({
      isAlone: false,
      async measure() {
        await clock.sleep(done - began);
        // Every workload wants all the further repetitions that there is time for.
        const need = { priority: 1, nextRepetitionMs: (done - counted) / 3 };
        return { need, repeat: () => clock.sleep(need.nextRepetitionMs) };
      },
    }),
  );
  const next = agenda(work, defaultBudget(cells.length, jobs), () => clock.ms);
  await Promise.all([workThrough({ each: [...Array(jobs).keys()], whole: -1 }, next), clock.runOut()]);
  return mistakesMs + clock.ms;
}

const seconds = (ms: number): string => `${Math.round(ms / 1000)} s`;
print(`Measured, with 2 jobs: ${seconds(realMs)}`);
for (const jobs of JOBS) print(`Simulated, with ${jobs} jobs: ${seconds(await simulate(jobs))}`);
