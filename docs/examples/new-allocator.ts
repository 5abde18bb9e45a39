// Check it:    ownbench check --allocator ./new-allocator.ts
// Measure it:  ownbench run -s manual,manual:allocator=./new-allocator.ts
import { type BlockSource, defineAllocator, type Space } from "ownbench";

/**
 * Blocks of a power of two, each with a header, and a free list for each power. Sizes and addresses are in words.
 *
 *     live   [ power ] [ the caller's words ... ]
 *     free   [ minus the power ] [ the next free block of that power ]
 *
 * `space.extend` may replace `space.words`, so never keep that across one.
 */
class PowersOfTwo implements BlockSource {
  private readonly freeLists = new Int32Array(32);

  constructor(private readonly space: Space) {}

  allocate(size: number): number {
    const power = 32 - Math.clz32(size);
    let block = this.freeLists[power];
    if (block === 0) block = this.space.extend(1 << power);
    else this.freeLists[power] = this.space.words[block + 1];
    this.space.words[block] = power;
    return block + 1;
  }

  free(address: number): void {
    const { words } = this.space;
    const power = words[address - 1];
    words[address - 1] = -power;
    words[address] = this.freeLists[power];
    this.freeLists[power] = address - 1;
  }

  /** What a block really takes. The memory figures come from this. */
  blockSize(address: number): number {
    return 1 << Math.abs(this.space.words[address - 1]);
  }

  /** Scopes and collectors walk the live blocks. The one at `address` may just have been freed. */
  nextBlock(address: number): number {
    const { words, top } = this.space;
    let block = address === 0 ? this.space.bottom : address - 1 + this.blockSize(address);
    while (block < top && words[block] < 0) block += this.blockSize(block + 1);
    return block < top ? block + 1 : 0;
  }

  reset(): void {
    this.freeLists.fill(0);
  }
}

export default defineAllocator({
  name: "new-allocator",
  summary: "Rounds each block up to a power of two",
  create: (space) => new PowersOfTwo(space),
});
