import { HEAP_FACTOR, TracingContainer } from "./memory/tracing-container.js";
import { defineStrategy } from "./strategy.js";

export default defineStrategy({
  name: "mark-sweep",
  summary: "A tracing collector over the same heap",
  capabilities: { share: "alias", reclaim: "drop", scopeCleanup: true, reclaimsCycles: true },
  options: HEAP_FACTOR,
  create: (heap, options) => new TracingContainer(heap, options["heap-factor"]),
});
