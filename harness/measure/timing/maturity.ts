import { collect } from "../v8-heap.js";
import { Cycle, type OldGeneration } from "./cycle.js";
import type { Slice } from "./runner.js";
import type { Trace } from "./trace.js";
import type { WarmUpRule } from "./warm-up.js";

const { getHeapSpaceStatistics } = process.getBuiltinModule("node:v8");

/** The length of an array that is large, but not so large that V8 would keep it apart. */
const SLOTS = 8000;
const ARRAY_BYTES = 8 * SLOTS;
/** Several times what the harness itself allocates in a slice. */
const MUCH_GARBAGE_BYTES = 2 ** 18;
/** V8's name for a full collection. */
const FULL = "Mark-Compact";

/** `bytes` is the half that V8 allocates in, and `heldBytes` what it has from the system for both. */
function youngGeneration(): { usedBytes: number; bytes: number; heldBytes: number } {
  const space = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  const usedBytes = space?.space_used_size ?? 0;
  return { usedBytes, bytes: usedBytes + (space?.space_available_size ?? 0), heldBytes: space?.space_size ?? 0 };
}

function oldGeneration(): OldGeneration {
  const sizes = { usedBytes: 0, heldBytes: 0 };
  for (const { space_name, space_used_size, space_size } of getHeapSpaceStatistics()) {
    if (space_name !== "old_space" && space_name !== "large_object_space") continue;
    sizes.usedBytes += space_used_size;
    sizes.heldBytes += space_size;
  }
  return sizes;
}

/** Allocates so many bytes, of which the latest `liveBytes` are alive at any time. */
function churn(bytes: number, liveBytes: number): void {
  const live = new Array(Math.ceil(liveBytes / ARRAY_BYTES));
  for (let made = 0; made * ARRAY_BYTES < bytes; made++) live[made % live.length] = new Array(SLOTS);
  // The list is old by now, and would keep them until a full collection.
  live.fill(undefined);
}

/** V8 grows it once more has survived than it holds, which three fillings see to if half of each survives. */
function growYoungGeneration(): void {
  for (let bytes = 0; bytes < youngGeneration().bytes; ) {
    bytes = youngGeneration().bytes;
    churn(3 * bytes, bytes / 2);
  }
}

/**
 * Gets V8's heap over what a long-running program has long since paid for. Until its young generation is fully grown,
 * a cell that makes garbage collects more often, and after each growth waits for the system to hand out new pages.
 */
export class Maturity {
  /** Those in the slices so far. */
  collections = 0;
  /** Only a mature heap has one. Any other makes too little garbage. */
  cycle?: Cycle;
  /** What the young generation held once it was mature. */
  private heldBytes = 0;
  private readonly said: () => string;

  /**
   * @param managed Whether the nodes are in V8's heap, which then starts with its young generation grown.
   * @param rule A process that keeps its compiler lasts until V8's first full collection, even if it makes little garbage.
   * @param trace Each slice must end by reading it.
   */
  constructor(
    private readonly managed: boolean,
    private readonly rule: WarmUpRule,
    private readonly trace: Trace,
  ) {
    // Node's `GCProfiler` will not do: one that has been stopped still works at every collection, on the clock.
    this.said = trace.reader("--trace-gc");
  }

  /**
   * Runs a slice of the warm-up, and matures the heap if that shows a need. It takes too long to do for every cell.
   * @param slice Says whether it ran compiled code, since the interpreter makes garbage of its own.
   */
  async reach(slice: () => Promise<{ totalMs: number; wasCompiled: boolean }>): Promise<void> {
    if (this.cycle) return void this.count((await slice()).totalMs);
    const { usedBytes, bytes } = youngGeneration();
    const { totalMs, wasCompiled } = await slice();
    const garbageBytes = youngGeneration().usedBytes - usedBytes + bytes * this.count(totalMs);
    if (this.managed) {
      // V8's first full collection comes far sooner than the later ones, and would fall into every set. And objects
      // that last, such as a pool's, run at another speed while they are young.
      collect();
      churn(2 * youngGeneration().bytes, ARRAY_BYTES);
    } else if (wasCompiled && garbageBytes > MUCH_GARBAGE_BYTES) {
      // That collection throws away the code that names a dead object, which must not happen on the clock.
      if (this.rule.keepsCompiler) collect();
      growYoungGeneration();
    } else return;
    this.skipOwnCollections();
    this.heldBytes = youngGeneration().heldBytes;
    this.cycle = new Cycle(oldGeneration(), this.heldBytes, this.rule.limitMs);
  }

  /** V8 gives the young generation back when a process has long waited for its turn. That slice is then done again. */
  async keep(slice: () => Promise<Slice>): Promise<Slice> {
    let outcome = await slice();
    if (this.cycle && youngGeneration().heldBytes < this.heldBytes) {
      growYoungGeneration();
      this.skipOwnCollections();
      outcome = await slice();
    }
    this.count(outcome.totalMs);
    return { ...outcome, isMidCycle: this.cycle?.isOpen };
  }

  /** Takes note of the collections in the slice that has just ended, and returns their number. */
  private count(sliceMs: number): number {
    const kinds: string[] = this.said().match(/(?<=\d ms: )(Scavenge|Mark-Compact)/g) ?? [];
    this.collections += kinds.length;
    this.cycle?.add(oldGeneration(), kinds.includes(FULL), sliceMs);
    return kinds.length;
  }

  private skipOwnCollections(): void {
    this.trace.catchUp();
    this.said();
  }
}
