import type { TraceBuilder } from "./builder.js";

const [HIGH, LOW, SLOT, WIDTH] = [0, 1, 2, 3];
const [EMPTY, FREED] = [0, -1];
const MOST_LOAD = 0.75;

/**
 * A trace's live blocks by their 64-bit addresses. A `Map` of ten million would not fit in 1 GiB.
 *
 *     entry   [ high half ] [ low half ] [ slot + 1, or FREED ]
 *
 * Probing is linear. An entry stays when its block is freed, since its address will probably come again.
 */
export class Addresses {
  unknownFrees = 0;
  /** Allocations at an address that was still in use. */
  repeats = 0;
  private entries = new Int32Array(1024 * WIDTH);
  private used = 0;
  private live = 0;
  private high = 0;
  private low = 0;

  constructor(private readonly builder: TraceBuilder) {}

  /** @param address Up to 16 hexadecimal digits. */
  isLive(address: string): boolean {
    return this.entries[this.placeOf(address) + SLOT] > 0;
  }

  /** @param isReplacedFreed Whether a block that is still at this address must have been freed, or is lost. */
  allocate(address: string, bytes: number, { isReplacedFreed = true, stack = 0 } = {}): void {
    const place = this.placeOf(address);
    const { entries } = this;
    const stored = entries[place + SLOT];
    if (stored > 0) this.repeats++;
    else this.live++;
    if (stored > 0 && isReplacedFreed) this.builder.free(stored - 1);
    entries[place + HIGH] = this.high;
    entries[place + LOW] = this.low;
    entries[place + SLOT] = this.builder.allocate(bytes, stack) + 1;
    if (stored === EMPTY && ++this.used * WIDTH > MOST_LOAD * entries.length) this.rebuild();
  }

  free(address: string): void {
    const place = this.placeOf(address);
    const stored = this.entries[place + SLOT];
    if (stored <= 0) {
      this.unknownFrees++;
      return;
    }
    this.builder.free(stored - 1);
    this.entries[place + SLOT] = FREED;
    this.live--;
  }

  private placeOf(address: string): number {
    this.high = this.low = 0;
    for (let at = 0; at < address.length; at++) {
      const code = address.charCodeAt(at);
      this.high = (this.high << 4) | (this.low >>> 28);
      // Letters have the bit 64, and count from 1 in their low bits.
      this.low = (this.low << 4) | ((code & 15) + 9 * (code >> 6));
    }
    return this.probe(this.high, this.low);
  }

  private probe(high: number, low: number): number {
    const { entries } = this;
    const mask = entries.length / WIDTH - 1;
    const product = Math.imul(low ^ (low >>> 15) ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
    for (let entry = (product ^ (product >>> 16)) & mask; ; entry = (entry + 1) & mask) {
      const place = entry * WIDTH;
      if (entries[place + SLOT] === EMPTY || (entries[place + LOW] === low && entries[place + HIGH] === high))
        return place;
    }
  }

  /** Leaves the freed entries behind, and doubles the table if that is not enough. */
  private rebuild(): void {
    const old = this.entries;
    this.entries = new Int32Array(old.length * (2 * this.live > this.used ? 2 : 1));
    for (let from = 0; from < old.length; from += WIDTH) {
      if (old[from + SLOT] <= 0) continue;
      const to = this.probe(old[from + HIGH], old[from + LOW]);
      for (let field = 0; field < WIDTH; field++) this.entries[to + field] = old[from + field];
    }
    this.used = this.live;
  }
}
