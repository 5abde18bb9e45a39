import { FREE } from "../../../workloads/data/trace.js";
import { Column } from "./column.js";
import { NEVER, pastLimit, TRACE_LIMITS, type TraceFigures } from "./figures.js";
import type { Gathered } from "./plan.js";
import type { Tally } from "./sites.js";
import { CallStacks } from "./stacks.js";

interface Size {
  readonly bytes: number;
  readonly index: number;
  allocations: number;
  live: number;
  mostLive: number;
}

const NO_SLOT = -1;
/** The least factor by which a library's array grows. */
const GROWTH = 1.5;
const LIFETIMES = [0, 100, 10_000, Number.MAX_SAFE_INTEGER];

/** Takes a trace event by event, as its reader finds them. */
export class TraceBuilder {
  events = 0;
  private replayed = 0;
  /** Those that are too large to replay. */
  hugeBlocks = 0;
  readonly stacks = new CallStacks();
  private blocks = 0;
  private hasCallers: boolean | undefined;
  private allocations = 0;
  private liveBytes = 0;
  private peakBytes = 0;
  private readonly sizeOfBytes = new Map<number, Size>();
  private readonly sizes: Size[] = [];
  private readonly lifetimes = LIFETIMES.map(() => 0);
  private readonly eventSlots = new Column();
  private readonly eventBytes = new Column();
  private slots = 0;
  private firstFreeSlot = NO_SLOT;
  /** By slot. A free slot has the next free one in place of its size. */
  private readonly sizeAt = new Column();
  private readonly bornAt = new Column();
  private readonly stackAt = new Column();
  /** The block's number among those that are replayed, + 1. */
  private readonly blockAt = new Column();
  private readonly blockStacks = new Column();
  private readonly blockDeaths = new Column();
  private readonly tallies: Tally[] = [];
  /** The program and its arguments, if the recorder tells. */
  command?: string;
  /** Whether the format has a realloc as a plain free and allocation. */
  hidesResizes = false;
  private isResizing = false;
  /** For each block: the number + 1 of the one that it was resized into. */
  private readonly blockHeirs = new Column();
  /** The event before this one. */
  private last = { isFree: false, stack: 0, bytes: 0, block: 0 };

  /** Returns the block's slot. In a trace without callers, each size stands for a stack. */
  allocate(bytes: number, caller = 0): number {
    const size = this.sizeOfBytes.get(bytes) ?? this.addSize(bytes);
    size.allocations++;
    size.mostLive = Math.max(size.mostLive, ++size.live);
    this.liveBytes += bytes;
    this.peakBytes = Math.max(this.peakBytes, this.liveBytes);
    let slot = this.firstFreeSlot;
    if (slot !== NO_SLOT) this.firstFreeSlot = this.sizeAt.get(slot);
    else if (this.slots < TRACE_LIMITS.liveBlocks) slot = this.slots++;
    else throw pastLimit(TRACE_LIMITS.liveBlocks, "live blocks");
    this.sizeAt.set(slot, size.index);
    this.bornAt.set(slot, ++this.allocations);
    this.hasCallers ??= this.stacks.count > 0;
    const stack = !this.hasCallers ? size.index : caller <= this.stacks.count ? caller : 0;
    this.stackAt.set(slot, stack);
    this.count(stack, bytes);
    this.events++;
    if (bytes > TRACE_LIMITS.blockBytes) this.hugeBlocks++;
    const isReplayed = bytes <= TRACE_LIMITS.blockBytes && this.record(slot, bytes);
    if (isReplayed) this.blockStacks.set(this.blocks++, stack);
    this.blockAt.set(slot, isReplayed ? this.blocks : 0);
    const { last } = this;
    // Where a realloc is not marked, a larger block straight after a free, from a stack that does this, is taken for one.
    const mayBeResized = last.isFree && bytes > last.bytes && (stack === last.stack || this.tallies[stack].grown > 0);
    if (this.isResizing || (this.hidesResizes && mayBeResized)) {
      this.tallies[stack].grown++;
      if (last.block > 0 && isReplayed) this.blockHeirs.set(last.block - 1, this.blocks);
    }
    [last.isFree, last.stack, last.bytes, this.isResizing] = [false, stack, bytes, false];
    return slot;
  }

  /** The next allocation is the second half of a realloc, and so goes on with the life of the block that was just freed. */
  resize(): void {
    this.isResizing = this.last.isFree;
  }

  free(slot: number): void {
    const size = this.sizes[this.sizeAt.get(slot)];
    size.live--;
    this.liveBytes -= size.bytes;
    const [age, tally] = [this.allocations - this.bornAt.get(slot), this.tallies[this.stackAt.get(slot)]];
    tally.leakedBlocks--;
    tally.leakedBytes -= size.bytes;
    tally.ages += age;
    let bucket = 0;
    while (age > LIFETIMES[bucket]) bucket++;
    this.lifetimes[bucket]++;
    this.sizeAt.set(slot, this.firstFreeSlot);
    this.firstFreeSlot = slot;
    this.events++;
    const block = this.blockAt.get(slot);
    const { last } = this;
    // A std::vector takes its larger block first.
    if (!last.isFree && last.stack === tally.stack && last.bytes >= GROWTH * size.bytes && age > 0) tally.outgrown++;
    [last.isFree, last.stack, last.bytes, last.block] = [true, tally.stack, size.bytes, block];
    if (block > 0 && this.record(slot, FREE)) this.blockDeaths.set(block - 1, this.blocks);
  }

  gathered(): Gathered {
    const trace = { slots: this.eventSlots.toArray(this.replayed), bytes: this.eventBytes.toArray(this.replayed) };
    const [stacks, bytes, deaths] = [
      this.blockStacks.toArray(this.blocks),
      new Int32Array(this.blocks),
      this.blockDeaths.toArray(this.blocks),
    ];
    for (let event = 0, block = 0; event < this.replayed; event++) {
      if (trace.bytes[event] === FREE) continue;
      deaths[block] ||= NEVER;
      bytes[block++] = trace.bytes[event];
    }
    for (let block = this.blocks - 1; block >= 0; block--)
      if (this.blockHeirs.get(block) > 0) deaths[block] = deaths[this.blockHeirs.get(block) - 1];
    const tallies = this.tallies.filter(Boolean);
    return {
      trace,
      blocks: { stacks, bytes, deaths },
      stacks: this.hasCallers ? this.stacks : undefined,
      tallies,
      peakBytes: this.peakBytes,
    };
  }

  figures(): TraceFigures {
    const { events, allocations, peakBytes } = this;
    const sizes = this.sizes.toSorted((a, b) => a.bytes - b.bytes);
    const total = (amount: (size: Size) => number): number => sizes.reduce((sum, size) => sum + amount(size), 0);
    const quantile = (share: number): number => {
      let seen = 0;
      for (const size of sizes) {
        seen += size.allocations;
        if (seen >= share * allocations) return size.bytes;
      }
      return 0;
    };
    return {
      command: this.command,
      events,
      replayedEvents: this.replayed,
      allocations,
      peakBytes,
      totalBytes: total((size) => size.bytes * size.allocations),
      leakedBytes: this.liveBytes,
      leakedBlocks: total((size) => size.live),
      pooledBytes: total((size) => size.bytes * size.mostLive),
      sizes: { distinct: sizes.length, median: quantile(0.5), ninthDecile: quantile(0.9), largest: quantile(1) },
      lifetimes: this.lifetimes.map((blocks, bucket) => ({ upTo: LIFETIMES[bucket], blocks })),
    };
  }

  private addSize(bytes: number): Size {
    if (this.sizes.length === TRACE_LIMITS.sizes) throw pastLimit(TRACE_LIMITS.sizes, "different sizes");
    const size = { bytes, index: this.sizes.length, allocations: 0, live: 0, mostLive: 0 };
    this.sizes.push(size);
    this.sizeOfBytes.set(bytes, size);
    return size;
  }

  private count(stack: number, bytes: number): void {
    // An array with wide gaps would become a slow dictionary.
    while (this.tallies.length < stack) this.tallies.push(undefined as never);
    this.tallies[stack] ??= {
      stack,
      allocations: 0,
      bytes: 0,
      leakedBlocks: 0,
      leakedBytes: 0,
      ages: 0,
      grown: 0,
      outgrown: 0,
      size: bytes,
    };
    const tally = this.tallies[stack];
    tally.allocations++;
    tally.bytes += bytes;
    tally.leakedBlocks++;
    tally.leakedBytes += bytes;
    if (tally.size !== bytes) tally.size = -1;
  }

  /** Says whether the replay has room for it. */
  private record(slot: number, bytes: number): boolean {
    if (this.replayed === TRACE_LIMITS.events) return false;
    this.eventSlots.set(this.replayed, slot);
    this.eventBytes.set(this.replayed++, bytes);
    return true;
  }
}
