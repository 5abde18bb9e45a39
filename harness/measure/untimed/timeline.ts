import type { Memory } from "../../../reports/results/schema.js";
import { slotCount } from "../../../workloads/data/trace.js";
import { WorkerFailure } from "../../system/processes/failure.js";
import type { LoadedJob } from "../job.js";
import { leastSurvivingBytes, survivingBytes } from "../v8-heap.js";
import type { Census } from "./census.js";
import { runObserved } from "./observed-run.js";
import { HeldReferences, MOST_NODES_TO_WALK, reachableFrom } from "./reachable.js";
import { OpenResources } from "./resources.js";

/** Each point walks everything reachable, so large structures get fewer. */
const NODES_TO_WALK = 1_000_000;

interface Point {
  readonly at: number;
  heldBytes: number;
  readonly takenBytes: number;
  readonly reachable: { nodes: number; bytes: number };
  readonly open: number;
}

/** The course of a trace is its main finding, and worth ten times the walking. */
function affordablePoints({ params: { trace } }: LoadedJob, { peakNodes }: Census): number {
  return Math.floor(trace ? (10 * NODES_TO_WALK) / slotCount(trace.slots) : NODES_TO_WALK / peakNodes);
}

/** Samples at even steps, at the peak, and at the end of each phase. */
async function samplePoints(loaded: LoadedJob, census: Census, mostPoints: number): Promise<Point[]> {
  const count = Math.max(2, Math.min(mostPoints, affordablePoints(loaded, census)));
  const step = Math.ceil(census.operations / count);
  const points: Point[] = [];
  let at = 0;
  const [references, resources] = [new HeldReferences(), new OpenResources()];
  await runObserved(loaded, (c, heap) => {
    const sample = (): void => {
      if (points.at(-1)?.at === at) return;
      const reachable =
        census.peakNodes > MOST_NODES_TO_WALK ? { nodes: 0, bytes: 0 } : reachableFrom(c, references.all());
      points.push({
        at,
        heldBytes: heap.accounts.heldBytes,
        takenBytes: heap.takenBytes,
        reachable,
        open: resources.open,
      });
    };
    return {
      created: resources.created,
      enterScope: () => references.enterScope(),
      nextPhase: sample,
      after(operation, gained, lost) {
        references.follow(operation, gained, lost);
        if (++at % step === 0 || at === census.peakAt || at === census.operations) sample();
      },
    };
  });
  return points;
}

/** What V8 holds at the start and at these positions. A run of its own, because a walk would itself fill V8's heap. */
async function survivingBytesAt(
  loaded: LoadedJob,
  positions: readonly number[],
): Promise<{ before: number; surviving: Float64Array }> {
  const surviving = new Float64Array(positions.length);
  let at = 0;
  let next = 0;
  let before: number | undefined;
  await runObserved(loaded, () => ({
    before() {
      before ??= leastSurvivingBytes(4);
    },
    after() {
      if (++at === positions[next]) surviving[next++] = survivingBytes();
    },
  }));
  return { before: before ?? 0, surviving };
}

/** Adds what V8 holds to each point, and returns what it holds at the end. */
async function estimateHeld(loaded: LoadedJob, points: Point[], keepsObjects: boolean): Promise<number> {
  const positions = points.map(({ at }) => at);
  const { before, surviving } = await survivingBytesAt(loaded, positions);
  // What V8 learns about the code during the run stays on its heap, so the end is the better zero unless nodes remain.
  const zero = keepsObjects ? before : Math.max(before, surviving[points.length - 1]);
  for (const [index, point] of points.entries()) {
    // V8's own data comes and goes, which can push a small figure below what the slots alone must take.
    point.heldBytes = Math.max(point.reachable.bytes, point.heldBytes + Math.max(0, surviving[index] - zero));
  }
  return Math.max(0, surviving[points.length - 1] - zero);
}

/** Adds held against reachable bytes over time, and for a strategy in V8's heap the estimates that come from them. */
export async function withTimeline(loaded: LoadedJob, census: Census, mostPoints: number): Promise<Memory> {
  const points = await samplePoints(loaded, census, mostPoints);
  const memory = { ...census.memory };
  const keptBytes = memory.estimate ? await estimateHeld(loaded, points, census.keepsObjects) : 0;
  const peak = points.reduce((a, b) => (b.heldBytes > a.heldBytes ? b : a));
  if (memory.estimate) {
    memory.peakBytes = Math.max(memory.peakBytes, peak.heldBytes);
    memory.bytesPerNode = peak.heldBytes / Math.max(1, peak.reachable.nodes || census.peakNodes);
    memory.leakedBytes ||= Math.round(memory.leakedNodes * memory.bytesPerNode);
    if (memory.leakedNodes === 0 && loaded.strategy.capabilities.managed)
      memory.reserveBytes = (memory.reserveBytes ?? 0) + keptBytes || undefined;
    const limit = loaded.job.heapLimitBytes;
    if (memory.peakBytes > limit)
      throw new WorkerFailure("out-of-memory", `needs more than the heap limit of ${limit} bytes`);
  }
  if (census.peakNodes > MOST_NODES_TO_WALK) return memory;
  const timeline = points.map(({ at, heldBytes, takenBytes, reachable, open }) => ({
    progress: Number((at / census.operations).toFixed(4)),
    heldBytes,
    footprintBytes: takenBytes > heldBytes ? takenBytes : undefined,
    reachableBytes: reachable.bytes,
    openResources: census.resources && open,
  }));
  return { ...memory, reachableBytes: peak.reachable.bytes, timeline };
}
