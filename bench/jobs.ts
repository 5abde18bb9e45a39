import { print } from "../harness/cli/output.js";
import { agenda, type Work } from "../harness/run/agenda.js";
import { defaultBudget } from "../harness/run/budget.js";
import { planRun } from "../harness/run/plan.js";
import { executeRun } from "../harness/run/run.js";
import { workThrough } from "../harness/run/schedule.js";
import type { Sample } from "../reports/results/schema.js";
import { sum } from "../reports/statistics/averages.js";
import { FEWEST_REPETITIONS } from "../reports/statistics/interval.js";
import { kindOf } from "../reports/statistics/ratios.js";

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

  /** A solo: everybody else's work stands still for so long. */
  hold(ms: number): void {
    this.ms += ms;
    for (const sleeper of this.sleepers) sleeper.at += ms;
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

const soloCells = cells.filter((cell) => kindOf(cell) === "collector");
const soloMs = (samples: readonly Sample[]): number => sum(samples.map(({ totalMs }) => totalMs));
/** The share of the measured run in which no job had a solo. */
const unheld = 1 - soloMs(soloCells.flatMap(({ samples }) => samples)) / realMs;

async function simulate(jobs: number): Promise<number> {
  const clock = new FakeClock();
  const work = [...marks].map(([label, { began, counted, done = counted }]): Work<number> => {
    const own = soloCells.filter(({ workload }) => workload === label);
    const ownMs = soloMs(own.flatMap(({ samples }) => samples.slice(0, FEWEST_REPETITIONS))) / FEWEST_REPETITIONS;
    const nextRepetitionMs = (done - counted) / FEWEST_REPETITIONS;
    const repeat = async (): Promise<void> => {
      await clock.sleep(unheld * nextRepetitionMs);
      clock.hold(ownMs);
    };
    return {
      isAlone: false,
      async measure() {
        await clock.sleep(unheld * (counted - began));
        for (let repetition = 0; repetition < FEWEST_REPETITIONS; repetition++) await repeat();
        // Every workload wants all the further repetitions that there is time for.
        return { need: { priority: 1, nextRepetitionMs }, repeat };
      },
    };
  });
  const next = agenda(work, defaultBudget(cells.length, jobs), () => clock.ms);
  await Promise.all([workThrough({ each: [...Array(jobs).keys()], whole: -1 }, next), clock.runOut()]);
  return mistakesMs + clock.ms;
}

const seconds = (ms: number): string => `${Math.round(ms / 1000)} s`;
print(`Measured, with 2 jobs: ${seconds(realMs)}`);
for (const jobs of JOBS) print(`Simulated, with ${jobs} jobs: ${seconds(await simulate(jobs))}`);
