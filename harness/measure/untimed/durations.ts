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
    const sorted = new Float32Array(Math.min(SAMPLED, this.total));
    for (const [run, [start, end]] of this.sample().entries()) sorted.set(this.items.subarray(start, end), run * RUN);
    sorted.sort();
    return shares.map((share) => sorted[Math.ceil(share * sorted.length) - 1] ?? 0);
  }

  /** Marks what later rounds must time: the sample, and whatever may yet prove the longest. */
  worthTiming(): Uint8Array {
    const [least] = this.quantiles(1 - SUSPECT);
    const marks = new Uint8Array(this.total);
    for (let position = 0; position < marks.length; position++) if (this.items[position] >= least) marks[position] = 1;
    for (const [start, end] of this.sample()) marks.fill(1, start, end);
    return marks;
  }

  /**
   * The time that each of these shares of all operations stays within, when each operation counts with the shortest time that
   * it took in any of these rounds. A share of 1 gives the longest.
   * @param leastMs What is no longer than this is taken for it.
   */
  static tailOf(rounds: readonly Durations[], shares: readonly number[], leastMs = 0): number[] {
    const last = rounds[rounds.length - 1];
    const long: number[] = [];
    for (let position = 0; position < last.total; position++)
      if (last.items[position] > leastMs) long.push(Math.min(...rounds.map(({ items }) => items[position] ?? 0)));
    const sorted = Float32Array.from(long).sort().reverse();
    return shares.map((share) => Math.max(leastMs, sorted[last.total - Math.ceil(share * last.total)] ?? 0));
  }

  /** In runs, because a clock that is read only now and then is slower to read. */
  private sample(): [start: number, end: number][] {
    const { total } = this;
    if (total <= SAMPLED) return [[0, total]];
    const stride = Math.floor((total * RUN) / SAMPLED);
    return Array.from({ length: SAMPLED / RUN }, (_, run) => [run * stride, run * stride + RUN]);
  }
}
