import { OutOfMemoryError } from "../heap/heap.js";

/** What a sum of fractions may be off by. */
const ROUNDING = 1e-3;
const whole = (bytes: number): number => Math.max(0, Math.ceil(bytes - ROUNDING));

/**
 * The vocabulary of every memory figure.
 *
 * - **live**: nodes that were made and not yet freed. Each block is one, with its header and padding, unless the
 *   strategy counts its nodes itself.
 * - **held**: blocks, the capacity of side tables and work stacks, and what is charged for memory outside the heap.
 * - **reserve**: blocks and charges beyond the live nodes, such as a pool's free list or a collector's empty space.
 * - **peak**: the most that was ever held.
 * - **leaked**: what is still live once the program has ended and the strategy has settled, and reserve that is
 *   never used again.
 * - **reachable**: the slots of the nodes that the program can still reach, without any header.
 *
 *     liveNodes = allocations - frees        (a rewind counts as a free of each block)
 *     heldBytes = blockBytes + tableBytes + chargedBytes
 *     peakBytes >= heldBytes
 */
export class Accounts {
  allocations = 0;
  frees = 0;
  blockBytes = 0;
  tableBytes = 0;
  peakBytes = 0;
  /** The most nodes that were ever live. */
  peakNodes = 0;
  /** All that was ever charged, whether or not it was given back. */
  everChargedBytes = 0;
  // These may be fractions, such as one bit for each node.
  private charges = 0;
  private nodeBytes = 0;

  constructor(readonly countsNodes = false) {}

  get liveNodes(): number {
    return this.allocations - this.frees;
  }

  get liveBytes(): number {
    return Math.round(this.nodeBytes) + 0;
  }

  get chargedBytes(): number {
    return whole(this.charges);
  }

  get heldBytes(): number {
    return this.blockBytes + this.tableBytes + this.chargedBytes;
  }

  get reserveBytes(): number {
    return Math.max(0, this.blockBytes + this.chargedBytes - this.liveBytes);
  }

  allocated(bytes: number): void {
    this.blockBytes += bytes;
    this.notePeak();
    if (!this.countsNodes) this.enter(1, bytes);
  }

  freed(blocks: number, bytes: number): void {
    this.blockBytes -= bytes;
    if (!this.countsNodes) this.enter(-blocks, -bytes);
  }

  counted(nodes: number, bytes = 0): void {
    if (!this.countsNodes) throw new TypeError("heap.count needs the capability countsNodes");
    if (!Number.isInteger(nodes) || !Number.isFinite(bytes))
      throw new RangeError(`heap.count takes a whole number of nodes and their bytes, not ${nodes} and ${bytes}`);
    this.enter(nodes, bytes);
  }

  charged(bytes: number): void {
    if (!Number.isFinite(bytes)) throw new RangeError(`heap.charge takes a number of bytes, not ${bytes}`);
    if (this.charges + bytes < -ROUNDING) throw new RangeError("heap.charge has given back more than was charged");
    this.charges += bytes;
    this.everChargedBytes += Math.max(0, bytes);
    this.notePeak();
  }

  tableGrew(bytes: number): void {
    this.tableBytes += bytes;
    this.notePeak();
  }

  /** The heap has been emptied. */
  cleared(): void {
    this.blockBytes = 0;
    this.enter(-this.liveNodes, -this.nodeBytes);
  }

  /**
   * How much of the reserve each run of a program loses for good. A true reserve serves the next run, or stops growing once
   * it is full, and a leak grows again. It must do so over every stretch, each of which doubles the runs so far, since
   * capacity grows in steps. There are two stretches, and more until they have made `mostNodes`.
   * @param repeat Runs the program again. It has run once, and made `nodes`.
   */
  async lostAtEachRun(repeat: () => unknown, nodes: number, mostNodes = 2 ** 19): Promise<number> {
    let lost = 0;
    for (let runs = 2; this.reserveBytes > 0 && (runs <= 4 || runs * Math.max(1, nodes) <= mostNodes); runs *= 2) {
      const before = this.reserveBytes;
      try {
        for (let run = 0; run < runs; run++) await repeat();
      } catch (error) {
        if (lost > 0 && error instanceof OutOfMemoryError) break;
        throw error;
      }
      lost = whole((this.reserveBytes - before) / runs);
      if (lost === 0) break;
    }
    return lost;
  }

  private enter(nodes: number, bytes: number): void {
    if (nodes > 0) this.allocations += nodes;
    else this.frees -= nodes;
    this.nodeBytes += bytes;
    this.peakNodes = Math.max(this.peakNodes, this.liveNodes);
  }

  private notePeak(): void {
    this.peakBytes = Math.max(this.peakBytes, this.heldBytes);
  }
}
