import type { None, Seen } from "../../../strategies/container.js";

const { getHeapSpaceStatistics } = process.getBuiltinModule("node:v8");

/** The flags of a worker that uses this file. Flushed bytecode would look like freed nodes. */
export const COLLECTING_FLAGS = ["--expose-gc", "--no-flush-bytecode"];

/** The bytes of V8's heap, machine code aside, that survive a full collection. */
export function survivingBytes(): number {
  globalThis.gc?.();
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => !/code|trusted/.test(space_name));
  return spaces.reduce((sum, space) => sum + space.space_used_size, 0);
}

const MOST_WATCHED = 4096;

/** Tells how many of a managed strategy's nodes V8 really collects, from weak references to an even sample of them. */
export class Survivors {
  private watched: WeakRef<object>[] = [];
  private stride = 1;
  private offered = 0;

  watch(node: Seen | None): void {
    if (this.offered++ % this.stride !== 0 || typeof node !== "object") return;
    if (this.watched.push(new WeakRef(node)) < MOST_WATCHED) return;
    this.watched = this.watched.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }

  async count(): Promise<number> {
    // A weak reference keeps its target until the end of the task that made it.
    await new Promise(setImmediate);
    globalThis.gc?.();
    return Math.min(this.offered, this.watched.filter((reference) => reference.deref()).length * this.stride);
  }
}
