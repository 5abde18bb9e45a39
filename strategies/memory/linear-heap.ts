import { type Heap, OutOfMemoryError, WORD_BYTES } from "./heap.js";
import { Table } from "./table.js";

export interface HeapOptions {
  readonly limitBytes?: number;
  readonly initialBytes?: number;
}

export const DEFAULT_HEAP_LIMIT = 2 ** 30;

/** Up to this many words every size has a free list of its own. */
const SMALL = 64;
/** A free block holds two words: [ minus its size ] [ the next free block of its class ]. */
const SMALLEST = 2;
/** Keeps address 0 out of use. */
const FIRST = 2;
/** Large sizes are rounded up to one of 8 steps for each doubling, which wastes an eighth at most. */
const STEP_BITS = 3;
const CLASSES = SMALL + 1 + (32 << STEP_BITS);

/** The words that a request for `size` really takes. */
function rounded(size: number): number {
  if (size <= SMALL) return Math.max(size, SMALLEST);
  const step = 1 << (31 - Math.clz32(size) - STEP_BITS);
  return (size + step - 1) & -step;
}

function largeClass(roundedSize: number): number {
  const doubling = 31 - Math.clz32(roundedSize);
  return SMALL + 1 + (doubling << STEP_BITS) + ((roundedSize >> (doubling - STEP_BITS)) & ((1 << STEP_BITS) - 1));
}

/**
 * The heap of timed runs: size-class free lists in front of a bump pointer. It checks and counts nothing.
 * Blocks are never split or merged, so memory freed in one class serves no other.
 */
export class LinearHeap implements Heap {
  words: Int32Array;
  protected top = FIRST;
  private end: number;
  private chargedBytes = 0;
  private readonly limitBytes: number;
  private readonly freeLists = new Int32Array(CLASSES);
  private readonly tables: Table[] = [];

  constructor({ limitBytes = DEFAULT_HEAP_LIMIT, initialBytes = 4096 }: HeapOptions = {}) {
    this.limitBytes = limitBytes;
    this.words = new Int32Array(FIRST + Math.ceil(Math.min(initialBytes, limitBytes) / WORD_BYTES));
    this.end = this.usableEnd();
  }

  allocate(size: number): number {
    if (size <= SMALL && size >= SMALLEST) return this.take(size, size);
    const block = rounded(size);
    return this.take(block <= SMALL ? block : largeClass(block), block);
  }

  free(address: number, size: number): void {
    const block = size <= SMALL && size >= SMALLEST ? size : rounded(size);
    const sizeClass = block <= SMALL ? block : largeClass(block);
    const { words, freeLists } = this;
    words[address] = 0 - block;
    words[address + 1] = freeLists[sizeClass];
    freeLists[sizeClass] = address;
  }

  bump(size: number): number {
    return this.extend(size);
  }

  mark(): number {
    return this.top;
  }

  rewind(mark: number): void {
    this.top = mark;
  }

  move(from: number, to: number, count: number): void {
    const { words } = this;
    // copyWithin is a call into the runtime, which costs about as much as a loop over 32 words.
    if (count > 32) words.copyWithin(to, from, from + count);
    else for (let i = 0; i < count; i++) words[to + i] = words[from + i];
  }

  nextBlock(address: number, size: number): number {
    const { words, top } = this;
    let next = address === 0 ? FIRST : (address + rounded(size)) | 0;
    while (next < top && words[next] < 0) next = (next - words[next]) | 0;
    return next < top ? next : 0;
  }

  table(): Table {
    const table = new Table(this);
    this.tables.push(table);
    return table;
  }

  charge(bytes: number): void {
    if (bytes > 0) this.demand(this.top, bytes);
    this.chargedBytes += bytes;
    this.end = this.usableEnd();
  }

  /** Empties the heap and its tables. Their pages stay touched. */
  clear(): void {
    this.top = FIRST;
    this.freeLists.fill(0);
    for (const table of this.tables) table.length = 0;
  }

  protected blockSize(size: number): number {
    return rounded(size);
  }

  /** The bytes between the bottom of the heap and the bump pointer, free blocks included. */
  protected spanBytes(): number {
    return (this.top - FIRST) * WORD_BYTES;
  }

  private take(sizeClass: number, block: number): number {
    const address = this.freeLists[sizeClass];
    if (address === 0) return this.extend(block);
    this.freeLists[sizeClass] = this.words[address + 1];
    return address;
  }

  private extend(size: number): number {
    const address = this.top;
    const top = (address + size) | 0;
    if (top > this.end) this.grow(top);
    this.top = top;
    return address;
  }

  private grow(top: number): void {
    this.demand(top, 0);
    const most = FIRST + Math.floor(this.limitBytes / WORD_BYTES);
    const words = new Int32Array(Math.min(most, Math.max(top, this.words.length * 2)));
    words.set(this.words);
    this.words = words;
    this.end = this.usableEnd();
  }

  private demand(top: number, moreBytes: number): void {
    if ((top - FIRST) * WORD_BYTES + this.chargedBytes + moreBytes > this.limitBytes) {
      throw new OutOfMemoryError(`needs more than the heap limit of ${this.limitBytes} bytes`);
    }
  }

  private usableEnd(): number {
    return Math.min(this.words.length, FIRST + Math.floor((this.limitBytes - this.chargedBytes) / WORD_BYTES)) | 0;
  }
}
