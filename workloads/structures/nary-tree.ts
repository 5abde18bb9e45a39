import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { layout, shape } from "../../strategies/shape.js";

const { SIBLING, FIRST, PARENT, VALUE } = layout({ owns: ["SIBLING", "FIRST"], points: ["PARENT"], words: ["VALUE"] });

/** Three types of node, of 1, 3 and 7 data words. A node's kind is its index here. */
const SHAPES = [1, 3, 7].map((words, kind) => shape({ owns: 2, points: 1, words, kind }));

export const TREE_KINDS = SHAPES.length;

/** A tree of any width: a node owns its first child and its next sibling, and points at its parent. */
export interface NaryTrees {
  create(kind: number, value: number): Owned;
  /** Makes a tree the first child of a node. */
  adopt(parent: Borrowed, tree: Owned): void;
  /** Takes out a node's first child, with all below it. */
  releaseFirst(parent: Borrowed): Owned | None;
  valueOf(node: Seen): number;
  setValue(node: Borrowed, value: number): void;
  /** Visits parents before children. It climbs by the parent links, so it needs no stack. */
  walk(root: Borrowed, visit: (node: Borrowed, depth: number) => void): void;
}

export function naryTrees(c: Container): NaryTrees {
  return {
    create(kind, value) {
      const type = SHAPES[kind];
      const node = c.create(type);
      for (let slot = VALUE; slot < type.slots; slot++) c.write(node, slot, value);
      return node;
    },
    adopt(parent, tree) {
      c.point(tree, PARENT, parent);
      c.attach(tree, SIBLING, c.detach(parent, FIRST));
      c.attach(parent, FIRST, tree);
    },
    releaseFirst(parent) {
      const tree = c.detach(parent, FIRST);
      if (!tree) return NONE;
      c.attach(parent, FIRST, c.detach(tree, SIBLING));
      c.point(tree, PARENT, NONE);
      return tree;
    },
    valueOf: (node) => c.read(node, VALUE),
    setValue: (node, value) => c.write(node, VALUE, value),
    walk(root, visit) {
      let node = root;
      for (let depth = 0; ; ) {
        visit(node, depth);
        let next = c.child(node, FIRST);
        if (next) depth++;
        while (!next) {
          if (depth === 0) return;
          next = c.child(node, SIBLING);
          if (next) break;
          node = c.follow(node, PARENT) as Borrowed;
          depth--;
        }
        node = next;
      }
    },
  };
}
