/** Quantiles come from this many operations at most, in evenly spread runs. */
const SAMPLED = 20_000;
const RUN = 500;
/** The share of a round's operations, from the longest down, that are worth timing again. */
const SUSPECT = 0.005;

/** The durations of one round's operations, by position. One that was not timed has 0. */
export class Durations {
  total = 0;
  private items: Float32Array;

  constructor(expected = 1024) {
    this.items = new Float32Array(expected);
  }

  add(ms: number): void {
    if (this.total === this.items.length) {
      const items = new Float32Array(2 * this.total + 1);
      items.set(this.items);
      this.items = items;
    }
    this.items[this.total++] = ms;
  }

  quantiles(...shares: number[]): number[] {
    const sorted = Float32Array.from(this.sample(), (position) => this.items[position]).sort();
    return shares.map((share) => sorted[Math.ceil(share * sorted.length) - 1] ?? 0);
  }

  /** Marks what later rounds must time: the sample, and whatever may yet prove the longest. */
  worthTiming(): Uint8Array {
    const [least] = this.quantiles(1 - SUSPECT);
    const marks = new Uint8Array(this.total);
    for (let position = 0; position < marks.length; position++) if (this.items[position] >= least) marks[position] = 1;
    for (const position of this.sample()) marks[position] = 1;
    return marks;
  }

  /** The longest operation, when each counts with the shortest time that it took in any of these rounds. */
  static longestIn(rounds: readonly Durations[]): number {
    const last = rounds[rounds.length - 1];
    let longest = 0;
    for (let position = 0; position < last.total; position++) {
      if (last.items[position] <= longest) continue;
      longest = Math.max(longest, Math.min(...rounds.map(({ items }) => items[position] ?? 0)));
    }
    return longest;
  }

  /** In runs, because a clock that is read only now and then is slower to read. */
  private sample(): Int32Array {
    const { total } = this;
    const start = (index: number): number => Math.floor(index / RUN) * Math.floor((total * RUN) / SAMPLED);
    const positions = new Int32Array(Math.min(SAMPLED, total));
    return positions.map((_, index) => (total <= SAMPLED ? index : start(index) + (index % RUN)));
  }
}
