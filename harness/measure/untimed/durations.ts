const STEPS_PER_DOUBLING = 16;
const SHORTEST_MS = 1e-6;
/** A few readings of the clock. Operations below it are not remembered one by one. */
const NOTABLE_MS = 2e-4;

/** The durations of one round's operations: all of them in steps of about 4%, and the notable ones exactly. */
export class Durations {
  private readonly counts = new Float64Array(40 * STEPS_PER_DOUBLING);
  /** By position in the round. */
  private readonly notable = new Map<number, number>();
  total = 0;

  add(ms: number): void {
    const step = Math.round(Math.log2(Math.max(1, ms / SHORTEST_MS)) * STEPS_PER_DOUBLING);
    this.counts[Math.min(step, this.counts.length - 1)]++;
    if (ms > NOTABLE_MS) this.notable.set(this.total, ms);
    this.total++;
  }

  quantile(share: number): number {
    let seen = 0;
    const step = this.counts.findIndex((count) => {
      seen += count;
      return seen >= share * this.total;
    });
    return SHORTEST_MS * 2 ** (step / STEPS_PER_DOUBLING);
  }

  /** The longest operation, when each counts with the shortest time that it took in any of these rounds. */
  static longestIn([first, ...others]: readonly Durations[]): number {
    let longest = NOTABLE_MS;
    for (const [position, ms] of first.notable) {
      if (ms > longest)
        longest = Math.max(longest, Math.min(ms, ...others.map(({ notable }) => notable.get(position) ?? 0)));
    }
    return longest;
  }
}
