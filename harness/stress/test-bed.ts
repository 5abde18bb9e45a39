import type { Container } from "../../strategies/container.js";
import { CheckedHeap } from "../../strategies/memory/checked-heap.js";
import { describeLeaks } from "../../strategies/memory/finding.js";
import { type MeteredHeap, meteredHeapFor } from "../../strategies/memory/metered-heap.js";
import { type Capabilities, instantiate, type Strategy, showsNodes } from "../../strategies/strategy.js";
import { runWhole } from "../measure/job.js";
import { locating } from "../sanitizer/locating.js";
import { demandEqual, messageOf, Violation } from "./demands.js";

/** A strategy with the options that it is tried with. */
export interface Subject {
  readonly strategy: Strategy;
  readonly options?: Readonly<Record<string, number>>;
  /** Whether it is a user's. */
  readonly foreign?: boolean;
}

/** A fresh container on a heap that can be questioned, for one program. */
export class TestBed<H extends CheckedHeap | MeteredHeap = CheckedHeap | MeteredHeap> {
  c: Container;
  readonly capabilities: Capabilities;
  private place = "";

  constructor(
    { strategy, options, foreign }: Subject,
    readonly heap: H,
  ) {
    this.capabilities = strategy.capabilities;
    const container = instantiate(strategy, heap, options);
    this.c = heap instanceof CheckedHeap ? locating(container, heap, { place: () => this.place, foreign }) : container;
  }

  static checked(subject: Subject): TestBed<CheckedHeap> {
    return new TestBed(subject, new CheckedHeap(subject.strategy.capabilities.countsNodes));
  }

  /** The real allocator, starting so small that it has to grow. */
  static real(subject: Subject, limitBytes?: number): TestBed<MeteredHeap> {
    return new TestBed(subject, meteredHeapFor(subject.strategy, { initialBytes: 8, limitBytes }));
  }

  /** Names the part of the program that follows, for findings. */
  step(label: string): void {
    this.place = ` in "${label}"`;
    if (this.heap instanceof CheckedHeap) this.heap.injected = undefined;
  }

  /** Demands this many live nodes, of a strategy that frees on drop and shows what it frees. */
  demandLive(nodes: number, when: string): void {
    const { reclaim, lazyCopy } = this.capabilities;
    this.c.settle();
    const live = this.heap.accounts.liveNodes;
    if (!showsNodes(this.capabilities) || reclaim === "scope" || (lazyCopy && live < nodes)) return;
    demandEqual(live, nodes, `the number of live nodes ${when}`);
  }

  /** Runs a legal program in a scope. It must misuse no memory and leave none behind. */
  run(program: () => void): void {
    const { heap } = this;
    try {
      runWhole(this.c, () => {
        program();
        return 0;
      });
    } catch (error) {
      if (!(heap instanceof CheckedHeap)) throw error;
      if (heap.finding || !heap.injected) throw heap.finding ?? error;
      throw new Violation(`${messageOf(error)}; after an injected allocation failure at ${heap.injected}`);
    }
    if (!(heap instanceof CheckedHeap)) demandEqual(heap.accounts.liveNodes, 0, "the number of leaked nodes");
    else if (heap.finding) throw heap.finding;
    else if (heap.leaks().nodes > 0) throw new Violation(`leak: ${describeLeaks(heap.leaks())}`);
  }
}
