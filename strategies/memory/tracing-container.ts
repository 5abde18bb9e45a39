import { OwnershipError, type Shape } from "../container.js";
import { destructors } from "../destructor.js";
import { Header } from "../heap/header.js";
import type { Heap } from "../heap/heap.js";
import type { StrategyOption } from "../strategy.js";
import { ScopedContainer } from "./scoped-container.js";

/** Three header flags count the references that the program holds to a node, and the fourth is the mark. */
const ONE_ROOT = Header.Flag0;
const ROOTS = Header.Flag0 | Header.Flag1 | Header.Flag2;
const MARKED = Header.Flag3;
/** The charge for an entry in the table of root counts above seven: an address and a count. */
const OVERFLOW_BYTES = 8;
/** In words. Below 4 KiB a collection costs more than the memory is worth. */
const SMALLEST_HEAP = 1024;
/** A sweep walks all that the heap has ever reached, so the heap shrinks by no more than this factor. */
const MOST_SHRINKING = 16;
const DESTRUCTORS = destructors;

/**
 * A stop-the-world tracing collector. The roots are the references that the program owns, like the handles of an
 * embedding API. It traces every link, owning or not, and collects when the heap has grown to `heapFactor` times
 * what survived the last collection.
 */
export class TracingContainer extends ScopedContainer {
  private readonly moreRoots = new Map<number, number>();
  protected usedWords = 0;
  protected threshold = SMALLEST_HEAP;
  protected isSweeping = false;
  private smallestHeap = SMALLEST_HEAP;

  constructor(
    heap: Heap,
    private readonly heapFactor: number,
    /** The flags that a survivor loses in the sweep. */
    private readonly cleared: number = MARKED,
  ) {
    super(heap);
  }

  override create(shape: Shape): number {
    this.collectIfDue();
    return this.root(super.create(shape));
  }

  /** Collects before a copy and never during one, when headers hold forwarding addresses. */
  override copy(node: number): number {
    this.collectIfDue();
    return this.root(super.copy(node));
  }

  override attach(node: number, slot: number, child: number): void {
    if (child !== 0) this.release(child);
    this.heap.words[(node + slot) | 0] = child;
  }

  override detach(node: number, slot: number): number {
    const child = super.detach(node, slot);
    return child === 0 ? 0 : this.root(child);
  }

  override share(node: number): number {
    return this.root(node);
  }

  override allocate(shape: Shape): number {
    const node = super.allocate(shape);
    this.usedWords += 1 + shape.slots;
    return node;
  }

  override settle(): void {
    this.smallestHeap = Math.max(this.smallestHeap, this.usedWords / MOST_SHRINKING) | 0;
    this.markFromRoots();
    this.threshold = Math.min(2 ** 30, Math.max(this.smallestHeap, this.usedWords * this.heapFactor)) | 0;
    this.sweeping(() => this.sweep());
  }

  protected sweeping(sweep: () => void): void {
    this.isSweeping = true;
    try {
      this.unwinding.through(sweep);
    } finally {
      this.isSweeping = false;
    }
  }

  scopeReturning(body: () => number): number {
    return this.scope(() => {
      const result = body();
      if (result === 0) return 0;
      this.release(result);
      if (this.open[this.depth] > 0) this.dropStragglers();
      this.moveOutOfScope(result);
      return this.root(result);
    });
  }

  override reset(): void {
    super.reset();
    this.heap.charge(-OVERFLOW_BYTES * this.moreRoots.size);
    this.moreRoots.clear();
    this.usedWords = 0;
    this.threshold = this.smallestHeap = SMALLEST_HEAP;
  }

  /** Hook: the heap is full. */
  protected collect(): void {
    this.settle();
  }

  private collectIfDue(): void {
    if (DESTRUCTORS.exist && this.isSweeping) throw new OwnershipError("a destructor cannot make nodes during a sweep");
    if (this.usedWords > this.threshold) this.collect();
  }

  private markFromRoots(): void {
    const { words } = this.heap;
    this.usedWords = 0;
    for (let node = this.nextNode(0, 0), header = 0; node !== 0; node = this.nextNode(node, header)) {
      header = words[node - 1];
      if (header & ROOTS && !(header & MARKED)) this.trace(node);
    }
  }

  /** Marks all that a node leads to, short of what is marked already, and counts it as used. */
  protected trace(root: number): void {
    const { pending } = this;
    const { words } = this.heap;
    words[root - 1] |= MARKED;
    for (let node = root; node !== 0; ) {
      const { links, slots } = this.shapeOf(node);
      this.usedWords += 1 + slots;
      let next = 0;
      for (let at = node; at < node + links; at++) {
        const target = words[at];
        if (target === 0 || words[target - 1] & MARKED) continue;
        words[target - 1] |= MARKED;
        if (next !== 0) pending.push(next);
        next = target;
      }
      node = next !== 0 || pending.length === 0 ? next : pending.pop();
    }
  }

  private sweep(): void {
    const { words } = this.heap;
    for (let node = this.nextNode(0, 0), header = 0; node !== 0; node = this.nextNode(node, header)) {
      header = words[node - 1];
      if (header & MARKED) words[node - 1] = header & ~this.cleared;
      else this.dispose(node, header);
    }
  }

  private root(node: number): number {
    const { words } = this.heap;
    if ((words[node - 1] & ROOTS) !== ROOTS) words[node - 1] += ONE_ROOT;
    else this.addMoreRoots(node, 1);
    this.hold(node);
    return node;
  }

  protected release(node: number): void {
    const { words } = this.heap;
    const roots = words[node - 1] & ROOTS;
    if (roots === 0) throw new OwnershipError("the program holds no reference to this node");
    if (roots === ROOTS && this.moreRoots.has(node)) this.addMoreRoots(node, -1);
    else words[node - 1] -= ONE_ROOT;
    this.letGo(node);
  }

  private addMoreRoots(node: number, change: number): void {
    const before = this.moreRoots.get(node) ?? 0;
    const after = before + change;
    this.heap.charge(OVERFLOW_BYTES * (Math.sign(after) - Math.sign(before)));
    if (after === 0) this.moreRoots.delete(node);
    else this.moreRoots.set(node, after);
  }

  protected dropStragglers(): void {
    this.eachNodeOfScope((node) => {
      while (this.heap.words[node - 1] & ROOTS) this.release(node);
    });
  }
}

export const HEAP_FACTOR: Readonly<Record<string, StrategyOption>> = {
  "heap-factor": { summary: "collect at this multiple of what last survived", default: 2, min: 1.05, max: 100 },
};
