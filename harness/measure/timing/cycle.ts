/** A cycle that would take more slices is not waited for. Its one full collection is then a small share of the time. */
const MOST_SLICES = 80;
/** V8 lets the old generation grow by this much between two of them, or by the young one's size if that is more. */
const LEAST_GROWTH_BYTES = 2 ** 23;
/** A heap whose first cycle takes more slices fills so slowly that its growth hardly changes the time. */
const SHORT_SLICES = 20;

export interface OldGeneration {
  readonly usedBytes: number;
  /** What it has from the system. */
  readonly heldBytes: number;
}

/**
 * Follows V8's old generation from one full collection to the next, slice by slice. Those come at the same points in every
 * process, so a sample of a fixed length would have too few of them, or too many, in all repetitions alike.
 */
export class Cycle {
  // These are fields, since V8 would compile a getter, and that would pass for work on the cell.
  /** Whether a full collection is on its way. */
  isOpen = false;
  /**
   * Whether the heap fills quickly, and the last one left it larger than the one before. Its cycles are then cheaper than
   * they will be, by up to a quarter.
   */
  isGrowing = false;
  /** Whether one was on its way, and took too long to be waited for. */
  wasCut = false;
  private readonly leastBytes: number;
  private elapsedMs = 0;
  private fillsQuickly?: boolean;
  private current: { readonly start: OldGeneration; slices: number; ms: number };

  /** @param limitMs No cycle is waited for longer, and nor is the end of the growth. */
  constructor(
    old: OldGeneration,
    youngBytes: number,
    private readonly limitMs: number,
  ) {
    this.current = { start: old, slices: 0, ms: 0 };
    this.leastBytes = Math.max(LEAST_GROWTH_BYTES, youngBytes);
  }

  /** @param wasCollected Whether a full collection ended in the slice. */
  add(old: OldGeneration, wasCollected: boolean, sliceMs: number): void {
    this.elapsedMs += sliceMs;
    this.current.slices++;
    this.current.ms += sliceMs;
    if (wasCollected) {
      this.fillsQuickly ??= this.current.slices < SHORT_SLICES;
      this.isGrowing = this.fillsQuickly && old.heldBytes > this.current.start.heldBytes;
      this.current = { start: old, slices: 0, ms: 0 };
    }
    const { start, slices, ms } = this.current;
    const isFilling = (old.usedBytes - start.usedBytes) * MOST_SLICES > this.leastBytes * slices;
    this.isOpen = isFilling && slices < MOST_SLICES && ms < this.limitMs;
    this.wasCut ||= isFilling && !this.isOpen;
    this.isGrowing &&= this.elapsedMs < this.limitMs && slices < MOST_SLICES;
  }
}
