/** Each window lasts one slice, or one iteration if that is longer. */
export interface Window {
  readonly iterations: number;
  readonly totalMs: number;
}

const RECENT = 3;
const FEWEST_WINDOWS = 2 * RECENT;
/** After this long the compiler's work is a small part of any window. */
const LONG_MS = 600;
/**
 * V8 compiles what runs once an iteration only after thousands of them. With iterations this short, that would happen
 * while they are timed, and it is cheap to wait for.
 */
const SHORT_ITERATION_MS = 0.1;
const SHORT_ITERATIONS = 5000;

/**
 * Whether timings have settled: the best recent window is not clearly better than the best before it, which would
 * mean that V8 is still optimising, nor clearly worse, as it is for a while after a deoptimisation. The best, because
 * noise and collections only ever add time.
 */
function hasSettled(times: readonly number[], elapsedMs: number): boolean {
  const recent = elapsedMs >= LONG_MS ? Math.min(RECENT, times.length >> 1) : RECENT;
  if (recent === 0 || (elapsedMs < LONG_MS && times.length < FEWEST_WINDOWS)) return false;
  const change = Math.min(...times.slice(-recent)) / Math.min(...times.slice(0, -recent));
  return change > 0.95 && change < (elapsedMs >= LONG_MS ? 1.5 : 1.15);
}

/**
 * Runs windows until timings settle and `leastMs` have passed, and says whether they did within `limitMs`.
 * There are always two, because a long loop is compiled only for its next call.
 */
export function warmUp(runWindow: () => Window, limitMs: number, leastMs = 0): boolean {
  const times: number[] = [];
  let count = 0;
  for (let elapsedMs = 0; elapsedMs < limitMs || times.length < 2; ) {
    const { iterations, totalMs } = runWindow();
    times.push(totalMs / iterations);
    elapsedMs += totalMs;
    count += iterations;
    if (count < SHORT_ITERATIONS && Math.min(...times) < SHORT_ITERATION_MS) continue;
    if (elapsedMs >= leastMs && hasSettled(times, elapsedMs)) return true;
  }
  return false;
}
