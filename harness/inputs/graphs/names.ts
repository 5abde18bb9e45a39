const [LOW, HIGH, NUMBER, WIDTH] = [0, 1, 2, 3];
const EMPTY = 0;
/** The high word of a name that is not spelt out in its slot. */
const HASHED = -1;
const CHARACTERS_IN_A_WORD = 4;

/**
 * Numbers names in the order in which they come. A `Map` takes several times as long on a large file, since it fetches
 * every name in a bucket from memory. Here an id of up to 8 ASCII characters is spelt out in its slot, and a longer name
 * is fetched only if its hash matches.
 *
 *     slot   [ 4 characters, or a hash ] [ 4 more, or HASHED ] [ number + 1 ]
 *
 * Probing is linear, and at most half of the slots are in use.
 */
export class Names {
  readonly all: string[] = [];
  private slots = new Int32Array(8 * WIDTH);
  /** The words of the name that was last looked for. */
  private readonly key = new Int32Array(2);

  /** The number of a name that has come before. */
  find(name: string): number | undefined {
    const stored = this.slots[this.placeOf(name) + NUMBER];
    return stored === EMPTY ? undefined : stored - 1;
  }

  numberOf(name: string): number {
    const { slots, key, all } = this;
    const place = this.placeOf(name);
    if (slots[place + NUMBER] !== EMPTY) return slots[place + NUMBER] - 1;
    this.fill(place, key[LOW], key[HIGH], all.push(name));
    if (2 * WIDTH * all.length > slots.length) this.grow();
    return all.length - 1;
  }

  private placeOf(name: string): number {
    const { key } = this;
    let isShort = name.length <= 2 * CHARACTERS_IN_A_WORD;
    key[LOW] = key[HIGH] = 0;
    for (let at = 0; isShort && at < name.length; at++) {
      const code = name.charCodeAt(at);
      const word = at < CHARACTERS_IN_A_WORD ? LOW : HIGH;
      key[word] = (key[word] << 7) | code;
      isShort = code > 0 && code < 128;
    }
    if (!isShort) {
      key[LOW] = hashOf(name);
      key[HIGH] = HASHED;
    }
    return this.probe(key[LOW], key[HIGH], name);
  }

  /** The slot that has the name, or else the empty one where it belongs. */
  private probe(low: number, high: number, name: string | undefined): number {
    const { slots, all } = this;
    const mask = slots.length / WIDTH - 1;
    for (let slot = mixed(mixed(low) ^ high) & mask; ; slot = (slot + 1) & mask) {
      const place = slot * WIDTH;
      if (slots[place + NUMBER] === EMPTY) return place;
      const isAlike = slots[place + LOW] === low && slots[place + HIGH] === high;
      if (isAlike && (high !== HASHED || all[slots[place + NUMBER] - 1] === name)) return place;
    }
  }

  private fill(place: number, low: number, high: number, stored: number): void {
    this.slots[place + LOW] = low;
    this.slots[place + HIGH] = high;
    this.slots[place + NUMBER] = stored;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += WIDTH) {
      if (old[from + NUMBER] === EMPTY) continue;
      const low = old[from + LOW];
      const high = old[from + HIGH];
      this.fill(this.probe(low, high, undefined), low, high, old[from + NUMBER]);
    }
  }
}

/** FNV-1a. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash;
}

/** Lets every bit of a word bear on the low ones, which choose a slot. */
function mixed(word: number): number {
  const product = Math.imul(word ^ (word >>> 16), 0x9e3779b1);
  return product ^ (product >>> 15);
}
