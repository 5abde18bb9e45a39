import { InputError } from "../inputs/input.js";
import { Column } from "./column.js";
import { FREE, TRACE_LIMITS, type Trace, type TraceFigures } from "./trace.js";

interface Size {
  readonly bytes: number;
  readonly index: number;
  allocations: number;
  live: number;
  mostLive: number;
}

const NO_SLOT = -1;
const LIFETIMES = [0, 100, 10_000, Number.MAX_SAFE_INTEGER];

const pastLimit = (limit: number, what: string): InputError =>
  new InputError(`it has more than the limit of ${limit.toLocaleString("en-US")} ${what}`);

/** Takes a trace event by event, as its reader finds them. */
export class TraceBuilder {
  events = 0;
  private replayed = 0;
  private isReplayCut = false;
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

  /** Returns the block's slot. */
  allocate(bytes: number): number {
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
    this.record(slot, bytes);
    return slot;
  }

  free(slot: number): void {
    const size = this.sizes[this.sizeAt.get(slot)];
    size.live--;
    this.liveBytes -= size.bytes;
    let bucket = 0;
    for (const age = this.allocations - this.bornAt.get(slot); age > LIFETIMES[bucket]; ) bucket++;
    this.lifetimes[bucket]++;
    this.sizeAt.set(slot, this.firstFreeSlot);
    this.firstFreeSlot = slot;
    this.record(slot, FREE);
  }

  trace(): Trace {
    return { slots: this.eventSlots.toArray(this.replayed), bytes: this.eventBytes.toArray(this.replayed) };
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

  private record(slot: number, bytes: number): void {
    this.events++;
    this.isReplayCut ||= this.replayed === TRACE_LIMITS.events || bytes > TRACE_LIMITS.blockBytes;
    if (this.isReplayCut) return;
    this.eventSlots.set(this.replayed, slot);
    this.eventBytes.set(this.replayed++, bytes);
  }
}
