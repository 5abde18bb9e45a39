import type { WorkerFailure } from "../../workers/failure.js";
import { asFailure } from "../../workers/worker.js";

export interface Slice {
  iterations: number;
  totalMs: number;
  phasesMs: number[];
}

export const SLICE_MS = 10;

/**
 * Lets the runners take turns until each has run for `measureMs`, and returns each one's total or its failure.
 * The order reverses every round, so that drift falls on all alike. A runner whose iterations are longer than a slice
 * sits out until the others have caught up, and so is spread over the same stretch of time.
 */
export async function takeTurns(
  runners: readonly (() => Promise<Slice>)[],
  measureMs: number,
): Promise<(Slice | WorkerFailure)[]> {
  const totals: (Slice | WorkerFailure)[] = runners.map(() => ({ iterations: 0, totalMs: 0, phasesMs: [] }));
  const order = [...runners.keys()];
  for (let dueMs = SLICE_MS; dueMs < measureMs + SLICE_MS; dueMs += SLICE_MS) {
    for (const index of order) {
      const total = totals[index];
      if (total instanceof Error || total.totalMs >= dueMs) continue;
      totals[index] = await runners[index]().then(
        (slice) => ({
          iterations: total.iterations + slice.iterations,
          totalMs: total.totalMs + slice.totalMs,
          phasesMs: slice.phasesMs.map((ms, phase) => ms + (total.phasesMs[phase] ?? 0)),
        }),
        asFailure,
      );
    }
    order.reverse();
  }
  return totals;
}
