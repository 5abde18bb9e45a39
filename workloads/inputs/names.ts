const EMPTY = 0;

/** FNV-1a, with its high bits folded into the low ones that choose a slot. It is never `EMPTY`. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15) || 1;
}

/**
 * Numbers names in the order in which they come. A `Map` takes twice as long on a large file, since it fetches every
 * name in a bucket from memory. Here a name is fetched only if its hash matches.
 *
 *     slot   [ hash ] [ number ]     with linear probing, and at most half of them in use
 */
export class Names {
  readonly all: string[] = [];
  private slots = new Int32Array(16);

  /** The number of a name that has come before. */
  find(name: string): number | undefined {
    const place = this.placeOf(hashOf(name), name);
    return this.slots[place] === EMPTY ? undefined : this.slots[place + 1];
  }

  numberOf(name: string): number {
    const hash = hashOf(name);
    const place = this.placeOf(hash, name);
    if (this.slots[place] !== EMPTY) return this.slots[place + 1];
    const number = this.all.push(name) - 1;
    this.slots[place] = hash;
    this.slots[place + 1] = number;
    if (4 * this.all.length > this.slots.length) this.grow();
    return number;
  }

  /** The slot that has the name, or else the empty one where it belongs. */
  private placeOf(hash: number, name: string | undefined): number {
    const { slots, all } = this;
    const mask = slots.length - 1;
    let place = (hash << 1) & mask;
    while (slots[place] !== EMPTY && (slots[place] !== hash || all[slots[place + 1]] !== name))
      place = (place + 2) & mask;
    return place;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === EMPTY) continue;
      const place = this.placeOf(old[from], undefined);
      this.slots[place] = old[from];
      this.slots[place + 1] = old[from + 1];
    }
  }
}
