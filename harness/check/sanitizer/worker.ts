import type { Container } from "../../../strategies/container.js";
import { prepareAtomics } from "../../../strategies/memory/atomics.js";
import { CheckedHeap } from "../../../strategies/memory/checked-heap.js";
import { describeLeaks, MemoryError } from "../../../strategies/memory/finding.js";
import { type Capabilities, freesOnDrop, instantiate } from "../../../strategies/strategy.js";
import { type AnyIteration, hasTurns } from "../../../workloads/workload.js";
import { awaitFinalizers, runProgram } from "../../measure/event-loop.js";
import { CANNOT_SHARE, type Job, loadJob, modelChecksum, prepare, wrongResult } from "../../measure/job.js";
import { observe } from "../../measure/untimed/observe.js";
import { classify, type WorkerFailure } from "../../system/processes/failure.js";
import { serve } from "../../system/processes/serve.js";
import { locating } from "../locating.js";

export interface Inspection {
  readonly job: Job;
  /** What the workload is told, where the job's strategy stands in for another. */
  readonly capabilities: Capabilities;
  /** In operations, loads and stores. The checked heap is hundreds of times slower than the real one. */
  readonly mostWork: number;
  /** They take a stack trace at every allocation and free. */
  readonly withLines: boolean;
}

interface Lost {
  readonly nodes: number;
  /** The place that made the most of them. */
  readonly created?: string;
}

export type Outcome =
  | {
      readonly kind: "clean";
      readonly work: number;
      readonly leak?: string;
      /** The nodes that only the scope around the whole program cleaned up. */
      readonly lost?: Lost;
    }
  | { readonly kind: "unfinished" | "unsupported" }
  | {
      /**
       * A misuse was seen by the harness, and a refusal by the strategy. Anything else that goes wrong is a failure.
       */
      readonly kind: "misuse" | "refusal" | "failure";
      readonly status: WorkerFailure["status"];
      readonly message: string;
      /** A strategy reads a node before it frees it, so that is where a second drop shows. This is the same finding. */
      readonly asDoubleDrop?: string;
    };

const MISUSES = ["MemoryError", "InvalidationError", "BadKeyError", "AsyncError"];

/** The same iteration, which hands what it throws to `fail` before any scope around it has ended. */
function reporting(iteration: AnyIteration, fail: (error: unknown) => never): AnyIteration {
  // Turns have a scope that a throw does not end.
  if (hasTurns(iteration)) return iteration;
  return (nextPhase) => {
    try {
      return iteration(nextPhase);
    } catch (error) {
      return fail(error);
    }
  };
}

/** Call it when the workload has returned, and its result when the scope around that has ended. */
function watchForLost(c: Container, heap: CheckedHeap, capabilities: Capabilities): () => Lost | undefined {
  if (!freesOnDrop(capabilities) || !capabilities.scopeCleanup) return () => undefined;
  c.settle();
  const [before, freedSince] = [heap.accounts.liveNodes, heap.watchLive()];
  return () => {
    const nodes = before - heap.accounts.liveNodes;
    if (nodes <= 0) return undefined;
    const counts = new Map<string, number>();
    for (const place of freedSince().map(({ created }) => String(created)))
      counts.set(place, (counts.get(place) ?? 0) + 1);
    return { nodes, created: [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] };
  };
}

/** Runs two iterations on the checked heap: the second meets what the first has left in the workload's variables. */
async function inspect({ job, capabilities, mostWork, withLines }: Inspection): Promise<Outcome> {
  const loaded = await loadJob(job);
  if (loaded.workload.unsupported?.(capabilities)) return { kind: "unsupported" };
  const heap = new CheckedHeap(loaded.strategy.capabilities.countsNodes);
  let [operations, latest, isLate] = [0, "", false];
  const work = (): number => operations + heap.accesses;
  /** What went wrong first. Cleaning up after it, or after the work allowed is spent, may find more that means nothing. */
  let first: { error: unknown; operation: string } | undefined;
  const before = (operation: string): void => {
    latest = operation;
    operations++;
    isLate ||= work() > mostWork && !heap.finding && !first;
    if (isLate) throw new Error("the work allowed on the checked heap is spent");
  };
  let leak: string | undefined;
  let lost: Lost | undefined;
  try {
    const container = instantiate(loaded.strategy, heap, job.strategy.options);
    const c = observe(locating(container, heap, { place: () => "", foreign: withLines, before }), { after() {} });
    const iteration = prepare(c, loaded, capabilities);
    const fail = (error: unknown): never => {
      first ??= { error: heap.finding ?? error, operation: latest };
      throw error;
    };
    const run = async (): Promise<number> => {
      let lostSoFar = (): Lost | undefined => undefined;
      const atEnd = (): void => {
        lostSoFar = watchForLost(c, heap, loaded.strategy.capabilities);
      };
      const checksum = await runProgram(c, reporting(iteration, fail), { atEnd });
      lost ??= lostSoFar();
      await awaitFinalizers(c);
      return checksum;
    };
    const checksum = await run();
    if (heap.finding) throw heap.finding;
    const [expected, leaks] = [modelChecksum(loaded), heap.leaks()];
    if (checksum !== expected) throw wrongResult(checksum, expected);
    if (leaks.nodes > 0) leak = describeLeaks(leaks);
    const again = await run();
    if (heap.finding) throw heap.finding;
    if (again !== expected) throw wrongResult(again, expected, " in the second iteration");
    return { kind: "clean", work: work(), leak, lost };
  } catch (thrown) {
    if (isLate) return { kind: "unfinished" };
    const { error, operation } = first ?? { error: heap.finding ?? thrown, operation: latest };
    const { status, message } = classify(error);
    if (status === "unsupported") return { kind: "unsupported" };
    const name = (error as Error | undefined)?.name ?? "";
    const isSecondDrop = error instanceof MemoryError && error.kind === "use-after-free" && operation === "drop";
    const asDoubleDrop = isSecondDrop ? new MemoryError("double-free", error.sites, error.remarks).message : undefined;
    if (MISUSES.includes(name))
      return { kind: "misuse", status, message: message.replace(/^\w+Error: /, ""), asDoubleDrop };
    // That a strategy cannot share is a capability, and nobody's mistake.
    const isRefusal = name === "OwnershipError" && !message.includes(CANNOT_SHARE);
    return { kind: isRefusal ? "refusal" : "failure", status, message };
  }
}

prepareAtomics();

const handlers = { inspect };

export type SanitizerApi = typeof handlers;
serve(handlers);
