import type { Memory } from "../../../reports/results/schema.js";
import type { Container } from "../../../strategies/container.js";
import { MeteredHeap } from "../../../strategies/memory/metered-heap.js";
import { instantiate } from "../../../strategies/strategy.js";
import { WorkerFailure } from "../../workers/failure.js";
import { type LoadedJob, prepare, runWhole } from "../job.js";
import { type Observer, observe } from "./observe.js";
import { HeldReferences, reachableFrom } from "./reachable.js";
import { Survivors, survivingBytes } from "./v8-heap.js";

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
}

/** A node that a copy makes costs about as many calls as one that the program makes and fills. */
const workOf = (calls: number, allocations: number): number => Math.max(calls, 6 * allocations);

/** One untimed iteration on a fresh heap. */
function runObserved(
  loaded: LoadedJob,
  observer: (c: Container, heap: MeteredHeap) => Observer & { nextPhase?(): void },
): { checksum: number; heap: MeteredHeap; container: Container } {
  const { job, strategy } = loaded;
  const heap = new MeteredHeap({ limitBytes: job.heapLimitBytes });
  const container = instantiate(strategy, heap, job.strategy.options);
  const hooks = observer(container, heap);
  const c = observe(container, hooks);
  return {
    checksum: runWhole(c, prepare(c, loaded), hooks.nextPhase),
    heap,
    container,
  };
}

export function exactCensus(loaded: LoadedJob): Census {
  let operations = 0;
  let accesses = 0;
  let peakAt = 0;
  let peakSoFar = 0;
  const { checksum, heap } = runObserved(loaded, (_, { accounts }) => ({
    access: () => void accesses++,
    after() {
      operations++;
      if (accounts.heldBytes > peakSoFar) [peakAt, peakSoFar] = [operations, accounts.heldBytes];
    },
  }));
  const { peakBytes, liveBytes, liveNodes, allocations, frees, peakNodes } = heap.accounts;
  if (liveNodes < 0 || liveBytes < 0) throw new WorkerFailure("error", "more was freed than was allocated");
  const { footprintBytes } = heap;
  const memory = {
    estimate: false,
    peakBytes,
    leakedBytes: liveBytes,
    leakedNodes: liveNodes,
    allocations,
    frees,
    bytesPerNode: peakBytes / Math.max(1, peakNodes),
    footprintBytes,
  };
  return {
    checksum,
    memory,
    operations,
    work: workOf(operations + accesses, allocations),
    peakAt,
    peakNodes,
    heapBytes: footprintBytes,
  };
}

/** Counts a managed strategy's nodes and its survivors. Its bytes come from `timeline`. */
export async function managedCensus(loaded: LoadedJob): Promise<Census> {
  let operations = 0;
  let accesses = 0;
  let allocations = 0;
  const survivors = new Survivors();
  const { checksum, container } = runObserved(loaded, (c) => ({
    access: () => void accesses++,
    after(operation, gained) {
      operations++;
      const copies = operation === "copy" || (operation === "share" && loaded.strategy.capabilities.share === "copy");
      if (!gained || !(copies || operation === "create")) return;
      allocations += copies ? reachableFrom(c, [gained]).nodes : 1;
      survivors.watch(gained);
    },
  }));
  const leakedNodes = await survivors.count();
  // Used here so that it lives through the count, with whatever it has kept.
  container.settle();
  const frees = allocations - leakedNodes;
  const memory = { estimate: true, peakBytes: 0, leakedBytes: 0, leakedNodes, allocations, frees, bytesPerNode: 0 };
  return {
    checksum,
    memory,
    operations,
    work: workOf(operations + accesses, allocations),
    peakAt: 0,
    peakNodes: allocations,
    heapBytes: 0,
  };
}

/** Each point walks everything reachable, so large structures get fewer. A `Set` holds 2^24 nodes at most. */
const NODES_TO_WALK = 2_000_000;
const MOST_NODES = 2 ** 23;

interface Point {
  readonly at: number;
  heldBytes: number;
  readonly reachable: { nodes: number; bytes: number };
}

/** Samples at even steps, at the peak, and at the end of each phase. */
function samplePoints(loaded: LoadedJob, census: Census, mostPoints: number): Point[] {
  const count = Math.max(2, Math.min(mostPoints, Math.floor(NODES_TO_WALK / census.peakNodes)));
  const step = Math.ceil(census.operations / count);
  const points: Point[] = [];
  let at = 0;
  const references = new HeldReferences();
  runObserved(loaded, (c, { accounts }) => {
    const sample = (): void => {
      if (points.at(-1)?.at === at) return;
      const reachable = census.peakNodes > MOST_NODES ? { nodes: 0, bytes: 0 } : reachableFrom(c, references.all());
      points.push({ at, heldBytes: accounts.heldBytes, reachable });
    };
    return {
      enterScope: () => references.enterScope(),
      nextPhase: sample,
      after(operation, gained, lost) {
        if (operation === "scope") references.leaveScope();
        else references.update(gained, lost);
        if (++at % step === 0 || at === census.peakAt || at === census.operations) sample();
      },
    };
  });
  return points;
}

/** A run of its own, because the walks above would themselves fill V8's heap. */
function estimateHeld(loaded: LoadedJob, points: Point[], leaks: boolean): void {
  const surviving = new Float64Array(points.length);
  let at = 0;
  let next = 0;
  let before: number | undefined;
  runObserved(loaded, () => ({
    before() {
      before ??= survivingBytes();
    },
    after() {
      if (++at === points[next]?.at) surviving[next++] = survivingBytes();
    },
  }));
  // What V8 learns about the code during the run stays on its heap, so the end is the better zero unless nodes remain.
  const zero = leaks ? (before ?? 0) : Math.max(before ?? 0, surviving[points.length - 1]);
  for (const [index, point] of points.entries()) {
    // V8's own data comes and goes, which can push a small figure below what the slots alone must take.
    point.heldBytes = Math.max(point.reachable.bytes, surviving[index] - zero);
  }
}

/** Adds held against reachable bytes over time, and for a managed strategy the estimates that come from them. */
export function withTimeline(loaded: LoadedJob, census: Census, mostPoints: number): Memory {
  const points = samplePoints(loaded, census, mostPoints);
  const memory = { ...census.memory };
  if (memory.estimate) estimateHeld(loaded, points, memory.leakedNodes > 0);
  const peak = points.reduce((a, b) => (b.heldBytes > a.heldBytes ? b : a));
  if (memory.estimate) {
    memory.peakBytes = peak.heldBytes;
    memory.bytesPerNode = peak.heldBytes / Math.max(1, peak.reachable.nodes || census.peakNodes);
    memory.leakedBytes = Math.round(memory.leakedNodes * memory.bytesPerNode);
    const limit = loaded.job.heapLimitBytes;
    if (memory.peakBytes > limit)
      throw new WorkerFailure("out-of-memory", `needs more than the heap limit of ${limit} bytes`);
  }
  if (census.peakNodes > MOST_NODES) return memory;
  const timeline = points.map(({ at, heldBytes, reachable }) => ({
    progress: Number((at / census.operations).toFixed(4)),
    heldBytes,
    reachableBytes: reachable.bytes,
  }));
  return { ...memory, reachableBytes: peak.reachable.bytes, timeline };
}
