import { NONE, type None, type Owned, type Seen } from "../../../strategies/container.js";
import { shape } from "../../../strategies/shape.js";
import { freesOnDrop } from "../../../strategies/strategy.js";
import { DOES_NOT_APPLY, demandEqual, Violation } from "../demands.js";
import { LEFT, pair, RIGHT, spell, VALUE } from "../sample-nodes.js";
import type { TestBed } from "../test-bed.js";

// Programs that pass the sizes at which a strategy's fields, tables and blocks run out.

/** A node with `width` links, some of them filled, survives a copy and a drop. */
export function wideNode({ c }: TestBed, width: number): void {
  const node = c.create(shape({ owns: width, words: width }));
  const slots = [0, width >> 1, width - 1];
  for (const slot of slots) c.attach(node, slot, pair(c, slot));
  const words = [width, width + 2 ** 8, width + 2 ** 16, 2 * width - 1].filter((slot) => slot < 2 * width);
  for (const slot of words) c.write(node, slot, -slot);
  const copy = c.copy(node);
  c.drop(node);
  for (const slot of words) demandEqual(c.read(copy, slot), -slot, `the data word in slot ${slot}`);
  for (const slot of slots)
    demandEqual(c.read(c.peek(copy, slot) as Seen, VALUE), slot, `the value behind link ${slot}`);
  demandEqual(c.peek(copy, width - 2), NONE, "a link that was never set");
  c.drop(copy);
}

/** More than a count of 16 bits can hold. */
export const MANY_OWNERS = 70_000;

/** A count that wraps frees its node too soon, and one that sticks never frees it. */
export function manyOwners(bed: TestBed): unknown {
  const { c, capabilities, heap } = bed;
  if (capabilities.share === "none") return DOES_NOT_APPLY;
  const first = pair(c, 1, pair(c, 2));
  const owners = Array.from({ length: MANY_OWNERS }, () => c.share(first));
  const isCounted = freesOnDrop(capabilities);
  for (const [dropped, owner] of owners.entries()) {
    c.drop(owner);
    if (isCounted && heap.accounts.liveNodes < 2)
      throw new Violation(`a node was freed after ${dropped + 1} of its ${MANY_OWNERS + 1} owners had let go`);
  }
  bed.demandLive(2, "while one owner is left");
  const strangers = [pair(c, 9), pair(c, 9)];
  demandEqual(spell(c, first), "1(2(-,-),-)", "what the last owner sees");
  for (const node of [first, ...strangers]) c.drop(node);
}

/** Of trees whose nodes are all live at once. A large one follows a small one, and is followed by one. */
const TREE_DEPTHS = [3, 10, 3, 17, 10];

/** Blocks that a strategy takes as it needs them must outlast the scope that needed them, or be taken again. */
export function largeScopes({ c }: TestBed): void {
  const grown = (depth: number): Owned | None =>
    depth > 0 ? pair(c, depth, grown(depth - 1), grown(depth - 1)) : NONE;
  const demandWhole = (node: Seen | None, depth: number): void => {
    demandEqual(node ? c.read(node, VALUE) : 0, depth, "the height that a node of a tree was given");
    if (node) for (const side of [LEFT, RIGHT]) demandWhole(c.peek(node, side), depth - 1);
  };
  const lasting = grown(TREE_DEPTHS[0]) as Owned;
  for (const depth of TREE_DEPTHS) {
    c.scope(() => {
      const root = grown(depth) as Owned;
      demandWhole(root, depth);
      c.drop(root);
    });
    demandWhole(lasting, TREE_DEPTHS[0]);
  }
  c.drop(lasting);
}
