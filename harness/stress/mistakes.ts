import { type Borrowed, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import type { Capabilities } from "../../strategies/strategy.js";
import type { Lab } from "./lab.js";
import { HELD, HOLDER, LEFT, LINK, pair, VALUE } from "./specimens.js";

export interface MistakeProgram {
  readonly name: string;
  readonly does: string;
  /** Says why a strategy gives no way to write the program. */
  inexpressible?(capabilities: Capabilities): string | undefined;
  /** Returns `MEANT` if the program got what its author expected. */
  run(lab: Lab, depth: number): number;
}

/** The value of the node that each program cares about. */
export const MEANT = 7;
/** The value of nodes that have nothing to do with it. */
const STRANGER = 99;
export const CHAIN_DEPTH = 180_000;
/** More reuses than a generation of 16 bits can count. */
const REUSES = 2 ** 16 + 16;

function first(lab: Lab): Owned {
  lab.step("make the node");
  return pair(lab.c, MEANT);
}

/** Time passes: work that was put off gets done, and new nodes take over any freed memory. */
function laterOn(lab: Lab, label: string, action: (stranger: Owned) => number): number {
  const { c } = lab;
  lab.step("later on");
  c.settle();
  const strangers = [pair(c, STRANGER), pair(c, STRANGER)];
  lab.step(label);
  const result = action(strangers[0]);
  lab.step("clean up");
  for (const stranger of strangers) c.drop(stranger);
  return result;
}

/** Gives up the first of two owners, and reads through the second. */
function dropBothOwners(lab: Lab, one: Owned, other: Owned): number {
  const { c } = lab;
  lab.step("drop the first owner");
  c.drop(one);
  return laterOn(lab, "use and drop the second owner", () => {
    const value = c.read(c.peek(other, LEFT) as Seen, VALUE);
    c.drop(other);
    return value;
  });
}

function chain(lab: Lab, depth: number): Owned {
  let head = first(lab);
  for (let length = 1; length < depth; length++) head = pair(lab.c, MEANT, head);
  return head;
}

/** Takes a chain apart link by link, so that no destructor goes deep. Returns the last value. */
function unlink({ c }: Lab, head: Owned): number {
  let value = 0;
  for (let node: Owned | None = head; node; ) {
    const next: Owned | None = c.detach(node, LEFT);
    value = c.read(node, VALUE);
    c.drop(node);
    node = next;
  }
  return value;
}

/** Each is the same program for every strategy. A cast to `Owned` marks where a compiler might have objected. */
export const MISTAKES: readonly MistakeProgram[] = [
  {
    name: "forgotten-drop",
    does: "leaves a scope still holding a node",
    run: (lab) => lab.c.scope(() => lab.c.read(first(lab), VALUE)),
  },
  {
    name: "early-exit",
    does: "throws between create and drop",
    run(lab) {
      const { c } = lab;
      try {
        return c.scope(() => {
          const node = first(lab);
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
    run(lab) {
      const { c } = lab;
      const node = first(lab);
      lab.step("drop it");
      c.drop(node);
      return laterOn(lab, "drop it again", (stranger) => {
        c.write(stranger, VALUE, MEANT);
        c.drop(node);
        return laterOn(lab, "read an unrelated node", () => c.read(stranger, VALUE));
      });
    },
  },
  {
    name: "use-after-drop",
    does: "reads through a dropped reference",
    run(lab) {
      const node = first(lab);
      lab.step("drop it");
      lab.c.drop(node);
      return laterOn(lab, "read it", () => lab.c.read(node, VALUE));
    },
  },
  {
    name: "use-after-move",
    does: "attaches a node, then gives it a second owner through the old reference",
    run(lab) {
      const node = first(lab);
      lab.step("attach it twice");
      return dropBothOwners(lab, pair(lab.c, 0, node), pair(lab.c, 0, node));
    },
  },
  {
    name: "shallow-copy",
    does: "copies a container's handle and destroys both",
    run(lab) {
      const { c, capabilities } = lab;
      const list = pair(c, 0, first(lab));
      lab.step("copy the handle");
      const head = c.child(list, LEFT) as Borrowed;
      // A default copy constructor: it shares where the handle's type can, and otherwise copies the bits.
      return dropBothOwners(lab, list, pair(c, 0, capabilities.share === "none" ? (head as Owned) : c.share(head)));
    },
  },
  {
    name: "dangling-link",
    does: "removes the last node, then follows the tail link that still points at it",
    run(lab) {
      const { c } = lab;
      const last = first(lab);
      const list = c.create(HOLDER);
      c.point(list, LINK, last);
      c.attach(list, HELD, last);
      lab.step("remove the last node");
      c.attach(list, HELD, NONE);
      const value = laterOn(lab, "follow the tail link", () => c.read(c.follow(list, LINK) as Seen, VALUE));
      c.drop(list);
      return value;
    },
  },
  {
    name: "dropped-borrow",
    does: "drops something that it only borrowed, such as a shared sentinel",
    run(lab) {
      const { c } = lab;
      const list = pair(c, 0, first(lab));
      lab.step("drop the borrowed sentinel");
      c.drop(c.child(list, LEFT) as Owned);
      const value = laterOn(lab, "read it through its owner", () => c.read(c.peek(list, LEFT) as Seen, VALUE));
      c.drop(list);
      return value;
    },
  },
  {
    name: "cycle",
    does: "makes two nodes own each other",
    run(lab) {
      const { c, capabilities } = lab;
      const [one, other] = [first(lab), first(lab)];
      const value = c.read(one, VALUE);
      const shares = capabilities.share !== "none";
      lab.step("link them");
      // Assignment shares where the handle's type can, and otherwise moves.
      c.attach(one, LEFT, shares ? c.share(other) : other);
      c.attach(other, LEFT, shares ? c.share(one) : one);
      if (shares) for (const node of [one, other]) c.drop(node);
      return value;
    },
  },
  {
    name: "escaped-scope",
    does: "keeps a node past the scope that made it",
    run(lab) {
      const { c } = lab;
      const outer = pair(c, 0);
      c.scope(() => c.attach(outer, LEFT, first(lab)));
      const value = laterOn(lab, "read it after the scope", () => c.read(c.peek(outer, LEFT) as Seen, VALUE));
      c.drop(outer);
      return value;
    },
  },
  {
    name: "stale-handle",
    does: "keeps a handle while its slot is reused more often than a generation can count",
    inexpressible: ({ managed }) =>
      managed ? "a reference is the object itself, so there is no slot to reuse" : undefined,
    run(lab) {
      const { c } = lab;
      const stale = first(lab);
      lab.step("drop it");
      c.drop(stale);
      c.settle();
      let refusal: unknown;
      for (let reuse = 0; reuse < REUSES; reuse++) {
        lab.step("reuse its slot");
        const tenant = pair(c, STRANGER);
        lab.step("read the stale handle");
        try {
          const value = c.read(stale, VALUE);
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
    },
  },
  {
    name: "deep-teardown",
    does: "destroys a 180,000-node chain",
    run(lab, depth) {
      const head = chain(lab, depth);
      const value = lab.c.read(head, VALUE);
      lab.step("drop the chain");
      lab.c.drop(head);
      return value;
    },
  },
  {
    name: "deep-copy",
    does: "copies a 180,000-node chain",
    run(lab, depth) {
      const head = chain(lab, depth);
      lab.step("copy the chain");
      const copy = lab.c.copy(head);
      unlink(lab, head);
      return unlink(lab, copy);
    },
  },
];
