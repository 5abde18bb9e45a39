import type { Sample } from "../../../reports/results/schema.js";
import { built } from "../../system/own-files.js";
import { asFailure, MOST_TRIES, WorkerFailure } from "../../system/processes/failure.js";
import { inFullWaves, inParallel } from "../../system/processes/pool.js";
import { pageFaultsOf } from "../../system/processes/process-status.js";
import { besideOthers, solo } from "../../system/processes/solo.js";
import { suspensionsSoFar } from "../../system/processes/watchdog.js";
import { timingFlags } from "../v8-flags.js";
import type { Cpu } from "./cpu.js";
import { nodeRunner, plainJob } from "./node-runner.js";
import referenceLoop from "./reference-loop.js";
import type { Runner } from "./runner.js";
import { type Quota, summarise, type Turns, takeTurns } from "./turns.js";

/** Repetitions take these in turn, so that one slow process cannot tilt them all. */
const REFERENCES = 3;
/** The reference loop is ours, and a short --timeout is not meant for it. */
const REFERENCE_SECONDS = 60;

export function referenceRunner(signal?: AbortSignal): Runner {
  const expected = referenceLoop.expected({ size: 1, seed: 1 });
  const warmUp = { quietIterations: 20, limitMs: 1000 };
  return nodeRunner(
    { ...plainJob(built("harness/measure/timing/reference-loop.js"), 1), expected, warmUp },
    { signal, timeoutSeconds: REFERENCE_SECONDS, flags: timingFlags() },
  );
}

const sliceOf =
  (runner: Runner): Runner["slice"] =>
  () =>
    (runner.isSolo ? solo : besideOthers)(runner.slice);

/** Where a job's repetitions take place: its CPU, and the processes of the reference loop. */
export class Stage {
  private readonly references = new Map<number, Runner>();

  constructor(
    readonly cpu: Cpu,
    private readonly launchReference: () => Runner,
  ) {}

  /**
   * One repetition: a fresh process for each participant. They warm up on all the job's CPUs, and are then pinned to one and take turns
   * with the reference loop. If the run is suspended or the reference loop killed, that is nobody's fault, and it starts over.
   */
  async repeat(
    repetition: number,
    participants: readonly (() => Runner)[],
    quota: Quota,
  ): Promise<(Sample | WorkerFailure)[]> {
    for (let tries = 1; ; tries++) {
      const { outcomes, wasSuspended } = await this.attempt(repetition, participants, quota);
      const isLast = tries === MOST_TRIES;
      if (!(outcomes instanceof Error)) {
        if (!wasSuspended || isLast) return outcomes;
        continue;
      }
      await this.close();
      if (isLast)
        return participants.map(() => new WorkerFailure("error", `the reference loop failed: ${outcomes.message}`));
    }
  }

  /** Stops the reference loops. */
  async close(): Promise<void> {
    await Promise.all([...this.references.values()].map((runner) => runner.stop()));
    this.references.clear();
  }

  private async attempt(
    repetition: number,
    participants: readonly (() => Runner)[],
    quota: Quota,
  ): Promise<{ outcomes: (Sample | WorkerFailure)[] | WorkerFailure; wasSuspended: boolean }> {
    const own: Runner[] = [];
    const ready = async (runner: Runner): Promise<Runner["slice"]> => {
      const failure = await runner.start().catch(asFailure);
      if (failure) return () => Promise.reject(failure);
      await this.cpu.pin(runner.pid, runner.threads);
      return sliceOf(runner);
    };
    const readyReference = async (): Promise<Runner["slice"]> => {
      const known = this.references.get(repetition % REFERENCES);
      if (known) return sliceOf(known);
      const runner = this.launchReference();
      this.references.set(repetition % REFERENCES, runner);
      return ready(runner);
    };
    const preparations = participants.map((launch, index) => () => {
      own[index] = launch();
      return ready(own[index]);
    });

    try {
      // The baseline is usually the simplest and the quickest to start, which suits the end of the queue.
      const queue = [...preparations, readyReference].reverse();
      const runners = (await inParallel(queue, (prepare) => prepare(), inFullWaves(preparations.length))).reverse();
      const suspensions = suspensionsSoFar();
      const faultsBefore = own.map(({ pid }) => pageFaultsOf(pid));
      const turns = await takeTurns(runners, quota, repetition);
      const wasSuspended = suspensionsSoFar() > suspensions;
      const reference = turns[participants.length];
      if (reference instanceof Error) return { outcomes: reference, wasSuspended };

      const finished = turns.filter((each): each is Turns => !(each instanceof Error));
      const summaries = summarise(finished);
      const yardstickMs = summaries[finished.length - 1].wholeMs;
      const outcomes = own.map(async (runner, index) => {
        const taken = turns[index];
        if (taken instanceof Error) return taken;
        const [before, after] = [faultsBefore[index], pageFaultsOf(runner.pid)];
        const pageFaults = before === undefined || after === undefined ? undefined : after - before;
        const summary = { ...summaries[finished.indexOf(taken)], pageFaults };
        return runner
          .finish()
          .then((usage): Sample => ({ set: repetition, ...summary, yardstickMs, ...usage }), asFailure);
      });
      return { outcomes: await Promise.all(outcomes), wasSuspended };
    } finally {
      await Promise.all(own.map((runner) => runner.stop()));
    }
  }
}
