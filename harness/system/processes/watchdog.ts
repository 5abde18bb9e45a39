const TICK_MS = 100;
/** A tick that comes this late was not held up by a busy machine: the run was suspended. */
const SUSPENDED_MS = 1000;

let suspensions = 0;

/** How often a watchdog has seen a suspension. What was timed across one is void. */
export function suspensionsSoFar(): number {
  return suspensions;
}

/**
 * Calls `bark` after this many seconds in which both the run and the watched process were free to work. Returns the
 * function that calls it off.
 * @param state A process is held by the run itself, and stopped by something outside, which is a suspension.
 */
export function watchdog(seconds: number, state: () => "free" | "held" | "stopped", bark: () => void): () => void {
  let leftMs = 1000 * seconds;
  let last = Date.now();
  const count = (): void => {
    // The wall clock, because the monotonic one stands still while some machines sleep.
    const passedMs = Date.now() - last;
    last += passedMs;
    if (passedMs > SUSPENDED_MS) suspensions++;
    else leftMs -= Math.max(0, passedMs);
  };
  const timer = setInterval(() => {
    const found = state();
    if (found === "stopped") suspensions++;
    if (found !== "free") last = Date.now();
    count();
    if (leftMs <= 0) bark();
  }, TICK_MS);
  return () => {
    clearInterval(timer);
    count();
  };
}
