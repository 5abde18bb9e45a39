import { LinearContainer } from "./memory/linear-container.js";
import { defineStrategy } from "./strategy.js";

/** `new` and `delete`. It trusts the program in everything. */
class Manual extends LinearContainer {
  protected release(node: number): void {
    this.destroy(node);
  }
}

export default defineStrategy({
  name: "manual",
  summary: "Raw handles with manual free, and no checks",
  capabilities: { share: "none", reclaim: "drop", scopeCleanup: false, reclaimsCycles: false },
  create: (heap) => new Manual(heap),
});
