import { pathToFileURL } from "node:url";
import type { LinearHeap } from "../../strategies/memory/linear-heap.js";
import type { Strategy } from "../../strategies/strategy.js";

// A strategy of another build, on that build's own heap. The query of this module's URL names both.

const query = new URL(import.meta.url).searchParams;
const from = (path: string): string => pathToFileURL(`${query.get("build")}/dist/strategies/${path}.js`).href;
const strategy: Strategy = (await import(from(String(query.get("name"))))).default;
const Heap: typeof LinearHeap = (await import(from("memory/linear-heap"))).LinearHeap;

export default {
  ...strategy,
  create(ours, options) {
    const heap = new Heap({ initialBytes: ours.words.byteLength });
    const container = strategy.create(heap, options);
    const { reset } = container;
    let lastBottom = 0;
    container.reset = () => {
      heap.clear();
      // Its heap must move, and come into the cache, as ours does. The first release has no way to move but this.
      const { bottom } = ours as unknown as LinearHeap;
      heap.rewind(bottom);
      if (bottom !== lastBottom) heap.words.fill(0, bottom, bottom + Number(query.get("words")));
      lastBottom = bottom;
      reset.call(container);
    };
    return container;
  },
} satisfies Strategy;
