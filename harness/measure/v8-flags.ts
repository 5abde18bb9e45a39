import { spawnSync } from "node:child_process";
import { type Capabilities, usesV8Heap } from "../../strategies/strategy.js";
import { childEnvironment } from "../system/processes/leftovers.js";
import { COLLECTING_FLAGS } from "./v8-heap.js";

const NO_OSR = "--no-use-osr";
/**
 * Each half of the young generation, at its largest in Node 20. Later versions allow four times as much, by the machine's
 * memory. Full collections then come seconds apart, and a repetition that ends sooner shows as little as half of the cost.
 */
const SEMI_SPACE_MIB = 16;

/** The flags of every timed worker, whatever its strategy. */
const WANTED_FLAGS = [
  // No collector or compiler may work off the clock: not in another thread, and not in a task between slices.
  "--single-threaded",
  "--no-minor-gc-task",
  "--no-incremental-marking-task",
  "--no-memory-reducer",
  // Code compiled in the middle of a loop cannot treat the container as a constant. It runs up to twice as slowly, and
  // stays in use for seconds, on a plateau that looks like the end of the warm-up.
  NO_OSR,
  // V8's default of 920 bytes runs out inside one structure operation, and leaves calls where C++ would have none.
  // That costs most for the strategies with the most code. This is large enough that no built-in strategy runs out
  // of it, which would move its time by up to 28%. More would only lengthen the warm-up.
  "--max-inlined-bytecode-size-cumulative=30000",
  "--max-inlined-bytecode-size-absolute=120000",
  // V8 inlines the smallest functions before it knows that the container is a constant, and then keeps checks that
  // it drops for larger ones. How a strategy spells a one-line method would then move its time by a sixth.
  "--max-inlined-bytecode-size-small=0",
  // V8 inlines nothing that it has no feedback for, and starts to gather that only after several calls. The early
  // compilation of a workload would leave out what runs once an iteration, and teardown would be a quarter slower.
  "--no-lazy-feedback-allocation",
  // Plain objects come in five classes, and past four V8 would look up every field in a hash table.
  "--max-valid-polymorphic-map-count=6",
  // V8 would change its mind about which generation to allocate in seconds later, and compile everything again.
  "--no-allocation-site-pretenuring",
  // With a middle tier, code could look finished before the best compiler has seen it.
  "--no-maglev",
  // Full collections would throw away the bytecode of what runs rarely, to be compiled again on the clock.
  "--no-flush-bytecode",
  `--max-semi-space-size=${SEMI_SPACE_MIB}`,
];

/** By itself, V8 would grow it that far some seconds into a run. */
const FULL_GROWN_YOUNG_GENERATION = `--min-semi-space-size=${SEMI_SPACE_MIB}`;

let names: ReadonlySet<string> | undefined;

/** Those of the flags that this V8 has: Node refuses to start with one that it does not know. */
function known(flags: readonly string[]): string[] {
  const help = (): string =>
    spawnSync(process.execPath, ["--v8-options"], { encoding: "utf8", env: childEnvironment() }).stdout ?? "";
  names ??= new Set(help().match(/(?<=^ {2})--\S+(?= \()/gm));
  return flags.filter((flag) => names?.has(flag.replace(/^--no-/, "--").split("=")[0]));
}

export function timingFlags(): string[] {
  return known(WANTED_FLAGS);
}

/** Room in V8's heap for the harness and the workload's own plans, on top of the heap limit. */
const HARNESS_MIB = 128;

/** The heap limit bounds V8's heap only where the nodes are in it. */
export function workerFlags(capabilities: Capabilities | undefined, heapLimitBytes: number): string[] {
  const limit = `--max-old-space-size=${HARNESS_MIB + Math.ceil(heapLimitBytes / 2 ** 20)}`;
  return capabilities && usesV8Heap(capabilities)
    ? [...timingFlags(), limit, FULL_GROWN_YOUNG_GENERATION]
    : timingFlags();
}

/** For a pass whose figures do not depend on V8. */
export function countingFlags(): string[] {
  return known(["--single-threaded"]);
}

/** V8 optimises nothing while it counts, and its quick compiler is then the fastest that it has. */
export function coverageFlags(capabilities: Capabilities, heapLimitBytes: number): string[] {
  const limits = workerFlags(capabilities, heapLimitBytes).filter((flag) => flag.includes("-space-size"));
  return [...known(["--single-threaded", "--no-flush-bytecode", "--always-sparkplug"]), ...limits];
}

/** For a pass of a few iterations, which must be compiled soon, in the middle of its loops, and at little cost. */
export function shortPassFlags(capabilities: Capabilities, heapLimitBytes: number): string[] {
  const isWanted = (flag: string): boolean => flag !== NO_OSR && !flag.startsWith("--max-inlined");
  return [...workerFlags(capabilities, heapLimitBytes).filter(isWanted), ...COLLECTING_FLAGS];
}

/**
 * Decides at which addresses V8 puts its code and its heap. At some, a process is up to a quarter slower for good. Each
 * repetition has a seed of its own, which turns that into variance that the interval sees.
 */
export function layoutFlag(repetition: number): string {
  return `--random-seed=${repetition + 1}`;
}
