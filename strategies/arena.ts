import { LinearContainer } from "./memory/linear-container.js";
import type { Shape } from "./shape.js";
import { defineStrategy } from "./strategy.js";

/** Bump allocation. Nodes have no owner but their scope, which ends them all with one store. */
class Arena extends LinearContainer {
  override allocate(shape: Shape): number {
    const header = this.heap.bump(1 + shape.slots);
    this.heap.words[header] = shape.id;
    return (header + 1) | 0;
  }

  override attach(node: number, slot: number, child: number): void {
    this.heap.words[(node + slot) | 0] = child;
  }

  override share(node: number): number {
    return node;
  }

  override scope<T>(body: () => T): T {
    const mark = this.heap.mark();
    try {
      return body();
    } finally {
      this.heap.rewind(mark);
    }
  }

  protected release(): void {}

  override dispose(): void {}
}

export default defineStrategy({
  name: "arena",
  summary: "Bump allocation; leaving a scope frees all that it made",
  capabilities: { share: "alias", reclaim: "scope", scopeCleanup: true, reclaimsCycles: true },
  create: (heap) => new Arena(heap),
});
