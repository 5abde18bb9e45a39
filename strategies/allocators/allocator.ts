/** The memory that an allocator hands out, in 32-bit words. It grows at the top, as with `sbrk`. */
export interface Space {
  /** Growth replaces it, so never keep it across an `extend`. */
  readonly words: Int32Array;
  /** The first address, which is never 0. It may be another after a reset. */
  readonly bottom: number;
  /** The address after the last word that has been taken. */
  readonly top: number;
  /** Takes more words, of undefined content, and returns the old top. It throws at the heap limit. */
  extend(size: number): number;
  /** Charges bookkeeping that grows outside the words, or with a negative number gives it back. */
  charge(bytes: number): void;
}

/** What stands behind `heap.allocate` and `heap.free`. Sizes are in words, from 1 up. */
export interface BlockSource {
  allocate(size: number): number;
  /** `size` is what `allocate` was given. */
  free(address: number, size: number): void;
  /** The words that a live block really takes, with its header and padding. Only untimed passes ask. */
  blockSize(address: number, size: number): number;
  /**
   * The live block after this one, in any fixed order, or 0 after the last. `nextBlock(0, 0)` is the first. During a
   * walk nothing is allocated, and only the block that it is at may be freed. A live block's first word is not negative.
   */
  nextBlock(address: number, size: number): number;
  /** Forgets every block. The space has just been emptied. */
  reset(): void;
}

/** The names of the methods above. */
export const BLOCK_OPERATIONS: readonly string[] = ["allocate", "free", "blockSize", "nextBlock", "reset"];

export interface Allocator {
  readonly name: string;
  readonly summary: string;
  create(space: Space): BlockSource;
}

export function defineAllocator(allocator: Allocator): Allocator {
  return allocator;
}
