/** What the system has counted for this process. */
export interface Usage {
  readonly cpuMs: number;
  /** How often it gave up the CPU of its own accord. */
  readonly waits: number;
}

function countedUsage(): Usage {
  const { userCPUTime, systemCPUTime, voluntaryContextSwitches } = process.resourceUsage();
  return { cpuMs: (userCPUTime + systemCPUTime) / 1000, waits: voluntaryContextSwitches };
}

const FINEST_STEP_MS = 0.05;

/** Windows and some sandboxes count CPU time only at the scheduler's ticks. */
function countsFinely(): boolean {
  return Array.from({ length: 5 }).some(() => {
    const step = -countedUsage().cpuMs + countedUsage().cpuMs;
    return step > 0 && step < FINEST_STEP_MS;
  });
}

/** Where the system does not count finely, all time is taken for the process's own. */
export const usage: () => Usage = countsFinely() ? countedUsage : () => ({ cpuMs: performance.now(), waits: 0 });

/**
 * The time on the clock between two readings, less what the system gave to other processes. A cell that waits for
 * something pays for the wait, so then nothing is taken off.
 * @param offClockMs The rest of the time between the readings.
 */
export function ownTime(onClockMs: number, offClockMs: number, before: Usage, after: Usage): number {
  const cpuMs = after.cpuMs - before.cpuMs;
  if (after.waits > before.waits || onClockMs <= cpuMs) return onClockMs;
  return offClockMs < cpuMs ? cpuMs - offClockMs : cpuMs;
}
