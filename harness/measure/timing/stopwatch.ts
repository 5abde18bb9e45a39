import { processStatus } from "../../system/processes/process-status.js";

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

export const countsCpuTime: boolean = countsFinely();

/** Where the system does not count finely, all time is taken for the process's own. */
export const usage: () => Usage = countsCpuTime ? countedUsage : () => ({ cpuMs: performance.now(), waits: 0 });

/**
 * Gives readings whose waits are the main thread's alone. From Node 26 on each scavenge wakes another thread, whose going
 * back to sleep is no wait of the cell's. Only Linux tells them apart, and to ask it takes a while, so that is done only
 * when some thread has waited, and outside the stretch between the two readings.
 */
export function usageMeter(read = usage): { before(): Usage; after(): Usage } {
  let [ofAll, own] = [-1, 0];
  const ownWaits = ({ waits }: Usage): number => {
    if (waits !== ofAll) own = Number(processStatus("self", "voluntary_ctxt_switches") ?? waits);
    ofAll = waits;
    return own;
  };
  return {
    before() {
      const waits = ownWaits(read());
      return { cpuMs: read().cpuMs, waits };
    },
    after() {
      const reading = read();
      return { cpuMs: reading.cpuMs, waits: ownWaits(reading) };
    },
  };
}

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
