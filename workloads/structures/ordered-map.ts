import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { layout } from "../../strategies/shape.js";
import type { Capabilities } from "../../strategies/strategy.js";
import { mix } from "../common/checksum.js";
import { demandKey, type Index, type MapOptions, type Maps, maps } from "./keyed.js";
import { treaps } from "./treap.js";

const { shape: HEADER, ROOT, SIZE, ADDED } = layout({ owns: ["ROOT"], words: ["SIZE", "ADDED"] });
const {
  shape: ENTRY,
  LEFT,
  RIGHT,
  ELEMENT,
  KEY,
  PRIORITY,
} = layout({ owns: ["LEFT", "RIGHT", "ELEMENT"], words: ["KEY", "PRIORITY"] });

function treeIndex(c: Container, { lazyCopy }: Capabilities): Index {
  const { split, rest, merge } = treaps(c, KEY, PRIORITY);

  /** The node whose link leads to the oldest entry with the key. Equal keys lie in the order of their arrival. */
  function parentOf(map: Borrowed, key: number): { holder: Borrowed; slot: number } | undefined {
    let found: Borrowed | None = NONE;
    let foundSlot = ROOT;
    let holder = map;
    let slot = ROOT;
    for (let entry = c.child(holder, slot); entry; entry = c.child(holder, slot)) {
      const here = c.read(entry, KEY);
      if (here === key) {
        found = holder;
        foundSlot = slot;
      }
      holder = entry;
      slot = key <= here ? LEFT : RIGHT;
    }
    return found ? { holder: found, slot: foundSlot } : undefined;
  }

  function forEach(entry: Seen | None, visit: (entry: Seen) => void): void {
    if (!entry) return;
    forEach(c.peek(entry, LEFT), visit);
    visit(entry);
    forEach(c.peek(entry, RIGHT), visit);
  }

  return {
    keySlot: KEY,
    elementSlot: ELEMENT,
    create() {
      const map = c.create(HEADER);
      c.write(map, SIZE, 0);
      c.write(map, ADDED, 0);
      return map;
    },
    size: (map) => c.read(map, SIZE),
    find(map, key) {
      let found: Seen | None = NONE;
      for (let entry = c.peek(map, ROOT); entry; ) {
        const here = c.read(entry, KEY);
        if (here === key) found = entry;
        entry = key <= here ? c.peek(entry, LEFT) : c.peek(entry, RIGHT);
      }
      return found;
    },
    edit(map, key) {
      const place = parentOf(map, key);
      return place ? c.child(place.holder, place.slot) : NONE;
    },
    add(map, key) {
      demandKey(key);
      // Where copies are lazy, the split would allocate along this path. That must not fail half way.
      if (lazyCopy) parentOf(map, key + 1);
      const entry = c.create(ENTRY);
      const added = c.read(map, ADDED);
      c.write(entry, KEY, key);
      c.write(entry, PRIORITY, mix(mix(added, 0), added));
      const low = split(c.detach(map, ROOT), key + 1);
      const high = rest();
      c.attach(map, ROOT, merge(merge(low, entry), high));
      c.write(map, ADDED, added + 1);
      c.write(map, SIZE, c.read(map, SIZE) + 1);
      return entry;
    },
    remove(map, key) {
      const place = parentOf(map, key);
      if (!place) return NONE;
      const entry = c.detach(place.holder, place.slot) as Owned;
      c.attach(place.holder, place.slot, merge(c.detach(entry, LEFT), c.detach(entry, RIGHT)));
      c.write(map, SIZE, c.read(map, SIZE) - 1);
      return entry;
    },
    forEach: (map, visit) => forEach(c.peek(map, ROOT), visit),
  };
}

/** A treap. `forEach` goes in the order of the keys. */
export function orderedMaps(c: Container, capabilities: Capabilities, options: MapOptions = {}): Maps {
  return maps(c, treeIndex(c, capabilities), options);
}

export interface OrderedSets extends Pick<Maps, "create" | "size" | "has" | "erase"> {
  add(set: Borrowed, key: number): boolean;
  forEach(set: Seen, visit: (key: number) => void): void;
}

/** An ordered map whose elements are all empty. */
export function orderedSets(
  c: Container,
  capabilities: Capabilities,
  options: { repeats?: boolean } = {},
): OrderedSets {
  const { create, size, has, erase, forEach, insert } = orderedMaps(c, capabilities, { ...options, nullable: true });
  return { create, size, has, erase, forEach, add: (set, key) => insert(set, key, NONE) };
}

/**
 * For strategies with aliases, as in a persistent map: a new version in which a key that the map has holds another
 * element. Only the path to that key is copied, and the rest is shared.
 */
export function pathCopier(c: Container): (map: Seen, key: number, element: Owned) => Owned {
  const shared = (node: Seen, slot: number): Owned | None => {
    const child = c.peek(node, slot);
    return child ? c.share(child) : NONE;
  };
  const changed = (entry: Seen, key: number, element: Owned): Owned => {
    const here = c.read(entry, KEY);
    const twin = c.create(ENTRY);
    c.write(twin, KEY, here);
    c.write(twin, PRIORITY, c.read(entry, PRIORITY));
    c.attach(twin, LEFT, key < here ? changed(c.peek(entry, LEFT) as Seen, key, element) : shared(entry, LEFT));
    c.attach(twin, RIGHT, key > here ? changed(c.peek(entry, RIGHT) as Seen, key, element) : shared(entry, RIGHT));
    c.attach(twin, ELEMENT, key === here ? element : shared(entry, ELEMENT));
    return twin;
  };
  return (map, key, element) => {
    const version = c.create(HEADER);
    c.write(version, SIZE, c.read(map, SIZE));
    c.write(version, ADDED, c.read(map, ADDED));
    c.attach(version, ROOT, changed(c.peek(map, ROOT) as Seen, key, element));
    return version;
  };
}
