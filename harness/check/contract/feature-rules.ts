import { NONE, type Owned, type Seen } from "../../../strategies/container.js";
import { CheckedHeap } from "../../../strategies/memory/checked-heap.js";
import { scopeReturning } from "../../../strategies/scope-result.js";
import type { Feature } from "../../system/modules/load.js";
import { DOES_NOT_APPLY, demand, demandEqual, demandThrows } from "../demands.js";
import { HELD, HOLDER, LEFT, LINK, pair, spell, TREE_NODES, TREE_TEXT, tree, VALUE } from "../sample-nodes.js";
import type { TestBed } from "../test-bed.js";
import { failsAt } from "./allocation-failure.js";
import type { Program } from "./conformance.js";

/** Three resources, one of them below a node without a destructor. */
const family = ({ c, ledger }: TestBed): Owned =>
  ledger.holder(c, 1, ledger.holder(c, 2), pair(c, 0, ledger.holder(c, 3)));

/** Every program must also end with each destructor run exactly once. */
const DESTRUCTOR_RULES: Readonly<Record<string, Program>> = {
  "a destructor runs when its node is reclaimed, and not before"(bed) {
    const { c, ledger } = bed;
    const kept = ledger.holder(c, 9);
    c.scope(() => {
      const root = family(bed);
      bed.demandOpen(4, "while their nodes are held");
      demandEqual(ledger.released.length, 0, "the number of destructors that have run while their nodes are held");
      c.attach(root, LEFT, NONE);
      bed.demandOpen(3, "after a link is overwritten");
      c.drop(root);
    });
    bed.demandOpen(1, "after the drop");
    if (bed.capabilities.reclaim === "scope") demandEqual(ledger.open.size, 1, "the number open after their scope");
    demand(ledger.isOpen(c, kept), "the destructor of a node that is still held has run");
    c.drop(kept);
  },

  "where a drop frees at once, an owner's destructor runs first"(bed) {
    const { c, ledger } = bed;
    c.drop(family(bed));
    if (ledger.released.length === 0) return DOES_NOT_APPLY;
    demandEqual(ledger.released[0], 1, "the first node whose destructor ran");
  },

  "a copy gets resources of its own"(bed) {
    const { c, ledger } = bed;
    const original = family(bed);
    const copy = c.copy(original);
    bed.demandOpen(6, "after the copy");
    c.drop(original);
    bed.demandOpen(3, "after the original is dropped");
    for (const node of [copy, c.peek(copy, LEFT) as Seen])
      demand(ledger.isOpen(c, node), "a node of the copy has lost its resource with the original");
    c.drop(copy);
  },

  "a copy that fails releases what it had acquired, and no more"(bed) {
    const { c, ledger, heap } = bed;
    const original = family(bed);
    for (let k = 0; heap instanceof CheckedHeap && failsAt(heap, k, () => c.drop(c.copy(original))); k++)
      bed.demandOpen(3, "after a copy has run out of memory");
    bed.step("fail a copy hook");
    ledger.failAfter = bed.capabilities.lazyCopy ? 0 : 1;
    demandThrows(() => c.copy(original), "RangeError", "a copy whose hook throws");
    ledger.failAfter = Number.POSITIVE_INFINITY;
    bed.demandOpen(3, "after a copy hook has thrown");
    demand(ledger.isOpen(c, original), "the original has lost its resource");
    c.drop(original);
  },

  "destructors run for what a scope or a collector cleans up"(bed) {
    const { c, ledger, capabilities } = bed;
    const hasCycles = capabilities.reclaimsCycles && capabilities.share === "alias";
    if (!capabilities.scopeCleanup && !hasCycles) return DOES_NOT_APPLY;
    if (capabilities.scopeCleanup) c.scope(() => void family(bed));
    if (hasCycles) {
      const first = ledger.holder(c, 1);
      c.attach(first, LEFT, ledger.holder(c, 2, c.share(first)));
      c.drop(first);
    }
    bed.demandOpen(0, "afterwards");
  },
};

const RESULT_RULES: Readonly<Record<string, Program>> = {
  "a result outlives its scope, and nothing else does"(bed) {
    const { c, capabilities } = bed;
    const result = scopeReturning(c, () =>
      scopeReturning(c, () => {
        const scratch = tree(c);
        const kept = tree(c);
        if (!capabilities.scopeCleanup) c.drop(scratch);
        return kept;
      }),
    );
    bed.demandLive(TREE_NODES, "after the scopes");
    // These would take over its memory, and a scope at the same depth would take it for its own.
    const part = c.scope(() => {
      c.drop(tree(c));
      return c.detach(result, LEFT);
    });
    c.attach(result, LEFT, part);
    demandEqual(spell(c, result), TREE_TEXT, "the result");
    c.drop(result);
    demandEqual(
      scopeReturning(c, () => NONE),
      NONE,
      "an empty result",
    );
  },

  "a result keeps its links"({ c, capabilities }) {
    const older = pair(c, 5);
    const result = scopeReturning(c, () => {
      const [root, inner] = [c.create(HOLDER), c.create(HOLDER)];
      c.point(root, LINK, older);
      c.point(inner, LINK, root);
      if (capabilities.share !== "none") c.attach(inner, HELD, c.share(older));
      c.attach(root, HELD, inner);
      return root;
    });
    const inner = c.peek(result, HELD) as Seen;
    demand(c.follow(result, LINK) === older, "a link from the result to an older node has not kept its target");
    demand(c.follow(inner, LINK) === result, "a link inside the result does not lead to the result");
    if (capabilities.share !== "none") demandEqual(c.read(c.peek(inner, HELD) as Seen, VALUE), 5, "a shared value");
    c.drop(result);
    c.drop(older);
  },

  "a result keeps its resources"(bed) {
    const { c, ledger } = bed;
    if (bed.lacks.destructors) return DOES_NOT_APPLY;
    const result = scopeReturning(c, () => family(bed));
    bed.demandOpen(3, "after the scope");
    demand(ledger.isOpen(c, result), "the result's resource was released with the scope");
    c.drop(result);
  },
};

/** The rules of what a strategy need not have, in the order in which they are tried. */
export const FEATURE_RULES: Readonly<Record<Feature, Readonly<Record<string, Program>>>> = {
  destructors: DESTRUCTOR_RULES,
  results: RESULT_RULES,
};

export const FEATURES = Object.keys(FEATURE_RULES) as Feature[];
