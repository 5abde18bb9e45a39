import type { Shape } from "./container.js";
import { destructors } from "./destructor.js";
import { Header } from "./heap/header.js";
import { type CountingHeap, WORD_BYTES } from "./heap/heap.js";
import type { Table } from "./heap/table.js";
import { Chunks } from "./memory/chunks.js";
import { Parcel } from "./memory/parcel.js";
import { shapeTable } from "./shape.js";
import { defineStrategy } from "./strategy.js";
import { Unique } from "./unique.js";

const { owning: OWNING, slots: SLOTS } = shapeTable;
const DESTRUCTORS = destructors;
const UNIQUE = Unique.prototype;

/** The depth of the scope that stands for the whole program. */
const LASTING = 1;
/** Set on a node that is in the clean-up list. */
const LISTED = Header.Flag1;

/**
 * What servers and games do: the nodes of a request or a frame lie in an arena, and what lasts has one owner. Every scope
 * inside the program's own is such an arena. It ends with a few stores, and works off a list of the nodes that need more:
 * those with a destructor, and those that own an older node.
 */
class ScratchArena extends Unique {
  private readonly chunks: Chunks;
  private readonly cleanUps: Table;
  /** Nodes of an arena that have lost their owner. Only `settle` goes through what they own. */
  private readonly dropped: Table;
  private readonly parcel: Parcel;
  /** How long the clean-up list was when each open scope began. */
  private readonly floors = new Int32Array(Header.MaxDepth + 1);

  constructor(override readonly heap: CountingHeap) {
    super(heap);
    this.chunks = new Chunks(heap);
    this.cleanUps = heap.table();
    this.dropped = heap.table();
    this.parcel = new Parcel({ heap, allocate: (shape) => this.allocateForResult(shape) });
  }

  override allocate(shape: Shape): number {
    if (this.depth <= LASTING) {
      const lasting = UNIQUE.allocate.call(this, shape);
      this.heap.count(1, (1 + shape.slots) * WORD_BYTES);
      return lasting;
    }
    const isListed = DESTRUCTORS.exist && shape.destructor !== undefined;
    if (isListed) this.cleanUps.reserve(1);
    const node = (this.chunks.bump(1 + shape.slots) + 1) | 0;
    this.heap.words[(node - 1) | 0] = shape.id | (this.depth << Header.DepthShift);
    this.open[this.depth]++;
    this.heap.count(1);
    if (isListed) this.list(node);
    return node;
  }

  override attach(node: number, slot: number, child: number): void {
    const depth = this.depthOf(node);
    if (depth > LASTING && child !== 0 && this.depthOf(child) < depth) this.list(node);
    UNIQUE.attach.call(this, node, slot, child);
  }

  protected override release(node: number): void {
    if (this.depth > LASTING && this.depthOf(node) === this.depth) this.dropped.push(node);
    else this.destroy(node);
  }

  override dispose(node: number, header: number): void {
    const id = header & Header.ShapeMask;
    if (header >> Header.DepthShift <= LASTING) {
      UNIQUE.dispose.call(this, node, header);
      this.heap.count(-1, -(1 + SLOTS[id]) * WORD_BYTES);
      return;
    }
    if (DESTRUCTORS.exist) this.runDestructor(node, header);
    // It may still be in the clean-up list, which must find nothing more to do.
    for (let slot = 0; slot < OWNING[id]; slot++) this.heap.words[node + slot] = 0;
    this.open[header >> Header.DepthShift]--;
    this.heap.count(-1);
  }

  override scope<T>(body: () => T): T {
    if (this.depth < LASTING) return super.scope(body);
    const { index, top } = this.chunks;
    this.enter();
    try {
      return body();
    } finally {
      this.leave(index, top);
    }
  }

  override enterLastingScope(): () => void {
    if (this.depth < LASTING) return super.enterLastingScope();
    const { index, top } = this.chunks;
    this.enter();
    return () => this.leave(index, top);
  }

  /** What the scope made of the result is copied out, and takes its resources along. */
  override scopeReturning(body: () => number): number {
    if (this.depth < LASTING) return super.scopeReturning(body);
    const { index, top } = this.chunks;
    this.enter();
    let result: number;
    try {
      result = body();
      if (result !== 0) result = this.parcel.pack(result, this.depth << Header.DepthShift);
    } finally {
      this.leave(index, top);
    }
    return result < 0 ? this.parcel.unpack() : result;
  }

  override settle(): void {
    while (this.dropped.length > 0) this.destroy(this.dropped.pop());
  }

  override reset(): void {
    super.reset();
    this.chunks.forget();
  }

  private depthOf(node: number): number {
    return this.heap.words[(node - 1) | 0] >> Header.DepthShift;
  }

  private list(node: number): void {
    const header = this.heap.words[(node - 1) | 0];
    if (header & LISTED) return;
    this.cleanUps.push(node);
    this.heap.words[(node - 1) | 0] = header | LISTED;
  }

  /** A result may own older nodes. Its links are empty meanwhile, in case the heap runs out before its last node. */
  private allocateForResult(shape: Shape): number {
    const node = this.allocate(shape);
    for (let slot = 0; slot < shape.owning; slot++) this.heap.words[node + slot] = 0;
    if (this.depth > LASTING && shape.owning > 0) this.list(node);
    return node;
  }

  private enter(): void {
    if (this.depth === Header.MaxDepth) throw new RangeError(`scopes nest ${Header.MaxDepth} deep at most`);
    this.floors[++this.depth] = this.cleanUps.length;
  }

  private leave(index: number, top: number): void {
    const { depth, dropped, cleanUps } = this;
    const isBusy = cleanUps.length > this.floors[depth];
    if (isBusy) this.cleanUp();
    while (dropped.length > 0 && this.depthOf(dropped.items[dropped.length - 1]) === depth) dropped.length--;
    this.heap.count(-this.open[depth]);
    this.open[this.depth--] = 0;
    this.chunks.rewind(index, top);
    if (isBusy) this.unwinding.end();
  }

  /** Nodes of outer arenas that were listed meanwhile stay in the list. */
  private cleanUp(): void {
    const { depth, cleanUps } = this;
    let kept = this.floors[depth];
    this.unwinding.begin();
    for (let at = kept; at < cleanUps.length; at++) {
      const node = cleanUps.items[at];
      const header = this.heap.words[node - 1];
      // A negative one has left in the parcel.
      if (header < 0) continue;
      if (header >> Header.DepthShift < depth) cleanUps.items[kept++] = node;
      else this.finish(node, header);
    }
    cleanUps.length = kept;
  }

  private finish(node: number, header: number): void {
    if (DESTRUCTORS.exist) this.runDestructor(node, header);
    for (let at = node, end = node + OWNING[header & Header.ShapeMask]; at < end; at++) {
      const child = this.heap.words[at];
      if (child === 0 || this.depthOf(child) === this.depth) continue;
      this.heap.words[at] = 0;
      this.destroy(child);
    }
  }
}

export default defineStrategy({
  name: "scratch-arena",
  summary: "An arena for each request or other inner scope, and one owner for what lasts",
  capabilities: {
    share: "none",
    reclaim: "drop",
    scopeCleanup: true,
    reclaimsCycles: false,
    countsNodes: true,
    nodes: "scratch",
  },
  create: (heap) => new ScratchArena(heap),
});
