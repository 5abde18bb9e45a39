import type { Container } from "../../../strategies/container.js";
import { type MeteredHeap, meteredHeapFor } from "../../../strategies/memory/metered-heap.js";
import { type Capabilities, instantiate } from "../../../strategies/strategy.js";
import { awaitFinalizers, type Marks, runProgram } from "../event-loop.js";
import { type LoadedJob, prepare } from "../job.js";
import { type Observer, observe } from "./observe.js";

export interface ObservedRun {
  readonly checksum: number;
  readonly heap: MeteredHeap;
  readonly container: Container;
}

export interface Hooks extends Observer, Marks {
  /** The program is over and the strategy has settled, but V8 has not yet been made to run its finalizers. */
  settled?(): void;
}

/**
 * One untimed iteration on a fresh heap, with the finalizers that it leaves due.
 * @param told What the workload is told of the strategy, where that stands in for another.
 */
export async function runObserved(
  loaded: LoadedJob,
  hooksFor: (c: Container, heap: MeteredHeap) => Hooks,
  told?: Capabilities,
): Promise<ObservedRun> {
  const { job, strategy } = loaded;
  const heap = meteredHeapFor(strategy, { limitBytes: job.heapLimitBytes });
  const container = instantiate(strategy, heap, job.strategy.options);
  const hooks = hooksFor(container, heap);
  const c = observe(container, hooks);
  const checksum = await runProgram(c, prepare(c, loaded, told), hooks);
  hooks.settled?.();
  await awaitFinalizers(container);
  return { checksum, heap, container };
}
