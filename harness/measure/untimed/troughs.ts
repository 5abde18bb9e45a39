/** The moment at which the least memory was held within some stretch of a run. */
export interface Trough {
  /** In ownership operations. */
  readonly at: number;
  readonly heldBytes: number;
}

const WINDOWS = 8;
const MOST_BUCKETS = 32 * WINDOWS;

const lower = (a: Trough, b: Trough): Trough => (b.heldBytes < a.heldBytes ? b : a);

/** Finds the trough of each eighth of a run whose length is not known beforehand. Troughs leave scratch data out. */
export class Troughs {
  private buckets: Trough[] = [];
  private width = 1;
  private filled = 0;
  private at = 0;
  private heldBytes = Number.POSITIVE_INFINITY;

  add(at: number, heldBytes: number): void {
    if (heldBytes < this.heldBytes) {
      this.at = at;
      this.heldBytes = heldBytes;
    }
    if (++this.filled === this.width) this.closeBucket();
  }

  /** None for a run of fewer operations than windows. */
  windows(): Trough[] {
    const { buckets } = this;
    const edge = (window: number): number => Math.floor((window * buckets.length) / WINDOWS);
    if (buckets.length < WINDOWS) return [];
    return Array.from({ length: WINDOWS }, (_, window) => buckets.slice(edge(window), edge(window + 1)).reduce(lower));
  }

  private closeBucket(): void {
    const { buckets } = this;
    buckets.push({ at: this.at, heldBytes: this.heldBytes });
    this.filled = 0;
    this.heldBytes = Number.POSITIVE_INFINITY;
    if (buckets.length < MOST_BUCKETS) return;
    this.buckets = Array.from({ length: MOST_BUCKETS / 2 }, (_, pair) =>
      lower(buckets[2 * pair], buckets[2 * pair + 1]),
    );
    this.width *= 2;
  }
}
