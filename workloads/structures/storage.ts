import type { Borrowed, None, Owned, Seen } from "../../strategies/container.js";

/** An element is a node, or nothing in a container that was made nullable. */
export type Element = Seen | None;
export type Predicate = (element: Element) => boolean;
export type Compare = (a: Element, b: Element) => number;

/**
 * How a sequence lays out its places. A place is an owning link for one element. The algorithms are written once
 * on top of this, and pass only ranges that exist.
 */
export interface Storage {
  size(sequence: Seen): number;
  /** Reads `count` elements in order, until `visit` returns true. */
  scan(sequence: Seen, index: number, count: number, visit: (element: Element) => unknown): void;
  /** The node and the slot of one place. Unlike `visit` they need no closure, which V8 would have to collect. */
  holderOf(sequence: Borrowed, index: number): Borrowed;
  slotOf(sequence: Seen, index: number): number;
  /** Gives the node and slot of `count` places in order. */
  visit(sequence: Borrowed, index: number, count: number, visit: (holder: Borrowed, slot: number) => void): void;
}

export interface GrowableStorage extends Storage {
  create(): Owned;
  /** Makes `count` empty places, or fails and changes nothing. */
  open(sequence: Borrowed, index: number, count: number): void;
  /** Removes places, and drops what they hold. */
  close(sequence: Borrowed, index: number, count: number): void;
}
