/** A cycle that would take more slices is not waited for. Its one full collection is then a small share of the time. */
const MOST_SLICES = 80;
/** V8 lets the old generation grow by this much between two of them, or by the young one's size if that is more. */
const LEAST_GROWTH_BYTES = 2 ** 23;

/**
 * Follows V8's old generation from one full collection to the next, slice by slice. Those come at the same points in every
 * process, so a sample of a fixed length would have too few of them, or too many, in all repetitions alike.
 */
export class Cycle {
  /** Whether a full collection is on its way. A field, since V8 would compile a getter, as if for the cell. */
  isOpen = false;
  private readonly leastBytes: number;
  private startBytes: number;
  private slices = 0;
  private elapsedMs = 0;

  /**
   * @param oldBytes What the old generation holds now.
   * @param limitMs No cycle is waited for longer.
   */
  constructor(
    private oldBytes: number,
    youngBytes: number,
    private readonly limitMs: number,
  ) {
    this.startBytes = oldBytes;
    this.leastBytes = Math.max(LEAST_GROWTH_BYTES, youngBytes);
  }

  add(oldBytes: number, ms: number): void {
    this.slices++;
    this.elapsedMs += ms;
    // Nothing but a full collection makes it smaller.
    if (oldBytes < this.oldBytes) {
      this.startBytes = oldBytes;
      this.slices = this.elapsedMs = 0;
    }
    this.oldBytes = oldBytes;
    const isFilling = (oldBytes - this.startBytes) * MOST_SLICES > this.leastBytes * this.slices;
    this.isOpen = isFilling && this.slices < MOST_SLICES && this.elapsedMs < this.limitMs;
  }
}
