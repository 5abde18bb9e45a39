import type { Memory } from "../../../reports/results/schema.js";
import { WorkerFailure } from "../../workers/failure.js";
import type { LoadedJob } from "../job.js";
import { type Census, runObserved } from "./census.js";
import { HeldReferences, reachableFrom } from "./reachable.js";
import { survivingBytes } from "./v8-heap.js";

/** Each point walks everything reachable, so large structures get fewer. A `Set` holds 2^24 nodes at most. */
const NODES_TO_WALK = 1_000_000;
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

/**
 * Adds what V8 holds to each point, and returns what it holds at the end. A run of its own, because the walks above
 * would themselves fill V8's heap.
 */
function estimateHeld(loaded: LoadedJob, points: Point[], keepsObjects: boolean): number {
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
  const zero = keepsObjects ? (before ?? 0) : Math.max(before ?? 0, surviving[points.length - 1]);
  for (const [index, point] of points.entries()) {
    // V8's own data comes and goes, which can push a small figure below what the slots alone must take.
    point.heldBytes = Math.max(point.reachable.bytes, point.heldBytes + Math.max(0, surviving[index] - zero));
  }
  return Math.max(0, surviving[points.length - 1] - zero);
}

/** Adds held against reachable bytes over time, and for a managed strategy the estimates that come from them. */
export function withTimeline(loaded: LoadedJob, census: Census, mostPoints: number): Memory {
  const points = samplePoints(loaded, census, mostPoints);
  const memory = { ...census.memory };
  const keptBytes = memory.estimate ? estimateHeld(loaded, points, census.keepsObjects) : 0;
  const peak = points.reduce((a, b) => (b.heldBytes > a.heldBytes ? b : a));
  if (memory.estimate) {
    memory.peakBytes = Math.max(memory.peakBytes, peak.heldBytes);
    memory.bytesPerNode = peak.heldBytes / Math.max(1, peak.reachable.nodes || census.peakNodes);
    memory.leakedBytes ||= Math.round(memory.leakedNodes * memory.bytesPerNode);
    if (memory.leakedNodes === 0) memory.reserveBytes = (memory.reserveBytes ?? 0) + keptBytes || undefined;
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
