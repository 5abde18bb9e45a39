import { CountedContainer } from "./memory/counted-container.js";
import { defineStrategy } from "./strategy.js";

/** `Rc`, or a `shared_ptr` without atomics: the counting mechanism with no policy on top. */
export default defineStrategy({
  name: "refcount",
  summary: "A count in each node; the last owner frees it at once",
  capabilities: { share: "alias", reclaim: "drop", scopeCleanup: true, reclaimsCycles: false },
  create: (heap) => new CountedContainer(heap),
});
