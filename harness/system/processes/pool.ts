import { availableBytes, availableCpus } from "./share.js";

/** How many of these tasks to run at once, so that the last few do not leave most cores idle. They may share cores. */
export function inFullWaves(tasks: number): number {
  return Math.ceil(tasks / Math.max(1, Math.floor(tasks / availableCpus())));
}

/** For untimed work: runs `task` on every item, by default one to a core. All have ended when it returns or throws. */
export async function inParallel<T, R>(
  items: readonly T[],
  task: (item: T) => Promise<R>,
  atOnce = availableCpus(),
): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      results[index] = await task(items[index]);
    }
  };
  const lanes = Array.from({ length: Math.max(1, Math.floor(atOnce)) }, lane);
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
  return results;
}

/** How many cells of unknown size may run at once. A heap that grows by copying is there twice for a moment. */
export function cellsAtOnce(heapLimitBytes: number): number {
  return Math.min(availableCpus(), availableBytes() / (2 * heapLimitBytes));
}
