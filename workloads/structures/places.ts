import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { shape } from "../../strategies/shape.js";
import { BadIndexError, NullElementError } from "./errors.js";
import { guarded } from "./invalidation.js";
import type { Compare, Element, Predicate, Storage } from "./storage.js";

export interface ElementOptions {
  /** Whether `NONE` is accepted as an element. */
  readonly nullable?: boolean;
}

/**
 * What every sequence can do without changing its size. A sequence is a node, so `c.copy` is its deep clone and
 * `c.drop` its destructor. An operation that is given an element owns it from then on, and drops it on failure.
 */
export interface Places {
  size(sequence: Seen): number;
  at(sequence: Seen, index: number): Element;
  /** Borrows an element to change it. */
  edit(sequence: Borrowed, index: number): Borrowed | None;
  forEach(sequence: Seen, visit: (element: Element) => void): void;
  /** The index of the first match, or -1. */
  findIndex(sequence: Seen, matches: Predicate): number;
  /** Puts an element in place of another, which goes to the caller. */
  replace(sequence: Borrowed, index: number, element: Owned | None): Owned | None;
  reverse(sequence: Borrowed): void;
  /** Makes the element at `index` the first. */
  rotate(sequence: Borrowed, index: number): void;
  /** Moves the matches to the front, keeping the order on both sides, and returns their number. */
  partition(sequence: Borrowed, matches: Predicate): number;
  /** Stable. */
  sort(sequence: Borrowed, compare: Compare): void;
  /** A node with a non-owning link, from slot 0 on, to each matching element. */
  view(sequence: Borrowed, matches: Predicate): Owned;
}

export function demandRange(index: number, count: number, size: number): void {
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 0 && count >= 0 && index + count <= size)) {
    throw new BadIndexError(index, count, size);
  }
}

export function demandElement(element: Element, { nullable }: ElementOptions): void {
  if (!element && !nullable) throw new NullElementError();
}

/** @param relinked Operations that the storage does better by moving its own nodes. */
export function places(
  c: Container,
  storage: Storage,
  options: ElementOptions,
  relinked: Partial<Places> = {},
): Places {
  const { size, scan, visit, holderOf, slotOf } = storage;

  function elementsOf(sequence: Seen): Element[] {
    const elements: Element[] = [];
    scan(sequence, 0, size(sequence), (element) => void elements.push(element));
    return elements;
  }

  /** Moves element `order[i]` to place `i`. Callers decide first, so a callback that throws loses nothing. */
  function arrange(sequence: Borrowed, order: readonly number[]): void {
    const taken: (Owned | None)[] = [];
    visit(sequence, 0, order.length, (holder, slot) => taken.push(c.detach(holder, slot)));
    let next = 0;
    visit(sequence, 0, order.length, (holder, slot) => c.attach(holder, slot, taken[order[next++]]));
  }

  function reindex(sequence: Borrowed, from: (index: number, length: number) => number): void {
    const length = size(sequence);
    arrange(
      sequence,
      Array.from({ length }, (_, index) => from(index, length)),
    );
  }

  const general: Places = {
    size,
    at(sequence, index) {
      demandRange(index, 1, size(sequence));
      let found: Element = NONE;
      scan(sequence, index, 1, (element) => {
        found = element;
      });
      return found;
    },
    edit(sequence, index) {
      demandRange(index, 1, size(sequence));
      return c.child(holderOf(sequence, index), slotOf(sequence, index));
    },
    forEach: (sequence, each) => scan(sequence, 0, size(sequence), (element) => void each(element)),
    findIndex(sequence, matches) {
      let passed = 0;
      scan(sequence, 0, size(sequence), (element) => matches(element) || void passed++);
      return passed < size(sequence) ? passed : -1;
    },
    replace(sequence, index, element) {
      try {
        demandElement(element, options);
        demandRange(index, 1, size(sequence));
        const holder = holderOf(sequence, index);
        const old = c.detach(holder, slotOf(sequence, index));
        c.attach(holder, slotOf(sequence, index), element);
        return old;
      } catch (error) {
        c.drop(element);
        throw error;
      }
    },
    reverse: (sequence) => reindex(sequence, (index, length) => length - 1 - index),
    rotate(sequence, first) {
      demandRange(first, 0, size(sequence));
      reindex(sequence, (index, length) => (index + first) % length);
    },
    partition(sequence, matches) {
      const front: number[] = [];
      const back: number[] = [];
      for (const [index, element] of elementsOf(sequence).entries()) (matches(element) ? front : back).push(index);
      arrange(sequence, front.concat(back));
      return front.length;
    },
    sort(sequence, compare) {
      const elements = elementsOf(sequence);
      arrange(
        sequence,
        [...elements.keys()].sort((a, b) => compare(elements[a], elements[b])),
      );
    },
    view(sequence, matches) {
      const targets: (Borrowed | None)[] = [];
      visit(sequence, 0, size(sequence), (holder, slot) => {
        if (matches(c.peek(holder, slot))) targets.push(c.child(holder, slot));
      });
      const view = c.create(shape({ points: targets.length }));
      for (const [slot, target] of targets.entries()) c.point(view, slot, target);
      return view;
    },
  };
  return guarded(
    c,
    { ...general, ...relinked },
    {
      forEach: "calls back",
      findIndex: "calls back",
      view: "calls back",
      reverse: "changes",
      rotate: "changes",
      partition: "calls back, then changes",
      sort: "calls back, then changes",
    },
  );
}
