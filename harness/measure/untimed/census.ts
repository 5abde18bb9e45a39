import type { Memory } from "../../../reports/results/schema.js";
import type { Container } from "../../../strategies/container.js";
import type { Accounts } from "../../../strategies/memory/accounts.js";
import { type MeteredHeap, meteredHeapFor } from "../../../strategies/memory/metered-heap.js";
import { instantiate, showsNodes } from "../../../strategies/strategy.js";
import { WorkerFailure } from "../../workers/failure.js";
import { type LoadedJob, prepare, runWhole } from "../job.js";
import { isCopy, type Observer, observe } from "./observe.js";
import { reachableFrom } from "./reachable.js";
import { lostObjects, Survivors } from "./survivors.js";

/** What the first run of a cell finds. Positions are counted in ownership operations. */
export interface Census {
  readonly checksum: number;
  readonly memory: Memory;
  readonly operations: number;
  /** A measure that is the same on every machine: calls to the container, and the allocations behind them. */
  readonly work: number;
  readonly peakAt: number;
  readonly peakNodes: number;
  /** The size of heap that a run needs in order never to grow. */
  readonly heapBytes: number;
  /** Whether objects outlast the program, as a leak or in reserve. */
  readonly keepsObjects: boolean;
}

/** A node that a copy makes costs about as many calls as one that the program makes and fills. */
const workOf = (calls: number, allocations: number): number => Math.max(calls, 6 * allocations);

/** One untimed iteration on a fresh heap. */
export function runObserved(
  loaded: LoadedJob,
  observer: (c: Container, heap: MeteredHeap) => Observer & { nextPhase?(): void },
): { checksum: number; heap: MeteredHeap; container: Container } {
  const { job, strategy } = loaded;
  const heap = meteredHeapFor(strategy, { limitBytes: job.heapLimitBytes });
  const container = instantiate(strategy, heap, job.strategy.options);
  const hooks = observer(container, heap);
  const c = observe(container, hooks);
  return {
    checksum: runWhole(c, prepare(c, loaded), hooks.nextPhase),
    heap,
    container,
  };
}

type Fates = Pick<Memory, "allocations" | "frees" | "leakedNodes">;

/**
 * What became of nodes that the accounts do not show. Where V8 cannot tell either, the charges do, and without any
 * charges no free is claimed.
 */
function unshownFates(allocations: number, lostNodes: number | undefined, lostShare: number | undefined): Fates {
  const leakedNodes = lostNodes || Math.min(allocations, Math.ceil(allocations * (lostShare ?? 0)));
  const isKnown = lostNodes !== undefined || lostShare !== undefined;
  return { allocations, leakedNodes, frees: isKnown ? Math.max(0, allocations - leakedNodes) : 0 };
}

function shownFates({ allocations, frees, liveNodes, liveBytes }: Accounts): Fates {
  if (liveNodes < 0 || liveBytes < 0) throw new WorkerFailure("error", "more was freed than was allocated");
  return { allocations, frees, leakedNodes: liveNodes };
}

/** Counts nodes, bytes and leaks. What a managed strategy has in V8's heap is added by `withTimeline`. */
export async function takeCensus(loaded: LoadedJob): Promise<Census> {
  const { capabilities, allocator } = loaded.strategy;
  const isShown = showsNodes(capabilities);
  const survivors = new Survivors();
  let operations = 0;
  let accesses = 0;
  let made = 0;
  let peakAt = 0;
  let peakSoFar = 0;
  const { checksum, heap, container } = runObserved(loaded, (c, { accounts }) => ({
    access: () => void accesses++,
    after(operation, gained) {
      operations++;
      const amount = capabilities.managed ? accounts.heldBytes + accounts.liveNodes : accounts.heldBytes;
      if (amount > peakSoFar) [peakAt, peakSoFar] = [operations, amount];
      if (isShown || !gained || !(operation === "create" || isCopy(operation, capabilities))) return;
      made += operation === "create" ? 1 : reachableFrom(c, [gained]).nodes;
      survivors.watch(gained);
    },
  }));
  const { accounts, footprintBytes, usesAllocator } = heap;
  const { peakBytes, liveBytes, reserveBytes, everChargedBytes } = accounts;
  const peakNodes = isShown ? accounts.peakNodes : made;
  const shown = isShown ? shownFates(accounts) : undefined;

  const repeat = (c: Container): void => void runWhole(c, prepare(c, loaded));
  const lostBytes = shown?.leakedNodes ? 0 : accounts.lostAtEachRun(() => repeat(container));
  const kept = survivors.canTell ? await survivors.count() : undefined;
  const lostNodes = kept && (await lostObjects(container, capabilities, repeat));
  const fates = shown ?? unshownFates(made, lostNodes, everChargedBytes > 0 ? lostBytes / everChargedBytes : undefined);
  const estimate = capabilities.managed ?? false;
  const memory: Memory = {
    estimate,
    peakBytes,
    leakedBytes: liveBytes + lostBytes,
    ...fates,
    bytesPerNode: peakBytes / Math.max(1, peakNodes),
    reserveBytes: Math.max(0, reserveBytes - lostBytes) || undefined,
    footprintBytes: estimate && footprintBytes === 0 ? undefined : footprintBytes,
    allocator: usesAllocator ? allocator?.name : undefined,
  };
  return {
    checksum,
    memory,
    operations,
    work: workOf(operations + accesses, fates.allocations),
    peakAt,
    peakNodes,
    heapBytes: footprintBytes,
    keepsObjects: estimate && (isShown || Boolean(kept)),
  };
}
