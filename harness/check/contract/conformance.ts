import { type Borrowed, NONE, type Owned, type Seen } from "../../../strategies/container.js";
import { WORD_BYTES } from "../../../strategies/heap/heap.js";
import { shape } from "../../../strategies/shape.js";
import { showsNodes } from "../../../strategies/strategy.js";
import { DOES_NOT_APPLY, demand, demandEqual, demandThrows } from "../demands.js";
import { HELD, HOLDER, LEFT, LINK, pair, RIGHT, spell, TREE_NODES, TREE_TEXT, tree, VALUE } from "../sample-nodes.js";
import type { TestBed } from "../test-bed.js";
import { wideNode } from "./large-programs.js";

/** It may return `DOES_NOT_APPLY`. */
export type Program = (bed: TestBed) => unknown;

/** The contract of `Container`, one rule at a time. Later rules rely on earlier ones. */
export const CONFORMANCE: Readonly<Record<string, Program>> = {
  "data words keep their values"({ c }) {
    const values = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 7, 8, 9];
    const nodes = [0, 1].map(() => c.create(shape({ owns: 1, words: values.length })));
    for (const [index, value] of values.entries()) {
      c.write(nodes[0], 1 + index, value);
      c.write(nodes[1], 1 + index, ~value);
    }
    for (const [index, value] of values.entries()) {
      demandEqual(c.read(nodes[0], 1 + index), value, `word ${index}`);
      demandEqual(c.read(nodes[1], 1 + index), ~value, `word ${index} of the next node`);
    }
    for (const node of nodes) c.drop(node);
  },

  "a new node has its shape and empty links"({ c }) {
    for (const type of [shape({}), shape({ owns: 1, kind: 3 }), shape({ owns: 3, points: 4 }), shape({ points: 70 })]) {
      const node = c.create(type);
      demand(node, "create() returned something falsy, which reads as an empty link");
      demand(c.shapeOf(node) === type, "shapeOf() does not give the shape that the node was made with");
      for (let slot = 0; slot < type.links; slot++) {
        demandEqual(
          slot < type.owning ? c.child(node, slot) : c.follow(node, slot),
          NONE,
          `link ${slot} of a new node`,
        );
      }
      c.drop(node);
    }
  },

  "the accounts show each node and its bytes"({ c, capabilities, heap: { accounts } }) {
    if (!showsNodes(capabilities)) return DOES_NOT_APPLY;
    const type = shape({ words: 50 });
    const nodes = [c.create(type), c.create(type), c.create(type)];
    const { liveNodes, liveBytes, heldBytes } = accounts;
    const remedy = capabilities.countsNodes
      ? ""
      : ". If a node is not one block, declare countsNodes and call heap.count";
    demand(liveNodes === 3, `the number of live nodes is ${liveNodes}, but should be 3${remedy}`);
    if (!capabilities.managed) {
      const least = nodes.length * type.slots * WORD_BYTES;
      demand(liveBytes >= least, `nodes with ${least} bytes of slots are said to take ${liveBytes}`);
      demand(heldBytes >= liveBytes, `${liveBytes} bytes are live, but only ${heldBytes} held: charge the rest`);
    }
    for (const node of nodes) c.drop(node);
  },

  "drop frees a node and all that it owns"(bed) {
    const { c } = bed;
    const [root, bystander] = [tree(c), pair(c, 9)];
    bed.demandLive(TREE_NODES + 1, "before the drop");
    c.drop(root);
    c.drop(NONE);
    bed.demandLive(1, "after the drop");
    demandEqual(c.read(bystander, VALUE), 9, "another node's value");
    c.drop(bystander);
  },

  "detach moves ownership out"(bed) {
    const { c } = bed;
    const root = tree(c);
    const left = c.detach(root, LEFT);
    demandEqual(c.child(root, LEFT), NONE, "the link after detach()");
    demandEqual(c.detach(root, LEFT), NONE, "what detach() takes from an empty link");
    c.drop(root);
    bed.demandLive(3, "after the former owner is dropped");
    demandEqual(spell(c, left), "2(4(-,-),5(-,-))", "the detached tree");
    c.drop(left);
  },

  "attach drops what the link held"(bed) {
    const { c } = bed;
    const root = tree(c);
    c.attach(root, LEFT, pair(c, 7));
    c.attach(root, RIGHT, NONE);
    bed.demandLive(2, "after both links are overwritten");
    demandEqual(spell(c, root), "1(7(-,-),-)", "the tree");
    c.drop(root);
  },

  "a non-owning link does not own"(bed) {
    const { c } = bed;
    const [holder, target] = [c.create(HOLDER), pair(c, 5)];
    c.point(holder, LINK, target);
    demand(c.follow(holder, LINK) === target, "follow() does not give what point() was given");
    c.drop(holder);
    bed.demandLive(1, "after the node that points is dropped");
    demandEqual(c.read(target, VALUE), 5, "the target's value");
    c.drop(target);
    bed.demandLive(0, "after the target is dropped");
  },

  "share does what the capabilities declare"(bed) {
    const { c, capabilities } = bed;
    const root = tree(c);
    if (capabilities.share === "none") {
      demandThrows(() => c.share(root), "OwnershipError", "share() of a strategy that cannot share");
      return c.drop(root);
    }
    const owners = Array.from({ length: 20 }, () => c.share(c.peek(root, LEFT) as Seen));
    c.write(owners[0], VALUE, 8);
    const expected = capabilities.share === "alias" ? 8 : 2;
    demandEqual(
      c.read(c.peek(root, LEFT) as Seen, VALUE),
      expected,
      "the first owner's value after the second wrote 8",
    );
    c.drop(root);
    for (const owner of owners.splice(1)) c.drop(owner);
    bed.demandLive(3, "while one owner is left");
    demandEqual(spell(c, owners[0]), "8(4(-,-),5(-,-))", "what the last owner sees");
    c.drop(owners[0]);
    bed.demandLive(0, "after the last owner is dropped");
  },

  "a copy is independent"(bed) {
    const { c } = bed;
    const original = tree(c);
    const copy = c.copy(original);
    demandEqual(spell(c, copy), TREE_TEXT, "the copy");
    c.write(c.child(c.child(copy, LEFT) as Borrowed, RIGHT) as Borrowed, VALUE, 50);
    c.write(copy, VALUE, 10);
    demandEqual(spell(c, original), TREE_TEXT, "the original after writes to the copy");
    const taken = c.detach(original, RIGHT) as Owned;
    c.write(taken, VALUE, 30);
    c.drop(taken);
    c.drop(original);
    bed.demandLive(TREE_NODES, "after the original is dropped");
    demandEqual(spell(c, copy), "10(2(4(-,-),50(-,-)),3(-,6(-,-)))", "the copy after changes to the original");
    c.drop(copy);
  },

  "a copy redirects non-owning links"({ c }) {
    const [outside, root, inner] = [pair(c, 1), c.create(HOLDER), c.create(HOLDER)];
    c.point(root, LINK, outside);
    c.point(inner, LINK, root);
    c.attach(root, HELD, inner);
    const copy = c.copy(root);
    demand(
      c.follow(c.child(copy, HELD) as Borrowed, LINK) === copy,
      "a link inside the copy does not lead to the copy",
    );
    demand(c.follow(c.child(root, HELD) as Borrowed, LINK) === root, "a link inside the original has changed");
    demand(c.follow(copy, LINK) === outside, "a link that leaves the value has not kept its target");
    for (const node of [root, copy, outside]) c.drop(node);
  },

  "links expire if the capabilities say so"(bed) {
    const { c, capabilities } = bed;
    if (!capabilities.linksExpire) return DOES_NOT_APPLY;
    const [holder, target] = [c.create(HOLDER), tree(c)];
    c.point(holder, LINK, target);
    const early = c.copy(holder);
    c.drop(target);
    c.settle();
    const late = c.copy(holder);
    for (const [name, node] of Object.entries({ link: holder, "copied link": early, "later copy": late })) {
      const stranger = pair(c, 9);
      demandEqual(c.follow(node, LINK), NONE, `the ${name} to a node that has died`);
      c.drop(stranger);
      c.drop(node);
    }
    bed.demandLive(0, "after the last link has gone");
  },

  "a copy keeps shared nodes shared"(bed) {
    const { c, capabilities } = bed;
    if (capabilities.share !== "alias") return DOES_NOT_APPLY;
    const leaf = pair(c, 2);
    const diamond = pair(c, 1, c.share(leaf), leaf);
    const copy = c.copy(diamond);
    c.drop(diamond);
    demand(c.child(copy, LEFT) === c.child(copy, RIGHT), "a node with two owners was copied twice");
    c.attach(copy, LEFT, NONE);
    bed.demandLive(2, "after one of two owners in the copy lets go");
    c.drop(copy);
  },

  "scopes nest, return and rethrow"({ c }) {
    const outer = pair(c, 1);
    const result = c.scope(() => {
      const middle = pair(c, 2);
      const fail = (): never => {
        throw new RangeError("on purpose");
      };
      demandThrows(() => c.scope(fail), "RangeError", "a scope whose body throws");
      c.scope(() => c.drop(pair(c, 3)));
      c.drop(pair(c, 4));
      const value = c.read(middle, VALUE);
      c.drop(middle);
      return value;
    });
    demandEqual(result, 2, "what the scope returns");
    c.drop(pair(c, 5));
    demandEqual(c.read(outer, VALUE), 1, "the value of a node from before the scope");
    c.drop(outer);
  },

  "a scope cleans up if the capabilities say so"({ c, capabilities, heap }) {
    if (!capabilities.scopeCleanup) return DOES_NOT_APPLY;
    const [kept, spent] = [pair(c, 1), pair(c, 2)];
    c.scope(() => {
      // One dropped from outside and one forgotten inside must not cancel out.
      c.drop(spent);
      tree(c);
    });
    const forgetAndThrow = (): never => {
      tree(c);
      throw new RangeError("on purpose");
    };
    demandThrows(() => c.scope(forgetAndThrow), "RangeError", "a scope whose body throws");
    c.settle();
    const outer = capabilities.reclaim === "scope" ? 2 : 1;
    if (showsNodes(capabilities) && !capabilities.freesByFinalizer)
      demandEqual(heap.accounts.liveNodes, outer, "the number of live nodes after the scopes");
    demandEqual(c.read(kept, VALUE), 1, "the value of a node from before the scopes");
    c.drop(kept);
  },

  "cycles are reclaimed if the capabilities say so"(bed) {
    const { c, capabilities } = bed;
    if (!capabilities.reclaimsCycles || capabilities.share !== "alias") return DOES_NOT_APPLY;
    const [first, outside] = [pair(c, 1), pair(c, 3)];
    c.attach(first, LEFT, pair(c, 2, c.share(first), c.share(outside)));
    const copy = c.copy(first);
    bed.demandLive(6, "while the cycles are held");
    c.drop(first);
    // A move alone closes this one and gives up the last reference to it.
    c.attach(copy, RIGHT, copy);
    bed.demandLive(1, "after the cycles are dropped");
    demandEqual(c.read(outside, VALUE), 3, "the value of a node that a cycle shared");
    c.drop(outside);
  },

  "a node may have many links": (bed) => wideNode(bed, 300),
};
