/** A cycle that would take more slices is not waited for. Its one full collection is then a small share of the time. */
const MOST_SLICES = 80;
/** V8 lets the old generation grow by this much between two of them, or by the young one's size if that is more. */
const LEAST_GROWTH_BYTES = 2 ** 23;
/** The heap grows over its first cycles, which are a tenth cheaper than the later ones. Short ones can be sat through. */
const EARLY = { cycles: 4, slices: 20 };

/**
 * Follows V8's old generation from one full collection to the next, slice by slice. Those come at the same points in every
 * process, so a sample of a fixed length would have too few of them, or too many, in all repetitions alike.
 */
export class Cycle {
  // These two are fields, since V8 would compile a getter, and that would pass for work on the cell.
  /** Whether a full collection is on its way. */
  isOpen = false;
  /** Whether more of them should pass before the timing. */
  isEarly = false;
  private readonly leastBytes: number;
  private readonly all = { cycles: 0, slices: 0, ms: 0 };
  private current: { readonly startBytes: number; slices: number; ms: number };

  /**
   * @param oldBytes What the old generation holds now.
   * @param limitMs No cycle is waited for longer.
   */
  constructor(
    oldBytes: number,
    youngBytes: number,
    private readonly limitMs: number,
  ) {
    this.current = { startBytes: oldBytes, slices: 0, ms: 0 };
    this.leastBytes = Math.max(LEAST_GROWTH_BYTES, youngBytes);
  }

  /** @param wasCollected Whether a full collection ended in the slice. */
  add(oldBytes: number, wasCollected: boolean, sliceMs: number): void {
    const { all, limitMs } = this;
    for (const stretch of [all, this.current]) {
      stretch.slices++;
      stretch.ms += sliceMs;
    }
    if (wasCollected) {
      all.cycles++;
      this.current = { startBytes: oldBytes, slices: 0, ms: 0 };
    }
    const { startBytes, slices, ms } = this.current;
    const isFilling = (oldBytes - startBytes) * MOST_SLICES > this.leastBytes * slices;
    this.isOpen = isFilling && slices < MOST_SLICES && ms < limitMs;
    this.isEarly = all.cycles > 0 && all.cycles < EARLY.cycles && all.slices < EARLY.slices && all.ms < limitMs;
  }
}
