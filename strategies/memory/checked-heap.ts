import { type CountingHeap, OutOfMemoryError, WORD_BYTES } from "../heap/heap.js";
import { Table } from "../heap/table.js";
import { Accounts } from "./accounts.js";
import { admitToAtomics } from "./atomics.js";
import { type FindingKind, HOW_TO_LEAVE_A_SCOPE, type Leaks, MemoryError, type Site } from "./finding.js";
import { type Block, Shadow } from "./shadow.js";

/** A freed block's addresses are not used again until this many more blocks have been freed. */
const QUARANTINE_BLOCKS = 1 << 17;

/**
 * A sanitizer. `words` is a proxy that checks every load and store against shadow memory, so it needs nothing from
 * the strategy. Nothing is timed on it.
 */
export class CheckedHeap implements CountingHeap {
  words: Int32Array;
  readonly accounts: Accounts;
  /** Where the program is now. Findings quote it. */
  locate: () => Site = () => "the start";
  /** Fails allocations once this many more have succeeded. */
  failAfter = Number.POSITIVE_INFINITY;
  /** Where that last happened. Findings say so, since the mistake is then in how the failure was handled. */
  injected?: Site;
  /** Replaces `words` at every allocation, as growth would. */
  growsAlways = false;
  /** The loads and stores so far. */
  accesses = 0;
  /** The first misuse. It is kept here because a strategy, or the clean-up after a scope, may swallow the throw. */
  finding?: MemoryError;

  private readonly shadow = new Shadow();
  private readonly live = new Set<Block>();
  private readonly bumped: Block[] = [];
  private quarantine: Block[] = [];
  private readonly reusable = new Map<number, number[]>();

  /** Words that were bumped and given back. A real heap has them at hand, so to bump them again cannot fail. */
  private rewoundWords = 0;

  constructor(countsNodes?: boolean) {
    this.accounts = new Accounts(countsNodes);
    this.words = this.view();
  }

  allocate(size: number): number {
    this.mayFail();
    return this.place(size).address;
  }

  free(address: number, size: number): void {
    const block = this.shadow.blockAt(address);
    if (block?.address !== address) this.report("invalid-free", block, "no block starts at that address");
    if (block.size !== size && block.freed === undefined)
      this.report("invalid-free", block, `it was allocated as ${block.size} words, but freed as ${size}`);
    this.retire(block);
  }

  bump(size: number): number {
    if (size > this.rewoundWords) this.mayFail();
    this.rewoundWords = Math.max(0, this.rewoundWords - size);
    const block = this.place(size);
    this.bumped.push(block);
    return block.address;
  }

  mark(): number {
    return this.bumped.length;
  }

  rewind(mark: number): void {
    if (!(mark >= 0 && mark <= this.bumped.length)) this.report("invalid-free");
    for (const block of this.bumped.splice(mark)) {
      this.retire(block);
      this.rewoundWords += block.size;
    }
  }

  move(from: number, to: number, count: number): void {
    for (let i = 0; i < count; i++) {
      this.demandLive(from + i);
      this.demandLive(to + i);
    }
    this.shadow.move(from, to, count);
  }

  nextBlock(address: number, size: number): number {
    const block = this.shadow.blockAt(address);
    if (address !== 0 && (block?.address !== address || block.size !== size)) this.report("out-of-bounds", block);
    return this.shadow.liveAfter(block)?.address ?? 0;
  }

  table(): Table {
    return new Table((bytes) => this.accounts.tableGrew(bytes));
  }

  charge(bytes: number): void {
    this.accounts.charged(bytes);
  }

  count(nodes: number, bytes?: number): void {
    this.accounts.counted(nodes, bytes);
    if (this.accounts.liveNodes < 0) this.report("double-free", undefined, "more nodes have died than were made");
  }

  /** What is live now, taken as leaked. It also asserts the equations in `Accounts`. */
  leaks(): Leaks {
    const blocks = [...this.live];
    const bytes = blocks.reduce((sum, block) => sum + block.size * WORD_BYTES, 0);
    const { countsNodes, liveNodes, liveBytes, blockBytes, heldBytes, peakBytes } = this.accounts;
    const addsUp = countsNodes ? liveNodes > 0 || liveBytes === 0 : liveNodes === blocks.length;
    if (!addsUp || blockBytes !== bytes || peakBytes < heldBytes)
      this.report("broken-accounts", undefined, `${liveNodes} live nodes are said to take ${liveBytes} bytes`);
    if (countsNodes) return { nodes: liveNodes, bytes: liveBytes, direct: liveNodes, indirect: 0 };
    const indirect = this.shadow.countIndirect(blocks);
    return { nodes: liveNodes, bytes, direct: liveNodes - indirect, indirect, created: blocks[0]?.created };
  }

  /** Call the result later, to learn which of the blocks that are live now have been freed by then. */
  watchLive(): () => Block[] {
    const blocks = [...this.live];
    return () => blocks.filter(({ freed }) => freed);
  }

  private mayFail(): void {
    if (this.failAfter-- > 0) return;
    this.injected = this.locate();
    throw new OutOfMemoryError("an injected failure: ownbench made this allocation fail on purpose");
  }

  private place(size: number): Block {
    if (!Number.isInteger(size) || size < 1) this.report("out-of-bounds");
    if (this.growsAlways) this.words = this.view();
    const block = this.shadow.open(size, this.locate(), this.reusable.get(size)?.pop());
    this.live.add(block);
    this.accounts.allocated(size * WORD_BYTES);
    return block;
  }

  private retire(block: Block): void {
    if (!this.live.delete(block)) this.report("double-free", block);
    this.shadow.close(block, this.locate());
    this.accounts.freed(1, block.size * WORD_BYTES);
    if (this.quarantine.push(block) < 2 * QUARANTINE_BLOCKS) return;
    for (const { size, address } of this.quarantine.splice(0, QUARANTINE_BLOCKS)) {
      if (!this.reusable.get(size)?.push(address)) this.reusable.set(size, [address]);
    }
  }

  private view(): Int32Array {
    const { shadow } = this;
    const addressIn = (key: string | symbol): number => {
      if (view !== this.words) this.report("stale-view");
      const address = Number(key.toString());
      if (Number.isNaN(address) && key !== "NaN") {
        throw new TypeError(`heap.words.${String(key)} cannot be checked: index the words, or use heap.move`);
      }
      this.demandLive(address);
      return address;
    };
    const view: Int32Array = new Proxy({} as Int32Array, {
      get: (_, key) => {
        const address = addressIn(key);
        if (!shadow.isDefined(address)) this.report("uninitialised-read", shadow.blockAt(address));
        return shadow.load(address);
      },
      set: (_, key, value) => {
        shadow.store(addressIn(key), value);
        return true;
      },
    });
    return admitToAtomics(view);
  }

  private demandLive(address: number): void {
    this.accesses++;
    if (this.shadow.isLive(address)) return;
    const block = this.shadow.blockAt(address);
    const inside = block && address >= block.address && address < block.address + block.size;
    this.report(inside ? "use-after-free" : "out-of-bounds", block);
  }

  private report(kind: FindingKind, block?: Block, ...remarks: string[]): never {
    if (block?.freed?.isEndOfScope) remarks.push(HOW_TO_LEAVE_A_SCOPE);
    if (this.injected) remarks.push(`after an injected allocation failure at ${this.injected}`);
    this.finding ??= new MemoryError(
      kind,
      { created: block?.created, freed: block?.freed, misused: this.locate() },
      remarks,
    );
    throw this.finding;
  }
}
