import { sum } from "../../../reports/statistics/averages.js";
import { formatCount, plural } from "../../../reports/text/units.js";
import type { Borrowed, Container, Owned, Seen } from "../../../strategies/container.js";
import type { CheckedHeap } from "../../../strategies/memory/checked-heap.js";
import { DOES_NOT_APPLY, demandEqual, inContext, messageOf, NOT_CHECKED, Violation } from "../demands.js";
import { HELD, HOLDER, LEFT, LINK, PAIR, pair, spell, TREE_NODES, TREE_TEXT, tree } from "../sample-nodes.js";
import { type Subject, TestBed } from "../test-bed.js";

/** Runs `action` with every allocation from the k-th on failing, and says whether that stopped it. */
export function failsAt(heap: CheckedHeap, k: number, action: () => void): boolean {
  heap.failAfter = k;
  try {
    action();
    return false;
  } catch (error) {
    if ((error as Error).name !== "OutOfMemoryError") throw error;
    return true;
  } finally {
    heap.failAfter = Number.POSITIVE_INFINITY;
  }
}

/** Each is given a tree, and drops what it makes. */
const ACTIONS: Record<string, (c: Container, original: Seen) => void> = {
  create: (c) => c.drop(c.create(PAIR)),
  copy: (c, original) => c.drop(c.copy(original)),
  share: (c, original) => c.drop(c.share(original)),
  "a borrow below a copy"(c, original) {
    const copy = c.copy(original);
    try {
      c.child(c.child(copy, LEFT) as Borrowed, LEFT);
    } finally {
      c.drop(copy);
    }
  },
};

/** Returns whether the k-th allocation was reached. */
function tryOnce(subject: Subject, name: string, k: number, pointing: boolean): boolean {
  const bed = TestBed.checked(subject);
  const { c } = bed;
  let failed = false;
  bed.run(() => {
    let original: Owned = tree(c);
    const inner: Seen = original;
    if (pointing) {
      const holder = c.create(HOLDER);
      c.point(holder, LINK, original);
      c.attach(holder, HELD, original);
      original = holder;
    }
    failed = failsAt(bed.heap, k, () => ACTIONS[name](c, original));
    bed.demandLive(TREE_NODES + Number(pointing), "afterwards");
    demandEqual(spell(c, inner), TREE_TEXT, "the original");
    c.drop(original);
  });
  return failed;
}

/** More than fit into any block that a strategy takes at once, and few enough for the checked heap. */
const MOST_NODES = 2 ** 18;

const MAKERS: Record<string, { readonly nodes: number; make(c: Container, original: Seen): Owned; text: string }> = {
  create: { nodes: 1, make: (c) => pair(c, 7), text: "7(-,-)" },
  copy: { nodes: TREE_NODES, make: (c, original) => c.copy(original), text: TREE_TEXT },
};

/**
 * For a strategy that takes its memory in large blocks: keeps what an operation makes until the blocks are full and it
 * fails. Then the strategy must go on as if nothing had happened. Returns the number of failures.
 */
function fillUp(subject: Subject, name: string): number {
  const bed = TestBed.checked(subject);
  const { c, heap } = bed;
  const { nodes, make, text } = MAKERS[name];
  let failures = 0;
  bed.run(() => {
    const original = tree(c);
    const made: Owned[] = [];
    const once = (): void => void made.push(make(c, original));
    // Twice, since the first block may be special. In each, a later allocation of the operation fails too.
    while (failures < 2 && made.length * nodes < MOST_NODES) {
      if (!failsAt(heap, 0, once)) continue;
      for (let k = 1, failed = true; failed; k++) {
        failures++;
        bed.demandLive(TREE_NODES + made.length * nodes, "afterwards");
        failed = failsAt(heap, k, once);
      }
    }
    demandEqual(spell(c, original), TREE_TEXT, "the original");
    for (const node of made) demandEqual(spell(c, node), text, "what was made before or after the failure");
    // Newest first, which an allocator that searches its blocks finds at once.
    for (const node of [original, ...made].reverse()) c.drop(node);
  });
  return failures;
}

/** Fails the k-th allocation of each operation, for every k. Nothing may leak, and the original must not change. */
export function failEveryAllocation(subject: Subject): string {
  const { share, managed } = subject.strategy.capabilities;
  const failures: Record<string, number> = {};
  for (const name of Object.keys(ACTIONS)) {
    if (name === "share" && share === "none") continue;
    for (const pointing of [false, true]) {
      let k = 0;
      try {
        while (tryOnce(subject, name, k, pointing)) k++;
      } catch (error) {
        throw new Violation(`when allocation ${k + 1} of ${name} is made to fail, by injection: ${messageOf(error)}`);
      }
      failures[name] = (failures[name] ?? 0) + k;
    }
  }
  if (managed && sum(Object.values(failures)) === 0) return DOES_NOT_APPLY;
  if (failures.create === 0)
    for (const name of Object.keys(MAKERS))
      inContext(`when ${name} needs another block, and that is made to fail, by injection`, () => {
        failures[name] += fillUp(subject, name);
      });
  return failures.create > 0
    ? `${plural(sum(Object.values(failures)), "allocation")} failed in turn`
    : `${NOT_CHECKED}: ${formatCount(MOST_NODES)} nodes took nothing more from the heap, so no allocation could be made to fail. An option for smaller blocks would check it`;
}
