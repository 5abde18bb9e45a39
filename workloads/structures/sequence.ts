import { type Borrowed, type Container, NONE, type None, type Owned } from "../../strategies/container.js";
import { EmptyContainerError } from "./errors.js";
import { guarded } from "./invalidation.js";
import { demandElement, demandRange, type ElementOptions, type Places, places } from "./places.js";
import type { Compare, Element, GrowableStorage, Predicate } from "./storage.js";

/** One end of a transfer: a sequence with the operations that fit it. */
export interface Source {
  readonly kit: Sequences;
  readonly sequence: Borrowed;
}

/** A sequence that owns its elements and can change size. An insert that fails leaves it as it was. */
export interface Sequences extends Places {
  readonly storage: GrowableStorage;
  create(): Owned;
  insert(sequence: Borrowed, index: number, element: Owned | None): void;
  pushFront(sequence: Borrowed, element: Owned | None): void;
  pushBack(sequence: Borrowed, element: Owned | None): void;
  /** Takes an element out, and hands it to the caller. */
  release(sequence: Borrowed, index: number): Owned | None;
  popFront(sequence: Borrowed): Owned | None;
  popBack(sequence: Borrowed): Owned | None;
  erase(sequence: Borrowed, index: number, count?: number): void;
  /** Erases the first element that compares equal to `like`, and says whether there was one. */
  eraseValue(sequence: Borrowed, like: Element, compare: Compare): boolean;
  eraseIf(sequence: Borrowed, matches: Predicate): number;
  /** Erases every element that compares equal to the one before it. */
  unique(sequence: Borrowed, compare: Compare): number;
  /** Moves elements from another sequence of any kind, without copying them. By default it moves them all. */
  transfer(sequence: Borrowed, index: number, source: Source, from?: number, count?: number): void;
  /** Moves everything from another sorted sequence into this sorted one. Of equal elements, its own come first. */
  merge(sequence: Borrowed, source: Source, compare: Compare): void;
}

export function sequences(
  c: Container,
  plain: GrowableStorage,
  options: ElementOptions,
  relinked: Partial<Places> = {},
): Sequences {
  const storage = guarded(c, plain, { scan: "calls back", open: "changes", close: "changes" });
  const { size, scan, visit, holderOf, slotOf, open, close } = storage;
  const base = places(c, storage, options, relinked);

  function insert(sequence: Borrowed, index: number, element: Owned | None): void {
    try {
      demandElement(element, options);
      demandRange(index, 0, size(sequence));
      open(sequence, index, 1);
    } catch (error) {
      c.drop(element);
      throw error;
    }
    c.attach(holderOf(sequence, index), slotOf(sequence, index), element);
  }

  function release(sequence: Borrowed, index: number): Owned | None {
    demandRange(index, 1, size(sequence));
    const element = c.detach(holderOf(sequence, index), slotOf(sequence, index));
    close(sequence, index, 1);
    return element;
  }

  function pop(sequence: Borrowed, index: number): Owned | None {
    if (size(sequence) === 0) throw new EmptyContainerError();
    return release(sequence, index);
  }

  function erase(sequence: Borrowed, index: number, count = 1): void {
    demandRange(index, count, size(sequence));
    close(sequence, index, count);
  }

  function eraseIf(sequence: Borrowed, matches: Predicate): number {
    const kept = base.partition(sequence, (element) => !matches(element));
    const erased = size(sequence) - kept;
    close(sequence, kept, erased);
    return erased;
  }

  function transfer(sequence: Borrowed, index: number, source: Source, from = 0, howMany?: number): void {
    const other = source.kit.storage;
    const count = howMany ?? Math.max(0, other.size(source.sequence) - from);
    if (sequence === source.sequence) throw new RangeError("a sequence cannot transfer to itself: rotate it");
    demandRange(index, 0, size(sequence));
    demandRange(from, count, other.size(source.sequence));
    other.scan(source.sequence, from, count, (element) => demandElement(element, options));
    open(sequence, index, count);
    const moved: (Owned | None)[] = [];
    other.visit(source.sequence, from, count, (holder, slot) => moved.push(c.detach(holder, slot)));
    other.close(source.sequence, from, count);
    let next = 0;
    visit(sequence, index, count, (holder, slot) => c.attach(holder, slot, moved[next++]));
  }

  return {
    ...base,
    storage,
    create: storage.create,
    insert,
    pushFront: (sequence, element) => insert(sequence, 0, element),
    pushBack: (sequence, element) => insert(sequence, size(sequence), element),
    release,
    popFront: (sequence) => pop(sequence, 0),
    popBack: (sequence) => pop(sequence, size(sequence) - 1),
    erase,
    eraseValue(sequence, like, compare) {
      const index = base.findIndex(sequence, (element) => compare(element, like) === 0);
      if (index >= 0) erase(sequence, index);
      return index >= 0;
    },
    eraseIf,
    unique(sequence, compare) {
      const repeats: boolean[] = [];
      let previous: Element = NONE;
      scan(sequence, 0, size(sequence), (element) => {
        repeats.push(repeats.length > 0 && compare(previous, element) === 0);
        previous = element;
      });
      let next = 0;
      return eraseIf(sequence, () => repeats[next++]);
    },
    transfer,
    merge(sequence, source, compare) {
      transfer(sequence, size(sequence), source);
      // The sort is a TimSort, which merges two sorted runs in linear time.
      base.sort(sequence, compare);
    },
  };
}
