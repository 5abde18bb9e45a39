import type { Container } from "../../strategies/container.js";
import { CheckedHeap } from "../../strategies/memory/checked-heap.js";
import { describeLeaks } from "../../strategies/memory/finding.js";
import { type MeteredHeap, meteredHeapFor } from "../../strategies/memory/metered-heap.js";
import { type Capabilities, freesOnDrop, instantiate, type Strategy } from "../../strategies/strategy.js";
import { awaitFinalizers, finalizersDue } from "../measure/event-loop.js";
import { runWhole } from "../measure/job.js";
import type { StrategyRef } from "../system/modules/load.js";
import { demandEqual, messageOf, Violation } from "./demands.js";
import { locating } from "./locating.js";
import { Ledger } from "./sample-resources.js";

/** A strategy with the options that it is tried with. */
export interface Subject extends Pick<StrategyRef, "lacks"> {
  readonly strategy: Strategy;
  readonly options?: Readonly<Record<string, number>>;
  /** Whether it is a user's. */
  readonly foreign?: boolean;
}

/** A fresh container on a heap that can be questioned, for one program. */
export class TestBed<H extends CheckedHeap | MeteredHeap = CheckedHeap | MeteredHeap> {
  c: Container;
  readonly capabilities: Capabilities;
  readonly lacks: NonNullable<Subject["lacks"]>;
  readonly ledger = new Ledger();
  /** How far a program that goes on until something happens has got. */
  reached = 0;
  private place = "";

  constructor(
    { strategy, options, foreign, lacks = {} }: Subject,
    readonly heap: H,
  ) {
    this.capabilities = strategy.capabilities;
    this.lacks = lacks;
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
    this.c.settle();
    const live = this.heap.accounts.liveNodes;
    if (!freesOnDrop(this.capabilities) || (this.capabilities.lazyCopy && live < nodes)) return;
    demandEqual(live, nodes, `the number of live nodes ${when}`);
  }

  /** Demands this many open resources, of a strategy that frees on drop and shows what it frees. */
  demandOpen(resources: number, when: string): void {
    this.c.settle();
    const { size } = this.ledger.open;
    if (!freesOnDrop(this.capabilities) || (this.capabilities.lazyCopy && size < resources)) return;
    demandEqual(size, resources, `the number of open resources ${when}`);
  }

  /** Runs a legal program in a scope. It must misuse no memory, and leave nothing behind but for its finalizers. */
  run(program: () => void): void {
    const { heap } = this;
    let runs = 0;
    try {
      runWhole(this.c, () => {
        program();
        runs++;
        return 0;
      });
    } catch (error) {
      if (!(heap instanceof CheckedHeap)) throw error;
      if (heap.finding || !heap.injected) throw heap.finding ?? error;
      throw new Violation(`${messageOf(error)}; after an injected allocation failure at ${heap.injected}`);
    }
    if (heap instanceof CheckedHeap && heap.finding) throw heap.finding;
    demandEqual(runs, 1, "the number of times that scope() ran its body to the end");
    if (freesOnDrop(this.capabilities) || finalizersDue(this.c) === 0) this.demandNothingLeft();
  }

  /** Lets V8 run the finalizers of the programs so far, after which nothing may be left. */
  async finish(): Promise<void> {
    await awaitFinalizers(this.c);
    this.demandNothingLeft();
  }

  private demandNothingLeft(): void {
    const { heap, ledger } = this;
    if (!(heap instanceof CheckedHeap)) demandEqual(heap.accounts.liveNodes, 0, "the number of leaked nodes");
    else if (heap.finding) throw heap.finding;
    else if (heap.leaks().nodes > 0) throw new Violation(`leak: ${describeLeaks(heap.leaks())}`);
    demandEqual(ledger.open.size, 0, "the number of destructors that never ran");
    ledger.released = [];
  }
}
