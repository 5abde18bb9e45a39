import type { Memory, Resources } from "../../../reports/results/schema.js";
import sizeClasses from "../../../strategies/allocators/size-classes.js";
import type { Container } from "../../../strategies/container.js";
import type { Accounts } from "../../../strategies/memory/accounts.js";
import { freesOnDrop, showsNodes, usesV8Heap } from "../../../strategies/strategy.js";
import { WorkerFailure } from "../../system/processes/failure.js";
import { peakRssBytes } from "../../system/processes/process-status.js";
import { awaitFinalizers, finalizersDue, runProgram } from "../event-loop.js";
import { type LoadedJob, prepare } from "../job.js";
import { isCopy, observe } from "./observe.js";
import { runObserved } from "./observed-run.js";
import { reachableFrom } from "./reachable.js";
import { OpenResources } from "./resources.js";
import { lostObjects, Survivors } from "./survivors.js";

/** What the first run of a cell finds. Positions are counted in ownership operations. */
export interface Census {
  readonly checksum: number;
  readonly memory: Memory;
  readonly operations: number;
  /** A measure that is the same on every machine: calls to the container, and the allocations behind them. */
  readonly calls: number;
  readonly peakAt: number;
  readonly peakNodes: number;
  /** The size of heap that a run needs in order never to grow. */
  readonly heapBytes: number;
  readonly peakRssBytes: number;
  /** Whether objects outlast the program, as a leak or in reserve. */
  readonly keepsObjects: boolean;
  readonly resources?: Resources;
  /** The turns of the event loop that it was given. */
  readonly turns: number;
  /** Whether finalizers were still due at the end. */
  readonly leavesFinalizers: boolean;
  /** Whether any node has a non-owning link. */
  readonly usesLinks: boolean;
}

/** A node that a copy makes costs about as many calls as one that the program makes and fills. */
const callsOf = (calls: number, allocations: number): number => Math.max(calls, 6 * allocations);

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

/** What is left at some moment. */
interface Left {
  readonly nodes: number;
  readonly bytes: number;
  readonly open: number;
}

const NOTHING: Left = { nodes: 0, bytes: 0, open: 0 };

function shownFates({ allocations, frees, liveNodes, liveBytes }: Accounts, forgotten: number): Fates {
  if (liveNodes < 0 || liveBytes < 0)
    throw new WorkerFailure("error", "more was freed than was allocated", false, true);
  return { allocations, frees: frees - forgotten, leakedNodes: liveNodes + forgotten };
}

/** Counts nodes, bytes, leaks and resources. What a strategy has in V8's heap is added by `withTimeline`. */
export async function takeCensus(loaded: LoadedJob): Promise<Census> {
  const { capabilities, allocator } = loaded.strategy;
  const isShown = showsNodes(capabilities);
  const [survivors, resources] = [new Survivors(), new OpenResources()];
  let [operations, accesses, made, turns, peakAt, peakSoFar] = [0, 0, 0, 0, 0, 0];
  let [leavesFinalizers, usesLinks] = [false, false];
  let inOuterScope: Left | undefined;
  let end = NOTHING;
  const { checksum, heap, container } = await runObserved(loaded, (c, { accounts }) => {
    const left = (): Left => ({ nodes: accounts.liveNodes, bytes: accounts.liveBytes, open: resources.open });
    return {
      access: () => void accesses++,
      created(shape) {
        resources.created(shape);
        usesLinks ||= shape.links > shape.owning;
      },
      afterTurn: () => void turns++,
      after(operation, gained) {
        operations++;
        resources.noteMost();
        const { heldBytes, liveNodes } = accounts;
        const amount = capabilities.managed ? heldBytes + liveNodes : heldBytes;
        if (amount > peakSoFar) [peakAt, peakSoFar] = [operations, amount];
        if (isShown || !gained || !(operation === "create" || isCopy(operation, capabilities))) return;
        made += operation === "create" ? 1 : reachableFrom(c, [gained]).nodes;
        survivors.watch(gained);
      },
      atEnd() {
        if (!freesOnDrop(capabilities) || !capabilities.scopeCleanup) return;
        c.settle();
        inOuterScope = left();
      },
      settled() {
        end = left();
        leavesFinalizers = finalizersDue(c) > 0;
      },
    };
  });
  // A real program has no scope around it, so what only that cleaned up has leaked.
  const forgotten = (field: keyof Left): number => Math.max(0, (inOuterScope ?? end)[field] - end[field]);
  const { accounts, footprintBytes, takenBytes, usesAllocator } = heap;
  const { peakBytes, liveBytes, reserveBytes, everChargedBytes } = accounts;
  const peakNodes = isShown ? accounts.peakNodes : made;
  const shown = isShown ? shownFates(accounts, forgotten("nodes")) : undefined;
  const lateNodes = (isShown && end.nodes - accounts.liveNodes) || undefined;
  if (resources.open < 0)
    throw new WorkerFailure("error", "more destructors ran than there were nodes with one", false, true);
  const held: Resources = {
    estimate: leavesFinalizers || (usesV8Heap(capabilities) && !freesOnDrop(capabilities)),
    acquired: resources.acquired,
    mostOpen: resources.most,
    unreleased: end.open + forgotten("open"),
    late: end.open - resources.open,
  };

  const repeat = async (on: Container): Promise<void> => {
    const c = observe(on, { after() {} });
    await runProgram(c, prepare(c, loaded));
    await awaitFinalizers(c);
  };
  const lostBytes = shown?.leakedNodes
    ? 0
    : await accounts.lostAtEachRun(() => repeat(container), shown?.allocations ?? made);
  const kept = survivors.canTell ? await survivors.count() : undefined;
  const lostNodes = kept && (await lostObjects(container, capabilities, repeat));
  const fates = shown ?? unshownFates(made, lostNodes, everChargedBytes > 0 ? lostBytes / everChargedBytes : undefined);
  const estimate = usesV8Heap(capabilities);
  const memory: Memory = {
    estimate,
    peakBytes,
    leakedBytes: liveBytes + lostBytes + forgotten("bytes"),
    ...fates,
    lateNodes,
    bytesPerNode: peakBytes / Math.max(1, peakNodes),
    reserveBytes: Math.max(0, reserveBytes - lostBytes) || undefined,
    footprintBytes: estimate && footprintBytes === 0 ? undefined : footprintBytes,
    takenAtEndBytes: estimate ? undefined : takenBytes,
    // A trace compares allocators, so there even the default is named.
    allocator: usesAllocator ? (allocator ?? (loaded.params.trace && sizeClasses))?.name : undefined,
  };
  return {
    checksum,
    memory,
    resources: held.acquired > 0 ? held : undefined,
    operations,
    calls: callsOf(operations + accesses, fates.allocations),
    peakAt,
    peakNodes,
    heapBytes: footprintBytes,
    peakRssBytes: peakRssBytes(),
    keepsObjects: estimate && (isShown || Boolean(kept)),
    turns,
    leavesFinalizers,
    usesLinks,
  };
}
