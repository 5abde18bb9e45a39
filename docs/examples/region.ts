import { defineStrategy, type Heap, LinearContainer, type Shape, type Table } from "ownbench";

/**
 * Regions over a free list: `drop` does nothing, and a scope frees every node that it made, one by one.
 *
 *     births   [ node ] [ node ] [ node ] [ node ] ...
 *                                ^ where the inner scope began
 */
class Region extends LinearContainer {
  private readonly births: Table;

  constructor(heap: Heap) {
    super(heap);
    this.births = heap.table();
  }

  override allocate(shape: Shape): number {
    this.births.reserve(1);
    const node = super.allocate(shape);
    this.births.push(node);
    return node;
  }

  protected release(): void {}

  override dispose(): void {}

  override share(node: number): number {
    return node;
  }

  override scope<T>(body: () => T): T {
    const start = this.births.length;
    try {
      return body();
    } finally {
      while (this.births.length > start) {
        const node = this.births.pop();
        super.dispose(node, this.heap.words[node - 1]);
      }
    }
  }
}

export default defineStrategy({
  name: "region",
  summary: "Scopes own their nodes, and hand them back to the free lists",
  capabilities: { share: "alias", reclaim: "scope", scopeCleanup: true, reclaimsCycles: true },
  create: (heap) => new Region(heap),
});
