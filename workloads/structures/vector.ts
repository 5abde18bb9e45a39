import { type Borrowed, type Container, NONE, type Seen } from "../../strategies/container.js";
import { layout, shape } from "../../strategies/shape.js";
import type { Capabilities } from "../../strategies/strategy.js";
import type { ElementOptions } from "./places.js";
import { type Sequences, sequences } from "./sequence.js";
import type { GrowableStorage } from "./storage.js";

/** Element `i` is in slot `(FIRST + i) & MASK` of the buffer, whose capacity is a power of two. */
const { shape: HEADER, BUFFER, SIZE, FIRST, MASK } = layout({ owns: ["BUFFER"], words: ["SIZE", "FIRST", "MASK"] });

const SMALLEST_CAPACITY = 4;

function bufferStorage(c: Container, { lazyCopy }: Capabilities, doubleEnded: boolean): GrowableStorage {
  const size = (sequence: Seen): number => c.read(sequence, SIZE);

  const holderOf = (sequence: Borrowed): Borrowed => c.child(sequence, BUFFER) as Borrowed;
  const slotOf = (sequence: Seen, index: number): number => (c.read(sequence, FIRST) + index) & c.read(sequence, MASK);

  const visit: GrowableStorage["visit"] = (sequence, index, count, each) => {
    for (let at = index; at < index + count; at++) each(holderOf(sequence), slotOf(sequence, at));
  };
  const borrow = (holder: Borrowed, slot: number): unknown => c.child(holder, slot);
  const empty = (holder: Borrowed, slot: number): void => c.attach(holder, slot, NONE);

  /** Moves `count` elements from `index` on by `distance` places, into places that are empty. */
  function shift(sequence: Borrowed, index: number, count: number, distance: number): void {
    const buffer = holderOf(sequence);
    for (let step = 0; step < count; step++) {
      const at = index + (distance > 0 ? count - 1 - step : step);
      c.attach(buffer, slotOf(sequence, at + distance), c.detach(buffer, slotOf(sequence, at)));
    }
  }

  /** Where copies are lazy, a move may allocate. That must happen before anything has moved. */
  function prepareToMove(sequence: Borrowed, index: number, count: number): void {
    if (lazyCopy) visit(sequence, index, count, borrow);
  }

  function grow(sequence: Borrowed, needed: number): void {
    const capacity = Math.max(SMALLEST_CAPACITY, 1 << (32 - Math.clz32(needed - 1)));
    prepareToMove(sequence, 0, size(sequence));
    const buffer = c.create(shape({ owns: capacity }));
    let next = 0;
    visit(sequence, 0, size(sequence), (holder, slot) => c.attach(buffer, next++, c.detach(holder, slot)));
    c.attach(sequence, BUFFER, buffer);
    c.write(sequence, FIRST, 0);
    c.write(sequence, MASK, capacity - 1);
  }

  /** Makes a gap after `before` elements, or closes one, by moving the shorter side that is free to move. */
  function resize(sequence: Borrowed, before: number, after: number, change: number): void {
    const oldSize = size(sequence);
    const atFront = doubleEnded && before < after;
    const index = atFront ? 0 : oldSize - after;
    const count = atFront ? before : after;
    prepareToMove(sequence, index, count);
    shift(sequence, index, count, atFront ? -change : change);
    if (atFront) c.write(sequence, FIRST, (c.read(sequence, FIRST) - change) & c.read(sequence, MASK));
    c.write(sequence, SIZE, oldSize + change);
  }

  return {
    size,
    holderOf,
    slotOf,
    visit,
    create() {
      const sequence = c.create(HEADER);
      c.write(sequence, SIZE, 0);
      c.write(sequence, FIRST, 0);
      c.write(sequence, MASK, -1);
      return sequence;
    },
    scan(sequence, index, count, each) {
      const buffer = c.peek(sequence, BUFFER) as Seen;
      for (let at = index; at < index + count; at++) if (each(c.peek(buffer, slotOf(sequence, at))) === true) return;
    },
    open(sequence, index, count) {
      if (count === 0) return;
      const needed = size(sequence) + count;
      if (needed > c.read(sequence, MASK) + 1) grow(sequence, needed);
      resize(sequence, index, size(sequence) - index, count);
    },
    close(sequence, index, count) {
      if (count === 0) return;
      visit(sequence, index, count, empty);
      resize(sequence, index, size(sequence) - index - count, -count);
    },
  };
}

/** A buffer that doubles. Pushing and popping take constant time at the back. */
export function vectors(c: Container, capabilities: Capabilities, options: ElementOptions = {}): Sequences {
  return sequences(c, bufferStorage(c, capabilities, false), options);
}

/** A ring buffer that doubles. Pushing and popping take constant time at both ends. */
export function deques(c: Container, capabilities: Capabilities, options: ElementOptions = {}): Sequences {
  return sequences(c, bufferStorage(c, capabilities, true), options);
}
