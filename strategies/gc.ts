import type { Container } from "./container.js";
import { type Node, objectContainer, objectNodes, type Slot } from "./memory/object-nodes.js";
import { defineStrategy } from "./strategy.js";

const { make, get, set } = objectNodes;

function copy(root: Node): Node {
  const twins = new Map<Slot, Node>([[root, make(root.shape)]]);
  // A Map's iterator also visits what is added on the way, so the map is its own queue.
  for (const original of twins.keys() as Iterable<Node>) {
    for (let slot = 0; slot < original.shape.owning; slot++) {
      const child = get(original, slot) as Node | 0;
      if (child && !twins.has(child)) twins.set(child, make(child.shape));
    }
  }
  twins.forEach((twin, original) => {
    const { links, slots } = twin.shape;
    for (let slot = 0; slot < slots; slot++) {
      const value = get(original as Node, slot);
      set(twin, slot, slot < links && value ? (twins.get(value) ?? value) : value);
    }
  });
  return twins.get(root) as Node;
}

/** Plain objects, left to V8. Every link keeps its target alive, owning or not. */
function container(): Container<Node, Node, Node> {
  return objectContainer({ create: make, attach: set, share: (node) => node, copy, drop() {} });
}

export default defineStrategy({
  name: "gc",
  summary: "Plain objects, left to V8's collector",
  capabilities: { share: "alias", reclaim: "drop", scopeCleanup: true, reclaimsCycles: true, managed: true },
  create: container,
});
