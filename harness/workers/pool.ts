import { availableParallelism } from "node:os";

/** For work that is not timed: runs `task` on every item, one to a core. All have ended when it returns or throws. */
export async function inParallel<T, R>(
  items: readonly T[],
  task: (item: T) => Promise<R>,
  mostAtOnce = Number.POSITIVE_INFINITY,
): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      results[index] = await task(items[index]);
    }
  };
  const lanes = Array.from({ length: Math.max(1, Math.min(availableParallelism(), Math.floor(mostAtOnce))) }, lane);
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
  return results;
}
