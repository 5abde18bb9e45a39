import { availableParallelism } from "node:os";

const MOST_AT_ONCE = 4;

/** For work that is not timed: runs `task` on every item, a few at a time. All have ended when it returns or throws. */
export async function inParallel<T, R>(items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      results[index] = await task(items[index]);
    }
  };
  const lanes = Array.from({ length: Math.min(availableParallelism(), MOST_AT_ONCE) }, lane);
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
  return results;
}
