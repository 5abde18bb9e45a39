import { OutOfMemoryError } from "./heap.js";

/**
 * Call it with what an allocation threw, before trying once more: a strategy that keeps garbage must not run out
 * of memory while it still has some to free.
 */
export function settleForRetry(container: { settle(): void }, error: unknown): void {
  if (!(error instanceof OutOfMemoryError)) throw error;
  container.settle();
}
