/** Marsaglia's xorshift32, as in the C++ lane. */
export class Random {
  private state: number;

  /** @param seed Any 32-bit number but 0, which xorshift never leaves. */
  constructor(seed: number) {
    this.state = seed | 0;
  }

  /** A number from 0 below 2^30. */
  next(): number {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return state >>> 2;
  }

  below(bound: number): number {
    return this.next() % bound;
  }
}
