// ownbench check -s ./semispace.ts
// ownbench run -s mark-sweep,./semispace.ts
import { type CountingHeap, defineStrategy, headerOf, LinearContainer, type Shape, type Table } from "ownbench";

const FIRST_WORDS = 1024;
const FULL = new Error("the space is full");

/**
 * A copying collector. Nodes are bumped into one half of a block, and those that are still reachable move to the other
 * half when it is full. Since they move, a reference is a handle: an index into a table.
 *
 *     handles   [ the node's address, or minus the next vacant handle ] [ references that the program holds ]
 *     node      [ handle ] [ header ] [ slots ... ]
 *
 * The heap sees one block, so the strategy counts its nodes itself. The rest of the block is its reserve.
 */
class Semispace extends LinearContainer {
  private readonly handles: Table;
  private vacant = 0;
  private block = 0;
  /** The words in each half. */
  private size = 0;
  private start = 0;
  private top = 0;

  constructor(override readonly heap: CountingHeap) {
    super(heap, 2);
    this.handles = heap.table();
  }

  override create(shape: Shape): number {
    return this.hold(this.linkTo(this.withRoom(() => super.create(shape))));
  }

  /** Nothing may move during a copy, so one that runs out of room starts over. */
  override copy(handle: number): number {
    return this.hold(this.linkTo(this.withRoom(() => this.copier.copy(this.addressOf(handle)))));
  }

  override share(handle: number): number {
    return this.hold(handle);
  }

  override attach(handle: number, slot: number, child: number): void {
    this.drop(child);
    this.write(handle, slot, child);
  }

  override detach(handle: number, slot: number): number {
    const child = super.detach(this.addressOf(handle), slot);
    return child && this.hold(child);
  }

  override shapeOf = (handle: number): Shape => super.shapeOf(this.addressOf(handle));
  override read = (handle: number, slot: number): number => this.heap.words[this.addressOf(handle) + slot];
  override child = this.read;
  override peek = this.read;
  override follow = this.read;
  override write = (handle: number, slot: number, value: number): void => {
    this.heap.words[this.addressOf(handle) + slot] = value;
  };
  override point = this.write;

  override addressOf(handle: number): number {
    return this.handles.items[handle - 1];
  }

  override linkTo(node: number): number {
    return this.heap.words[node - 2];
  }

  override allocate(shape: Shape): number {
    const { heap, handles } = this;
    const words = 2 + shape.slots;
    if (this.top + words > this.start + this.size) throw FULL;
    if (this.vacant === 0) handles.reserve(2);
    const handle = this.vacant || handles.length + 1;
    if (this.vacant === 0) handles.length += 2;
    else this.vacant = -this.addressOf(handle);
    const node = this.top + 2;
    this.top += words;
    handles.items[handle - 1] = node;
    handles.items[handle] = 0;
    heap.words[node - 2] = handle;
    heap.words[node - 1] = headerOf(shape);
    heap.count(1, 4 * words);
    return node;
  }

  /** What a failed copy leaves is garbage like any other. */
  override dispose(): void {}

  protected release(handle: number): void {
    this.handles.items[handle]--;
  }

  override settle(): void {
    this.evacuate(this.start === this.block ? this.block + this.size : this.block);
  }

  override reset(): void {
    this.vacant = this.block = this.size = this.start = this.top = 0;
  }

  private hold(handle: number): number {
    this.handles.items[handle]++;
    return handle;
  }

  private withRoom(action: () => number): number {
    for (let tries = 0; ; tries++) {
      try {
        return action();
      } catch (error) {
        if (error !== FULL) throw error;
      }
      this.settle();
      if (tries > 0 || 2 * (this.top - this.start) >= this.size) this.grow();
    }
  }

  private grow(): void {
    const { heap, block, size } = this;
    const larger = Math.max(FIRST_WORDS, 2 * size);
    this.block = heap.allocate(2 * larger);
    this.evacuate(this.block);
    this.size = larger;
    if (block !== 0) heap.free(block, 2 * size);
  }

  /** Cheney's algorithm: the nodes that have moved are the queue of those whose links are due. */
  private evacuate(to: number): void {
    const { heap, handles, start, top } = this;
    const { items } = handles;
    const isOld = (handle: number): boolean => items[handle - 1] - 2 >= start && items[handle - 1] - 2 < top;
    this.start = this.top = to;
    const keep = (handle: number): void => {
      if (handle === 0 || !isOld(handle)) return;
      const words = 2 + this.shapeOf(handle).slots;
      heap.move(items[handle - 1] - 2, this.top, words);
      items[handle - 1] = this.top + 2;
      this.top += words;
    };
    for (let handle = 1; handle < handles.length; handle += 2) if (items[handle] > 0) keep(handle);
    for (let scan = to; scan < this.top; ) {
      const { links, slots } = super.shapeOf(scan + 2);
      for (let slot = 0; slot < links; slot++) keep(heap.words[scan + 2 + slot]);
      scan += 2 + slots;
    }
    // The dead nodes are still in the old half, where their destructors can read them.
    this.unwinding.through(() => {
      for (let handle = 1; handle < handles.length; handle += 2) if (isOld(handle)) this.bury(handle);
    });
  }

  private bury(handle: number): void {
    const node = this.addressOf(handle);
    this.runDestructor(node, this.heap.words[node - 1]);
    this.heap.count(-1, -4 * (2 + this.shapeOf(handle).slots));
    this.handles.items[handle - 1] = -this.vacant;
    this.vacant = handle;
  }
}

export default defineStrategy({
  name: "semispace",
  summary: "A copying collector with two halves, behind a table of handles",
  capabilities: {
    share: "alias",
    reclaim: "drop",
    scopeCleanup: false,
    reclaimsCycles: true,
    countsNodes: true,
    destructors: true,
  },
  create: (heap) => new Semispace(heap),
});
