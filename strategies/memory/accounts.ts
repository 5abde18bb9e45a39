/** What a sum of fractions may be off by. */
const ROUNDING = 1e-3;

/**
 * The vocabulary of every memory figure.
 *
 * - **live**: blocks that were allocated and not yet freed, headers and size-class rounding included.
 * - **held**: live bytes plus the capacity of side tables and work stacks.
 * - **peak**: the most that was ever held.
 * - **leaked**: what is still live once the program has ended and the strategy has settled.
 * - **reachable**: the slots of the nodes that the program can still reach, without any header.
 *
 *     liveNodes = allocations - frees        (a rewind counts as a free of each block)
 *     heldBytes = liveBytes + tableBytes
 *     peakBytes >= heldBytes
 */
export class Accounts {
  allocations = 0;
  frees = 0;
  liveBytes = 0;
  tableBytes = 0;
  peakBytes = 0;
  /** The most nodes that were ever live. */
  peakNodes = 0;
  /** A charge may be a fraction, such as one bit for each node. `tableBytes` is their sum, rounded up. */
  private charges = 0;

  get liveNodes(): number {
    return this.allocations - this.frees;
  }

  get heldBytes(): number {
    return this.liveBytes + this.tableBytes;
  }

  allocated(bytes: number): void {
    this.allocations++;
    this.liveBytes += bytes;
    this.peakBytes = Math.max(this.peakBytes, this.heldBytes);
    this.peakNodes = Math.max(this.peakNodes, this.liveNodes);
  }

  freed(blocks: number, bytes: number): void {
    this.frees += blocks;
    this.liveBytes -= bytes;
  }

  charged(bytes: number): void {
    if (!Number.isFinite(bytes)) throw new RangeError(`heap.charge takes a number of bytes, not ${bytes}`);
    if (this.charges + bytes < -ROUNDING) throw new RangeError("heap.charge has given back more than was charged");
    this.charges += bytes;
    this.tableBytes = Math.max(0, Math.ceil(this.charges - ROUNDING));
    this.peakBytes = Math.max(this.peakBytes, this.heldBytes);
  }
}
