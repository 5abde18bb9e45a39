import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { BadKeyError } from "./errors.js";
import { guarded } from "./invalidation.js";
import { demandElement, type ElementOptions } from "./places.js";
import type { Element } from "./storage.js";

/** How a map finds its entries. An entry is a node with a key and a link for the element. */
export interface Index {
  readonly keySlot: number;
  readonly elementSlot: number;
  create(): Owned;
  size(map: Seen): number;
  /** An entry with the key. Of several, the oldest. */
  find(map: Seen, key: number): Seen | None;
  /** As `find`, for writing. */
  edit(map: Borrowed, key: number): Borrowed | None;
  /** Adds an entry with an empty link, or fails and changes nothing. */
  add(map: Borrowed, key: number): Borrowed;
  /** Takes out the entry that `find` gives. */
  remove(map: Borrowed, key: number): Owned | None;
  forEach(map: Seen, visit: (entry: Seen) => void): void;
}

export interface MapOptions extends ElementOptions {
  /** Whether a key may occur more than once. Operations on a key then take its oldest element. */
  readonly repeats?: boolean;
}

/** A map from signed 32-bit keys to elements that it owns. As with sequences, it is a node to copy and to drop. */
export interface Maps {
  create(): Owned;
  size(map: Seen): number;
  has(map: Seen, key: number): boolean;
  get(map: Seen, key: number): Element;
  edit(map: Borrowed, key: number): Borrowed | None;
  /** Returns false, and drops the element, if the key is taken. An insert that fails changes nothing. */
  insert(map: Borrowed, key: number, element: Owned | None): boolean;
  /** Sets a key's element, and hands the caller the one that it had. */
  replace(map: Borrowed, key: number, element: Owned | None): Owned | None;
  release(map: Borrowed, key: number): Owned | None;
  erase(map: Borrowed, key: number): boolean;
  forEach(map: Seen, visit: (key: number, element: Element) => void): void;
  /**
   * Moves the elements whose keys match, by default all, from a map of any kind without copying them. One whose key
   * is taken here stays behind. Returns the number moved.
   */
  transfer(map: Borrowed, source: { kit: Maps; map: Borrowed }, matches?: (key: number) => boolean): number;
}

/** A data word would hold any other key as a different one, which `find` would then never match. */
export function demandKey(key: number): void {
  if ((key | 0) !== key) throw new BadKeyError(key);
}

export function maps(c: Container, plain: Index, options: MapOptions): Maps {
  const index = guarded(c, plain, { forEach: "calls back", add: "changes", remove: "changes" });
  const { keySlot, elementSlot } = index;
  const isTaken = (map: Seen, key: number): boolean => !options.repeats && index.find(map, key) !== NONE;

  /** Puts an element into the entry that `entryFor` gives, and returns what that held. */
  function put(element: Owned | None, entryFor: () => Borrowed): Owned | None {
    try {
      demandElement(element, options);
      const entry = entryFor();
      const old = c.detach(entry, elementSlot);
      c.attach(entry, elementSlot, element);
      return old;
    } catch (error) {
      c.drop(element);
      throw error;
    }
  }

  function erase(map: Borrowed, key: number): boolean {
    const entry = index.remove(map, key);
    c.drop(entry);
    return entry !== NONE;
  }

  return {
    create: index.create,
    size: index.size,
    has: (map, key) => index.find(map, key) !== NONE,
    get(map, key) {
      const entry = index.find(map, key);
      return entry && c.peek(entry, elementSlot);
    },
    edit(map, key) {
      const entry = index.edit(map, key);
      return entry && c.child(entry, elementSlot);
    },
    insert(map, key, element) {
      demandElement(element, options);
      const taken = isTaken(map, key);
      if (taken) c.drop(element);
      else put(element, () => index.add(map, key));
      return !taken;
    },
    replace: (map, key, element) => put(element, () => index.edit(map, key) || index.add(map, key)),
    release(map, key) {
      const entry = index.remove(map, key);
      const element = entry && c.detach(entry, elementSlot);
      c.drop(entry);
      return element;
    },
    erase,
    forEach: (map, visit) => index.forEach(map, (entry) => visit(c.read(entry, keySlot), c.peek(entry, elementSlot))),
    transfer(map, source, matches = () => true) {
      if (map === source.map) throw new RangeError("a map cannot transfer to itself");
      const keys: number[] = [];
      source.kit.forEach(source.map, (key, element) => {
        if (!matches(key)) return;
        demandElement(element, options);
        keys.push(key);
      });
      let moved = 0;
      for (const key of keys) {
        if (isTaken(map, key)) continue;
        c.attach(index.add(map, key), elementSlot, source.kit.release(source.map, key));
        moved++;
      }
      return moved;
    },
  };
}
