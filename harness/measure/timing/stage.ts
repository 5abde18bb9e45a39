import type { Sample } from "../../../reports/results/schema.js";
import { built } from "../../files/own-files.js";
import { asFailure, MOST_TRIES, WorkerFailure } from "../../workers/failure.js";
import { inFullWaves, inParallel } from "../../workers/pool.js";
import { suspensionsSoFar } from "../../workers/watchdog.js";
import { timingFlags } from "../v8-flags.js";
import type { Cpu } from "./cpu.js";
import { nodeRunner, plainJob } from "./node-runner.js";
import yardstick from "./reference-loop.js";
import type { Runner } from "./runner.js";
import { type Quota, summarise, type Turns, takeTurns } from "./turns.js";

/** Sets take these in turn, so that one slow process cannot tilt them all. */
const YARDSTICKS = 3;
/** The yardstick is ours, and a short --timeout is not meant for it. */
const YARDSTICK_SECONDS = 60;

export function referenceRunner(signal?: AbortSignal): Runner {
  const expected = yardstick.expected({ size: 1, seed: 1 });
  const warmUp = { quietIterations: 20, limitMs: 1000 };
  return nodeRunner(
    { ...plainJob(built("harness/measure/timing/reference-loop.js"), 1), expected, warmUp },
    { signal, timeoutSeconds: YARDSTICK_SECONDS, flags: timingFlags() },
  );
}

/** Where a run's sets take place: its CPU, and the processes of the yardstick. */
export class Stage {
  private readonly yardsticks = new Map<number, Runner>();

  constructor(
    readonly cpu: Cpu,
    private readonly launchYardstick: () => Runner,
  ) {}

  /**
   * One set: a fresh process for each participant. They warm up on every CPU, and are then pinned to one and take turns
   * with the yardstick. If the run is suspended or the yardstick killed, that is nobody's fault, and it starts over.
   */
  async repeat(
    set: number,
    participants: readonly (() => Runner)[],
    quota: Quota,
  ): Promise<(Sample | WorkerFailure)[]> {
    for (let tries = 1; ; tries++) {
      const { outcomes, wasSuspended } = await this.trySet(set, participants, quota);
      const isLast = tries === MOST_TRIES;
      if (!(outcomes instanceof Error)) {
        if (!wasSuspended || isLast) return outcomes;
        continue;
      }
      await this.stopYardsticks();
      if (isLast)
        return participants.map(() => new WorkerFailure("error", `the yardstick failed: ${outcomes.message}`));
    }
  }

  async close(): Promise<void> {
    await this.stopYardsticks();
    this.cpu.release();
  }

  private async stopYardsticks(): Promise<void> {
    await Promise.all([...this.yardsticks.values()].map((runner) => runner.stop()));
    this.yardsticks.clear();
  }

  private async trySet(
    set: number,
    participants: readonly (() => Runner)[],
    quota: Quota,
  ): Promise<{ outcomes: (Sample | WorkerFailure)[] | WorkerFailure; wasSuspended: boolean }> {
    const own: Runner[] = [];
    const ready = async (runner: Runner): Promise<Runner["slice"]> => {
      const failure = await runner.start().catch(asFailure);
      if (failure) return () => Promise.reject(failure);
      await this.cpu.pin(runner.pid);
      return runner.slice;
    };
    const readyYardstick = async (): Promise<Runner["slice"]> => {
      const known = this.yardsticks.get(set % YARDSTICKS);
      if (known) return known.slice;
      const runner = this.launchYardstick();
      this.yardsticks.set(set % YARDSTICKS, runner);
      return ready(runner);
    };
    const preparations = participants.map((launch, index) => () => {
      own[index] = launch();
      return ready(own[index]);
    });

    try {
      // The baseline is usually the simplest and the quickest to start, which suits the end of the queue.
      const queue = [...preparations, readyYardstick].reverse();
      const runners = (await inParallel(queue, (prepare) => prepare(), inFullWaves(preparations.length))).reverse();
      const suspensions = suspensionsSoFar();
      const turns = await takeTurns(runners, quota, set);
      const wasSuspended = suspensionsSoFar() > suspensions;
      const reference = turns[participants.length];
      if (reference instanceof Error) return { outcomes: reference, wasSuspended };

      const sound = turns.filter((each): each is Turns => !(each instanceof Error));
      const summaries = summarise(sound);
      const yardstickMs = summaries[sound.length - 1].wholeMs;
      const outcomes = own.map(async (runner, index) => {
        const taken = turns[index];
        if (taken instanceof Error) return taken;
        const summary = summaries[sound.indexOf(taken)];
        return runner.finish().then((usage): Sample => ({ set, ...summary, yardstickMs, ...usage }), asFailure);
      });
      return { outcomes: await Promise.all(outcomes), wasSuspended };
    } finally {
      await Promise.all(own.map((runner) => runner.stop()));
    }
  }
}
