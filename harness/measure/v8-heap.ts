/** Loaded only when it is needed, since it brings all of Node's streams, and they are an eighth of a worker's start. */
export const nodeV8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

/**
 * The flags of a worker that uses this file. Flushed bytecode would look like freed nodes, and objects that a compiler
 * in another thread holds like leaked ones.
 */
export const COLLECTING_FLAGS = ["--expose-gc", "--no-flush-bytecode", "--no-concurrent-recompilation"];

export function collect(): void {
  if (!globalThis.gc) {
    nodeV8().setFlagsFromString("--expose-gc");
    globalThis.gc = process.getBuiltinModule("node:vm").runInNewContext("gc");
  }
  globalThis.gc?.();
}

/** The bytes of V8's heap, machine code aside, that survive a full collection. */
export function survivingBytes(): number {
  const { getHeapSpaceStatistics } = nodeV8();
  collect();
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => !/code|trusted/.test(space_name));
  return spaces.reduce((sum, space) => sum + space.space_used_size, 0);
}

/**
 * The lowest of several readings. Up to 250 KiB of V8's own data may outlive one or two collections, and in a reading
 * that is subtracted from others they would hide as much of a strategy's.
 */
export function leastSurvivingBytes(readings: number): number {
  return Math.min(...Array.from({ length: readings }, survivingBytes));
}
