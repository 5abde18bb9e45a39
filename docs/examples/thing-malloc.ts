// npm install @thi.ng/malloc
// ownbench run -s manual,manual:allocator=./thing-malloc.ts -w teardown
import { MemPool } from "@thi.ng/malloc";
import { type BlockSource, defineAllocator, type Space } from "ownbench";

/** A pool keeps all its state in its buffer, so one can be opened on a larger copy and carry on. */
class Pool extends MemPool {
  endAt(byte: number): void {
    this.end = byte;
  }

  /** The bytes between the last block and the end. */
  get spare(): number {
    return this.end - this.top;
  }

  /** The addresses of the live blocks, in words. */
  inUse(): number[] {
    const addresses = [];
    for (let block = this._used; block !== 0; block = this.blockNext(block)) addresses.push(block / 4 + HEADER);
    return addresses;
  }
}

/** In words: a block's size and link, and the pool's own state with room for one empty block. */
const [HEADER, STATE] = [2, 10];

/** @thi.ng/malloc in ownbench's space. Its `free` searches a list, so it is quick only for the newest blocks. */
class ThingMalloc implements BlockSource {
  private pool?: Pool;
  private walk: number[] = [];

  constructor(private readonly space: Space) {}

  allocate(size: number): number {
    const pool = this.pool ?? this.open();
    return (pool.malloc(4 * size) || this.grown(pool, size).malloc(4 * size)) >> 2;
  }

  free(address: number): void {
    this.pool?.free(4 * address);
  }

  blockSize(address: number): number {
    return this.space.words[address - HEADER] / 4;
  }

  nextBlock(address: number): number {
    if (address === 0) this.walk = this.pool?.inUse() ?? [];
    return this.walk.pop() ?? 0;
  }

  reset(): void {
    this.pool = undefined;
  }

  private open(): Pool {
    const { space } = this;
    space.extend(STATE);
    this.pool = new Pool({ buf: space.words.buffer, start: 4 * space.bottom, end: 4 * space.top });
    return this.pool;
  }

  /** Takes just what one more block needs, so that the footprint is the library's own. */
  private grown(old: Pool, size: number): Pool {
    const { space } = this;
    space.extend(((size + HEADER + 1) & ~1) - old.spare / 4);
    const buf = space.words.buffer;
    this.pool = buf === old.buf ? old : new Pool({ buf, start: 4 * space.bottom, skipInitialization: true });
    this.pool.endAt(4 * space.top);
    return this.pool;
  }
}

export default defineAllocator({
  name: "thing-malloc",
  summary: "@thi.ng/malloc: first fit, with splitting and merging",
  create: (space) => new ThingMalloc(space),
});
