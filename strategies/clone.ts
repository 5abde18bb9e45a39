import { SoleOwnerContainer } from "./memory/sole-owner-container.js";
import { defineStrategy } from "./strategy.js";

/** Value semantics: whoever wants to own a value too gets one of their own. */
class Clone extends SoleOwnerContainer {
  override share(node: number): number {
    return this.copy(node);
  }
}

export default defineStrategy({
  name: "clone",
  summary: "One owner; a second owner gets a deep copy",
  capabilities: { share: "copy", reclaim: "drop", scopeCleanup: true, reclaimsCycles: false },
  create: (heap) => new Clone(heap),
});
