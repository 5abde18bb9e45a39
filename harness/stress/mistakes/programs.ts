import { type Borrowed, NONE, type None, type Owned, type Seen } from "../../../strategies/container.js";
import { withDestructor } from "../../../strategies/destructor.js";
import { layout } from "../../../strategies/shape.js";
import { type Capabilities, usesV8Heap } from "../../../strategies/strategy.js";
import type { Feature } from "../../modules/load.js";
import { HELD, HOLDER, LEFT, LINK, PAIR, pair, tree, VALUE } from "../sample-nodes.js";
import type { TestBed } from "../test-bed.js";

export interface MistakeProgram {
  readonly name: string;
  readonly does: string;
  /** Says why a strategy gives no way to write the program. */
  inexpressible?(capabilities: Capabilities): string | undefined;
  /** Whether Rust's compiler refuses the program, for the type that such a strategy would be there. */
  rejected?(capabilities: Capabilities): boolean;
  /** Whether it is about the length of a chain, which is `length`. */
  readonly deep?: boolean;
  /** For a trial that a longer one might contradict: its full `length`, what `bed.reached` counts, and how many of the usual timeouts it may take. */
  readonly bounded?: { readonly length: number; readonly unit: string; readonly timeouts?: number };
  readonly needs?: Feature;
  /**
   * Returns `MEANT` if the program got what its author expected, or `EXPIRED` if it was told that a node is gone. Where a
   * destructor decides that, it returns a function to ask once they have all run.
   */
  run(bed: TestBed, length: number): number | (() => number);
}

/** The value of the node that each program cares about. */
export const MEANT = 7;
/** No data word can hold it. */
export const EXPIRED = 0.5;
/** The value of nodes that have nothing to do with it. */
const STRANGER = 99;
/** What a destructor leaves in the node whose resource it has released. */
const CLOSED = -1;
const CHAIN = { length: 180_000, unit: "nodes" };
/** A stale handle is read at each of the first million reuses. A refusal takes microseconds. */
const READ_REUSES = 2 ** 20 + 2 ** 12;
/** One that is a number and is refused is then read only if an equal one is given out, up to this many. */
const REUSES = { length: 2 ** 25, unit: "reuses", timeouts: 6 };

/** Handles that clean up after themselves are types with destructors, which the borrow checker follows. */
const isOwningType = (capabilities: Capabilities): boolean =>
  capabilities.scopeCleanup && !usesV8Heap(capabilities) && capabilities.reclaim === "drop";
const isSoleOwnerType = (capabilities: Capabilities): boolean =>
  isOwningType(capabilities) && capabilities.share === "none";

function first(bed: TestBed): Owned {
  bed.step("make the node");
  return pair(bed.c, MEANT);
}

/** Time passes: work that was put off gets done, and new nodes take over any freed memory. */
function laterOn(bed: TestBed, label: string, action: (stranger: Owned) => number): number {
  const { c } = bed;
  bed.step("later on");
  c.settle();
  const strangers = [pair(c, STRANGER), pair(c, STRANGER)];
  bed.step(label);
  const result = action(strangers[0]);
  bed.step("clean up");
  for (const stranger of strangers) c.drop(stranger);
  return result;
}

/** Gives up the first of two owners, and reads through the second. */
function dropBothOwners(bed: TestBed, one: Owned, other: Owned): number {
  const { c } = bed;
  bed.step("drop the first owner");
  c.drop(one);
  return laterOn(bed, "use and drop the second owner", () => {
    const value = c.read(c.peek(other, LEFT) as Seen, VALUE);
    c.drop(other);
    return value;
  });
}

function chain(bed: TestBed, depth: number): Owned {
  let head = first(bed);
  bed.reached = depth;
  for (let length = 1; length < depth; length++) head = pair(bed.c, MEANT, head);
  return head;
}

/** Takes a chain apart link by link, so that no destructor goes deep. Returns the last value. */
function unlink({ c }: TestBed, head: Owned): number {
  let value = 0;
  for (let node: Owned | None = head; node; ) {
    const next: Owned | None = c.detach(node, LEFT);
    value = c.read(node, VALUE);
    c.drop(node);
    node = next;
  }
  return value;
}

function withoutStackTraces<T>(action: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return action();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function reuseSlot(bed: TestBed, reuses: number): number {
  const { c } = bed;
  const stale = first(bed);
  bed.step("drop it");
  c.drop(stale);
  c.settle();
  let refusal: unknown;
  bed.step("reuse its slot, and read the stale handle");
  for (bed.reached = 0; bed.reached < reuses; ) {
    const readsEach = bed.reached < READ_REUSES;
    if (!readsEach && !(refusal && typeof stale === "number")) break;
    const tenant = pair(c, STRANGER);
    bed.reached++;
    try {
      const value = readsEach || tenant === stale ? c.read(stale, VALUE) : MEANT;
      if (value !== MEANT) return value;
    } catch (error) {
      if ((error as Error).name !== "OwnershipError") throw error;
      refusal = error;
    } finally {
      c.drop(tenant);
    }
  }
  if (refusal) throw refusal;
  return MEANT;
}

const { shape: PEER, OTHER, STATE } = layout({ points: ["OTHER"], words: ["STATE"] });

/** Each is the same program for every strategy. A cast to `Owned` marks where a compiler might have objected. */
export const MISTAKES: readonly MistakeProgram[] = [
  {
    name: "forgotten-drop",
    does: "leaves a scope still holding a node",
    run: (bed) => bed.c.scope(() => bed.c.read(first(bed), VALUE)),
  },
  {
    name: "early-exit",
    does: "throws between create and drop",
    run(bed) {
      const { c } = bed;
      try {
        return c.scope(() => {
          const node = first(bed);
          if (c.read(node, VALUE) === MEANT) throw MEANT;
          c.drop(node);
          return 0;
        });
      } catch (thrown) {
        if (thrown !== MEANT) throw thrown;
        return MEANT;
      }
    },
  },
  {
    name: "double-drop",
    does: "drops one reference twice",
    rejected: isOwningType,
    run(bed) {
      const { c } = bed;
      const node = first(bed);
      bed.step("drop it");
      c.drop(node);
      return laterOn(bed, "drop it again", (stranger) => {
        c.write(stranger, VALUE, MEANT);
        c.drop(node);
        return laterOn(bed, "read an unrelated node", () => c.read(stranger, VALUE));
      });
    },
  },
  {
    name: "use-after-drop",
    does: "reads through a dropped reference",
    rejected: isOwningType,
    run(bed) {
      const node = first(bed);
      bed.step("drop it");
      bed.c.drop(node);
      return laterOn(bed, "read it", () => bed.c.read(node, VALUE));
    },
  },
  {
    name: "use-after-move",
    does: "attaches a node, then gives it a second owner through the old reference",
    rejected: isOwningType,
    run(bed) {
      const node = first(bed);
      bed.step("attach it twice");
      return dropBothOwners(bed, pair(bed.c, 0, node), pair(bed.c, 0, node));
    },
  },
  {
    name: "shallow-copy",
    does: "copies a container's handle and destroys both",
    rejected: isSoleOwnerType,
    run(bed) {
      const { c, capabilities } = bed;
      const list = pair(c, 0, first(bed));
      bed.step("copy the handle");
      const head = c.child(list, LEFT) as Borrowed;
      // A default copy constructor: it shares where the handle's type can, and otherwise copies the bits.
      return dropBothOwners(bed, list, pair(c, 0, capabilities.share === "none" ? (head as Owned) : c.share(head)));
    },
  },
  {
    name: "dangling-link",
    does: "removes the last node, then follows the tail link that still points at it",
    rejected: (capabilities) => isOwningType(capabilities) && !capabilities.linksExpire && !capabilities.reclaimsCycles,
    run(bed) {
      const { c } = bed;
      const last = first(bed);
      const list = c.create(HOLDER);
      c.point(list, LINK, last);
      c.attach(list, HELD, last);
      bed.step("remove the last node");
      c.attach(list, HELD, NONE);
      const value = laterOn(bed, "follow the tail link", () => {
        const tail = c.follow(list, LINK);
        return tail ? c.read(tail, VALUE) : EXPIRED;
      });
      c.drop(list);
      return value;
    },
  },
  {
    name: "dropped-borrow",
    does: "drops something that it only borrowed, such as a shared sentinel",
    rejected: isOwningType,
    run(bed) {
      const { c } = bed;
      const list = pair(c, 0, first(bed));
      bed.step("drop the borrowed sentinel");
      c.drop(c.child(list, LEFT) as Owned);
      const value = laterOn(bed, "read it through its owner", () => c.read(c.peek(list, LEFT) as Seen, VALUE));
      c.drop(list);
      return value;
    },
  },
  {
    name: "cycle",
    does: "makes two nodes own each other",
    rejected: isSoleOwnerType,
    run(bed) {
      const { c, capabilities } = bed;
      const [one, other] = [first(bed), first(bed)];
      const value = c.read(one, VALUE);
      const shares = capabilities.share !== "none";
      bed.step("link them");
      // Assignment shares where the handle's type can, and otherwise moves.
      c.attach(one, LEFT, shares ? c.share(other) : other);
      c.attach(other, LEFT, shares ? c.share(one) : one);
      if (shares) for (const node of [one, other]) c.drop(node);
      return value;
    },
  },
  {
    name: "escaped-scope",
    does: "returns a node from a plain scope, and not from scopeReturning",
    rejected: ({ reclaim }) => reclaim === "scope",
    run(bed) {
      const { c } = bed;
      const node = c.scope(() => first(bed));
      const value = laterOn(bed, "read it after the scope", () => c.read(node, VALUE));
      c.drop(node);
      return value;
    },
  },
  {
    name: "stale-handle",
    does: "keeps a handle while its slot is reused more often than a generation can count",
    rejected: isOwningType,
    inexpressible: ({ managed, countsNodes, share }) =>
      managed && !countsNodes && share === "alias"
        ? "a reference is the object itself, so there is no slot to reuse"
        : undefined,
    bounded: REUSES,
    run: (bed, length) => withoutStackTraces(() => reuseSlot(bed, length)),
  },
  {
    name: "deep-teardown",
    does: "destroys a 180,000-node chain",
    deep: true,
    bounded: CHAIN,
    run(bed, depth) {
      const head = chain(bed, depth);
      const value = bed.c.read(head, VALUE);
      bed.step("drop the chain");
      bed.c.drop(head);
      return value;
    },
  },
  {
    name: "deep-copy",
    does: "copies a 180,000-node chain",
    deep: true,
    bounded: CHAIN,
    run(bed, depth) {
      const head = chain(bed, depth);
      bed.step("copy the chain");
      const copy = bed.c.copy(head);
      unlink(bed, head);
      return unlink(bed, copy);
    },
  },
  {
    name: "destructor-order",
    does: "has a destructor follow a link to a node that is already destroyed",
    needs: "destructors",
    rejected: (capabilities) => !usesV8Heap(capabilities) && capabilities.scopeCleanup && !capabilities.linksExpire,
    run(bed) {
      const { c } = bed;
      let seen = MEANT;
      const type = withDestructor(PEER, {
        destroy(own, node) {
          const other = own.follow(node, OTHER);
          const value = other ? own.read(other, STATE) : EXPIRED;
          if (value !== MEANT) seen = value;
          own.write(node, STATE, CLOSED);
        },
      });
      c.scope(() => {
        bed.step("make two nodes that point at each other");
        const peers = [c.create(type), c.create(type)];
        for (const [index, node] of peers.entries()) {
          c.write(node, STATE, MEANT);
          c.point(node, OTHER, peers[1 - index]);
        }
        bed.step("drop them");
        for (const node of peers) c.drop(node);
      });
      return () => seen;
    },
  },
  {
    name: "destructor-reenters",
    does: "has a destructor drop and create nodes, in the middle of a teardown",
    needs: "destructors",
    run(bed) {
      const { c } = bed;
      let other: Owned | None = tree(c);
      let seen = 0;
      const type = withDestructor(PAIR, {
        destroy() {
          c.drop(other);
          // A shape lasts for good, and so does whatever its destructor refers to.
          other = NONE;
          const note = pair(c, MEANT, tree(c));
          seen = c.read(note, VALUE);
          c.drop(note);
        },
      });
      c.scope(() => {
        const owner = pair(c, 0, tree(c), pair(c, 0, c.create(type), tree(c)));
        bed.step("drop its owner");
        c.drop(owner);
      });
      c.settle();
      return () => seen;
    },
  },
  {
    name: "destructor-throws",
    does: "has an owner's destructor throw, and catches that around the drop and its scope",
    needs: "destructors",
    run(bed) {
      const { c } = bed;
      const failure = withoutStackTraces(() => new Error("a destructor threw where the program could not catch it"));
      const type = withDestructor(PAIR, {
        destroy() {
          throw failure;
        },
      });
      try {
        c.scope(() => {
          const owner = c.create(type);
          c.attach(owner, LEFT, first(bed));
          bed.step("drop the owner");
          c.drop(owner);
        });
      } catch (error) {
        if (error !== failure) throw error;
      }
      return laterOn(bed, "go on", () => MEANT);
    },
  },
];
