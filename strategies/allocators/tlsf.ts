import { type BlockSource, defineAllocator, type Space } from "./allocator.js";

const FREE = 1;
const AFTER_FREE = 2;
const FLAG_BITS = 2;
const [NEXT, PREVIOUS] = [1, 2];
const SMALLEST = 4;
/** Each doubling of the size is a row of 16 lists. */
const COLUMN_BITS = 4;
const COLUMNS = 1 << COLUMN_BITS;
const ROWS = 32 - COLUMN_BITS;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
/** The sizes in one list differ in this many of their last bits. */
const looseBits = (size: number): number => Math.max(0, 31 - COLUMN_BITS - Math.clz32(size));
const listOf = (size: number): number => (looseBits(size) << COLUMN_BITS) + (size >> looseBits(size));

/**
 * Two-level segregated fit, after Masmano, Ripoll, Crespo and Real (ECRTS 2004). Two bitmaps find a list of large
 * enough blocks in constant time. What is left of a block is split off, and a freed block merges with its neighbours.
 *
 *     live   [ size | after free | 0 ] [ the caller's words ... ]
 *     free   [ size |     0      | 1 ] [ next ] [ previous ] ... [ size ]
 *
 * The top word of the space is the header of a live block of size 0, so every block has a successor.
 */
class Tlsf implements BlockSource {
  private readonly heads = new Int32Array(ROWS * COLUMNS);
  private readonly filledColumns = new Int32Array(ROWS);
  private filledRows = 0;

  constructor(private readonly space: Space) {}

  allocate(size: number): number {
    const needed = Math.max(SMALLEST, (size + 1) | 0);
    // Rounded up to the next list, in which the first block is sure to fit.
    const list = this.filledFrom(listOf(needed + (1 << looseBits(needed)) - 1));
    const block = list < 0 ? this.growFor(needed) : this.unlink(this.heads[list]);
    const { words } = this.space;
    const whole = words[block] >>> FLAG_BITS;
    if (whole - needed >= SMALLEST) {
      words[block] = needed << FLAG_BITS;
      this.link(block + needed, whole - needed);
    } else {
      words[block] = whole << FLAG_BITS;
      words[block + whole] &= ~AFTER_FREE;
    }
    return (block + 1) | 0;
  }

  free(address: number): void {
    const { words } = this.space;
    const header = words[address - 1];
    let start = address - 1;
    let end = start + (header >>> FLAG_BITS);
    if (words[end] & FREE) end += words[this.unlink(end)] >>> FLAG_BITS;
    if (header & AFTER_FREE) start = this.unlink(start - words[start - 1]);
    this.link(start, end - start);
  }

  blockSize(address: number): number {
    return this.space.words[address - 1] >>> FLAG_BITS;
  }

  /** A merge leaves the headers that it swallows as they were, so a walk can go on from a block that it has freed. */
  nextBlock(address: number): number {
    const { words, top } = this.space;
    let block = address === 0 ? this.space.bottom : address - 1 + this.blockSize(address);
    while (block < top && words[block] & FREE) block += words[block] >>> FLAG_BITS;
    return block < top - 1 ? block + 1 : 0;
  }

  reset(): void {
    this.heads.fill(0);
    this.filledColumns.fill(0);
    this.filledRows = 0;
  }

  /** The first list from this one on that has a block, or -1. */
  private filledFrom(list: number): number {
    const row = list >> COLUMN_BITS;
    const columns = this.filledColumns[row] & (-1 << (list & (COLUMNS - 1)));
    if (columns !== 0) return (row << COLUMN_BITS) + lowestBit(columns);
    const rows = this.filledRows & (-2 << row);
    return rows === 0 ? -1 : (lowestBit(rows) << COLUMN_BITS) + lowestBit(this.filledColumns[lowestBit(rows)]);
  }

  /** A block at the top that is in no list. It takes in the last block if that is free. */
  private growFor(needed: number): number {
    const { space } = this;
    if (space.top === space.bottom) {
      const first = space.extend(1);
      space.words[first] = 0;
    }
    const end = space.top - 1;
    const spare = space.words[end] & AFTER_FREE ? space.words[end - 1] : 0;
    if (spare >= needed) return this.unlink(end - spare);
    space.extend(needed - spare);
    if (spare > 0) this.unlink(end - spare);
    space.words[end - spare] = needed << FLAG_BITS;
    space.words[space.top - 1] = 0;
    return end - spare;
  }

  private link(block: number, size: number): void {
    const { words } = this.space;
    const list = listOf(size);
    const next = this.heads[list];
    words[block] = (size << FLAG_BITS) | FREE;
    words[block + NEXT] = next;
    words[block + PREVIOUS] = 0;
    words[block + size - 1] = size;
    words[block + size] |= AFTER_FREE;
    if (next !== 0) words[next + PREVIOUS] = block;
    this.heads[list] = block;
    this.filledColumns[list >> COLUMN_BITS] |= 1 << (list & (COLUMNS - 1));
    this.filledRows |= 1 << (list >> COLUMN_BITS);
  }

  /** Takes a free block out of its list, and returns it. */
  private unlink(block: number): number {
    const { words } = this.space;
    const next = words[block + NEXT];
    const previous = words[block + PREVIOUS];
    if (next !== 0) words[next + PREVIOUS] = previous;
    if (previous !== 0) {
      words[previous + NEXT] = next;
      return block;
    }
    const list = listOf(words[block] >>> FLAG_BITS);
    const row = list >> COLUMN_BITS;
    this.heads[list] = next;
    if (next === 0) this.filledColumns[row] &= ~(1 << (list & (COLUMNS - 1)));
    if (this.filledColumns[row] === 0) this.filledRows &= ~(1 << row);
    return block;
  }
}

export default defineAllocator({
  name: "tlsf",
  summary: "Two-level segregated fit: it splits and merges, for a header word on each block",
  create: (space) => new Tlsf(space),
});
