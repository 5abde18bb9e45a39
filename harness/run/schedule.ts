/** A piece of a run: the first measuring of a step, or one further repetition. */
export interface Task<Job> {
  /** Whether it needs the whole machine. */
  readonly isAlone: boolean;
  run(job: Job): Promise<void>;
}

/**
 * Keeps every job busy until `next` has nothing more and nothing is running. A task that must be alone waits for the
 * others to end. All tasks have ended when this returns or throws.
 * @param next Is asked whenever a job is free. What it hands out is the next to start.
 */
export async function workThrough<Job>(
  { each, whole }: { readonly each: readonly Job[]; readonly whole: Job },
  next: () => Task<Job> | undefined,
): Promise<void> {
  const running = new Map<Job, Promise<void>>();
  try {
    for (;;) {
      const job = each.find((one) => !running.has(one));
      const task = job === undefined ? undefined : next();
      if (job === undefined || !task) {
        if (running.size === 0) return;
        await Promise.race(running.values());
      } else if (task.isAlone) {
        await Promise.all(running.values());
        await task.run(whole);
      } else {
        // One that fails stays in the map, where the next wait meets it.
        const ended = task.run(job).then(() => void running.delete(job));
        ended.catch(() => {});
        running.set(job, ended);
      }
    }
  } finally {
    await Promise.allSettled(running.values());
  }
}

/** How long tasks of these lengths take when each in turn goes to the job that is free first. */
export function spanOf(lengths: readonly number[], jobs: number): number {
  const ends = new Array<number>(jobs).fill(0);
  for (const length of lengths) ends[ends.indexOf(Math.min(...ends))] += length;
  return Math.max(...ends);
}
