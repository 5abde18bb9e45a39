import type { Container } from "./container.js";
import { acquireForTwins, callHook, destructors } from "./destructor.js";
import { Finalizers } from "./memory/finalizers.js";
import { type Node, objectContainer, objectNodes, type Slot } from "./memory/object-nodes.js";
import { defineStrategy } from "./strategy.js";

const { make, get, set } = objectNodes;
const DESTRUCTORS = destructors;

/** A finalizer cannot be given its object. It gets a second one, with the same data words and no links. */
type Finalized = Node & { remains: Node };

/** The twin of a node, and of all that it owns. */
function twinsOf(root: Node): Map<Slot, Node> {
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
  return twins;
}

/** Plain objects, left to V8. Every link keeps its target alive, owning or not. */
function container(): Container<Node, Node, Node> {
  const finalizers = new Finalizers<Node>((remains) => callHook("destroy", remains.shape, c, remains));
  const register = (node: Node): Node => {
    const { shape } = node;
    const remains = make(shape);
    for (let slot = shape.links; slot < shape.slots; slot++) set(remains, slot, get(node, slot));
    (node as Finalized).remains = remains;
    finalizers.register(node, remains);
    return node;
  };
  const c = objectContainer({
    create: (shape) => (DESTRUCTORS.exist && shape.destructor ? register(make(shape)) : make(shape)),
    write(node, slot, value) {
      set(node, slot, value | 0);
      if (DESTRUCTORS.exist && "remains" in node) set((node as Finalized).remains, slot, value | 0);
    },
    attach: set,
    share: (node) => node,
    copy(root) {
      const twins = twinsOf(root);
      if (DESTRUCTORS.exist) {
        const holders = [...twins.values()].filter(({ shape }) => shape.destructor);
        acquireForTwins(c, holders);
        holders.forEach(register);
      }
      return twins.get(root) as Node;
    },
    drop() {},
    settle: () => finalizers.settle(),
    reset: () => finalizers.reset(),
    finalizersDue: () => finalizers.due,
  });
  return c;
}

export default defineStrategy({
  name: "gc",
  summary: "Plain objects, left to V8's collector",
  capabilities: { share: "alias", reclaim: "drop", scopeCleanup: true, reclaimsCycles: true, managed: true },
  create: container,
});
