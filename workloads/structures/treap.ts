import { type Container, NONE, type None, type Owned } from "../../strategies/container.js";

/** Slots 0 and 1 of a treap's node own its children. */
export const [LEFT, RIGHT] = [0, 1];

export type Tree = Owned | None;

/** A search tree on keys that is also a heap on priorities, and so is balanced when the priorities are random. */
export interface Treaps {
  /** Returns the keys below `key`, and leaves the others for `rest`. */
  split(tree: Tree, key: number): Tree;
  /** The upper half of the last split. A returned pair would put V8's collector into every strategy's time. */
  rest(): Tree;
  /** Joins two trees. No key of `low` is above a key of `high`. */
  merge(low: Tree, high: Tree): Tree;
}

export function treaps(c: Container, keySlot: number, prioritySlot: number): Treaps {
  // Local, because V8 folds a module's own constants but loads exported ones.
  const [left, right] = [LEFT, RIGHT];
  let upper: Tree = NONE;

  const split = (tree: Tree, key: number): Tree => {
    if (!tree) {
      upper = tree;
      return tree;
    }
    if (c.read(tree, keySlot) < key) {
      c.attach(tree, right, split(c.detach(tree, right), key));
      return tree;
    }
    const low = split(c.detach(tree, left), key);
    c.attach(tree, left, upper);
    upper = tree;
    return low;
  };

  const merge = (low: Tree, high: Tree): Tree => {
    if (!low) return high;
    if (!high) return low;
    if (c.read(low, prioritySlot) < c.read(high, prioritySlot)) {
      c.attach(low, right, merge(c.detach(low, right), high));
      return low;
    }
    c.attach(high, left, merge(low, c.detach(high, left)));
    return high;
  };

  return {
    split,
    merge,
    rest() {
      const tree = upper;
      upper = NONE;
      return tree;
    },
  };
}
