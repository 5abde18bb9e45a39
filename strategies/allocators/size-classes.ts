import { type BlockSource, defineAllocator, type Space } from "./allocator.js";

/** Up to this many words every size has a free list of its own. */
const SMALL = 64;
/** A free block holds two words: [ minus its size ] [ the next free block of its class ]. */
const SMALLEST = 2;
/** Large sizes are rounded up to one of 8 steps for each doubling, which wastes an eighth at most. */
const STEP_BITS = 3;
const CLASSES = SMALL + 1 + (32 << STEP_BITS);

/** Whether a size is a class of its own, in one comparison. */
const isExact = (size: number): boolean => (size - SMALLEST) >>> 0 <= SMALL - SMALLEST;

/** The words that a request for `size` really takes. */
function rounded(size: number): number {
  if (size <= SMALL) return Math.max(size, SMALLEST);
  const step = 1 << (31 - Math.clz32(size) - STEP_BITS);
  return (size + step - 1) & -step;
}

function classOf(roundedSize: number): number {
  if (roundedSize <= SMALL) return roundedSize;
  const doubling = 31 - Math.clz32(roundedSize);
  return SMALL + 1 + (doubling << STEP_BITS) + ((roundedSize >> (doubling - STEP_BITS)) & ((1 << STEP_BITS) - 1));
}

/** Free lists in front of a bump pointer. Blocks are never split or merged, so one class's memory serves no other. */
class SizeClasses implements BlockSource {
  private readonly freeLists = new Int32Array(CLASSES);

  constructor(private readonly space: Space) {}

  allocate(size: number): number {
    if (isExact(size)) return this.take(size, size);
    const block = rounded(size);
    return this.take(classOf(block), block);
  }

  free(address: number, size: number): void {
    if (isExact(size)) this.put(address, size, size);
    else this.put(address, classOf(rounded(size)), rounded(size));
  }

  blockSize(_address: number, size: number): number {
    return rounded(size);
  }

  nextBlock(address: number, size: number): number {
    const { words, top } = this.space;
    let next = address === 0 ? this.space.bottom : (address + rounded(size)) | 0;
    while (next < top && words[next] < 0) next = (next - words[next]) | 0;
    return next < top ? next : 0;
  }

  reset(): void {
    this.freeLists.fill(0);
  }

  private take(sizeClass: number, block: number): number {
    const address = this.freeLists[sizeClass];
    if (address === 0) return this.space.extend(block);
    this.freeLists[sizeClass] = this.space.words[(address + 1) | 0];
    return address;
  }

  private put(address: number, sizeClass: number, block: number): void {
    const { words } = this.space;
    words[address] = 0 - block;
    words[(address + 1) | 0] = this.freeLists[sizeClass];
    this.freeLists[sizeClass] = address;
  }
}

export default defineAllocator({
  name: "size-classes",
  summary: "A free list for each size, and no headers; it never splits or merges",
  create: (space) => new SizeClasses(space),
});
