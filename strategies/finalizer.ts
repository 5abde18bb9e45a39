import { Wrapper } from "./memory/wrapped-nodes.js";
import { WrapperContainer } from "./memory/wrapper-container.js";
import { defineStrategy } from "./strategy.js";

/** Never calls `free()`. A node goes when V8 has collected its wrapper and, in a later turn, has run the callback. */
class Finalizer extends WrapperContainer<Wrapper> {
  drop(): void {}

  scope<T>(body: () => T): T {
    return body();
  }

  scopeReturning(body: () => Wrapper | 0): Wrapper | 0 {
    return body();
  }
}

export default defineStrategy<Wrapper>({
  name: "finalizer",
  summary: "Wrapper objects that are never freed by hand; a FinalizationRegistry frees their nodes",
  capabilities: {
    share: "none",
    reclaim: "drop",
    scopeCleanup: true,
    reclaimsCycles: false,
    wrappers: true,
    freesByFinalizer: true,
  },
  create: (heap) => new Finalizer(heap, (address) => new Wrapper(address)),
});
