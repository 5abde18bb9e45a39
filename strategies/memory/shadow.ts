import { OutOfMemoryError } from "../heap/heap.js";
import type { Site } from "./finding.js";

export interface Block {
  readonly address: number;
  readonly size: number;
  readonly created: Site;
  freed?: Site;
}

/** Words on either side of a block that belong to nothing. */
const RED_ZONE = 2;
/** Addresses start high, so that a small data word is neither a valid address nor taken for one. */
const BASE = 1 << 26;
const MOST_WORDS = 1 << 26;

/** A walk skips a page in which no live block starts. Most of the heap is freed blocks in quarantine. */
const PAGE_BITS = 8;

const DEAD = 0;
const UNDEFINED = 1;
const DEFINED = 2;

/** The checked heap's memory: for each word its value, its state and the block that it belongs to. */
export class Shadow {
  private values = new Int32Array(256);
  private states = new Uint8Array(256);
  private readonly blocks: Block[] = [];
  private readonly liveInPage: number[] = [];

  /** A new block, at the address of an old one of the same size or else at the top. */
  open(size: number, created: Site, reused?: number): Block {
    const start = reused === undefined ? this.blocks.length + RED_ZONE : reused - BASE;
    const end = start + size + RED_ZONE;
    if (end > this.states.length) this.grow(end);
    const block: Block = { address: BASE + start, size, created };
    for (let at = start - RED_ZONE; at < end; at++) this.blocks[at] = block;
    this.states.fill(UNDEFINED, start, start + size);
    while (this.liveInPage.length <= start >> PAGE_BITS) this.liveInPage.push(0);
    this.liveInPage[start >> PAGE_BITS]++;
    return block;
  }

  close(block: Block, freed: Site): void {
    block.freed = freed;
    this.liveInPage[(block.address - BASE) >> PAGE_BITS]--;
    this.states.fill(DEAD, block.address - BASE, block.address - BASE + block.size);
  }

  /** The block, live or freed, that has this address in itself or in its red zones. */
  blockAt(address: number): Block | undefined {
    return this.blocks[address - BASE];
  }

  /** The live block with the next address, or with the lowest. */
  liveAfter(block: Block | undefined): Block | undefined {
    const after = ({ address, size }: Block): Block | undefined => this.blockAt(address + size + RED_ZONE);
    let next: Block | undefined = block ? after(block) : this.blocks[0];
    while (next?.freed !== undefined) {
      const own = (next.address - BASE) >> PAGE_BITS;
      let page = own;
      while (this.liveInPage[page] === 0) page++;
      if (page === this.liveInPage.length) return undefined;
      const first = page === own ? undefined : this.blocks[page << PAGE_BITS];
      next = first && first !== next ? first : after(next);
    }
    return next;
  }

  isLive(address: number): boolean {
    return this.states[address - BASE] > DEAD;
  }

  isDefined(address: number): boolean {
    return this.states[address - BASE] === DEFINED;
  }

  load(address: number): number {
    return this.values[address - BASE];
  }

  store(address: number, value: number): void {
    this.values[address - BASE] = value;
    this.states[address - BASE] = DEFINED;
  }

  move(from: number, to: number, count: number): void {
    this.values.copyWithin(to - BASE, from - BASE, from - BASE + count);
    this.states.copyWithin(to - BASE, from - BASE, from - BASE + count);
  }

  /**
   * How many of these blocks are lost only through another. As in valgrind, any word that looks like an address
   * counts as a pointer, and a cycle has one directly lost block.
   */
  countIndirect(leaked: readonly Block[]): number {
    const indirect = new Set<Block>();
    const scanned = new Set<Block>();
    for (const leader of leaked) {
      const stack = [leader];
      for (let block = stack.pop(); block; block = stack.pop()) {
        if (scanned.has(block)) continue;
        scanned.add(block);
        for (let at = block.address; at < block.address + block.size; at++) {
          const target = this.isDefined(at) ? this.blockAt(this.load(at)) : undefined;
          if (!target || target.freed !== undefined || target === leader) continue;
          indirect.add(target);
          stack.push(target);
        }
      }
    }
    return indirect.size;
  }

  private grow(words: number): void {
    if (words > MOST_WORDS) throw new OutOfMemoryError(`the checked heap holds ${MOST_WORDS} words at most`);
    const values = new Int32Array(2 * words);
    const states = new Uint8Array(2 * words);
    values.set(this.values);
    states.set(this.states);
    this.values = values;
    this.states = states;
  }
}
