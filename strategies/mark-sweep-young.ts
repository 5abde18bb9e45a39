import type { Shape } from "./container.js";
import { Header } from "./heap/header.js";
import type { Heap } from "./heap/heap.js";
import type { Table } from "./heap/table.js";
import { HEAP_FACTOR, TracingContainer } from "./memory/tracing-container.js";
import { shapeTable } from "./shape.js";
import { defineStrategy } from "./strategy.js";

const ROOTS = Header.Flag0 | Header.Flag1 | Header.Flag2;
/** The mark. It sticks, so a node that has it has survived a collection. */
const OLD = Header.Flag3;
const { slots: SLOTS } = shapeTable;
const TRACING = TracingContainer.prototype;

/**
 * A generational collector that moves nothing. A minor collection traces and sweeps only the nodes that were made since
 * the last one. As in Appel's collector, those may fill all the room that the old nodes leave, and a full collection
 * follows once the old ones have taken half of that room.
 *
 * The write barrier remembers an old node that gets a link to a young one. It takes the node's mark away, so that the
 * node is remembered once, and is traced like a young one.
 */
class MarkSweepYoung extends TracingContainer {
  private readonly young: Table;
  private readonly remembered: Table;
  private oldWords = 0;
  private mostOldWords = 0;

  constructor(heap: Heap, heapFactor: number) {
    super(heap, heapFactor, 0);
    this.young = heap.table();
    this.remembered = heap.table();
  }

  override allocate(shape: Shape): number {
    this.young.reserve(1);
    const node = TRACING.allocate.call(this, shape);
    this.young.push(node);
    return node;
  }

  override attach(node: number, slot: number, child: number): void {
    this.barrier(node, child);
    TRACING.attach.call(this, node, slot, child);
  }

  override point(node: number, slot: number, target: number): void {
    this.barrier(node, target);
    this.heap.words[(node + slot) | 0] = target;
  }

  /** What a failed copy leaves is among the young nodes, and so is garbage like any other. */
  override dispose(node: number, header: number): void {
    if (this.isSweeping) TRACING.dispose.call(this, node, header);
  }

  override settle(): void {
    const { words } = this.heap;
    for (let node = this.nextNode(0, 0), header = 0; node !== 0; node = this.nextNode(node, header)) {
      header = words[node - 1];
      words[node - 1] = header & ~OLD;
    }
    this.young.length = this.remembered.length = 0;
    super.settle();
    this.oldWords = this.usedWords;
    this.mostOldWords = (this.usedWords + this.threshold) >>> 1;
  }

  override reset(): void {
    super.reset();
    this.young.length = this.remembered.length = this.oldWords = this.mostOldWords = 0;
  }

  protected override collect(): void {
    if (this.oldWords >= this.mostOldWords) {
      this.settle();
      return;
    }
    const { young, remembered } = this;
    const { words } = this.heap;
    this.usedWords = this.oldWords;
    while (remembered.length > 0) {
      const node = remembered.pop();
      this.usedWords -= 1 + SLOTS[words[node - 1] & Header.ShapeMask];
      if (!(words[node - 1] & OLD)) this.trace(node);
    }
    for (let index = 0; index < young.length; index++) {
      const header = words[young.items[index] - 1];
      if (header & ROOTS && !(header & OLD)) this.trace(young.items[index]);
    }
    this.oldWords = this.usedWords;
    this.sweeping(() => this.sweepYoung());
  }

  private sweepYoung(): void {
    const { young } = this;
    const { words } = this.heap;
    while (young.length > 0) {
      const node = young.pop();
      const header = words[node - 1];
      if (!(header & OLD)) TRACING.dispose.call(this, node, header);
    }
  }

  private barrier(node: number, target: number): void {
    const { words } = this.heap;
    if (!(words[(node - 1) | 0] & OLD) || target === 0 || words[(target - 1) | 0] & OLD) return;
    this.remembered.push(node);
    words[node - 1] &= ~OLD;
  }
}

export default defineStrategy({
  name: "mark-sweep-young",
  summary: "A generational collector: most collections trace only the newest nodes",
  capabilities: { share: "alias", reclaim: "drop", scopeCleanup: true, reclaimsCycles: true },
  options: HEAP_FACTOR,
  create: (heap, options) => new MarkSweepYoung(heap, options["heap-factor"]),
});
