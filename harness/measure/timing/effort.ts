import { FEWEST_SETS } from "../../../reports/statistics/interval.js";
import type { Quota } from "./turns.js";

/** How hard a comparison tries. */
export interface Effort {
  readonly fewestRepetitions: number;
  readonly mostRepetitions: number;
  readonly warmUpLimitMs: number;
  /** For cells whose iterations all do the same work. */
  readonly even: Quota;
  /** Where one may pause only now and then: long enough to meet a pause that comes every 25th iteration. */
  readonly uneven: Quota;
  /** A set on a noisy machine goes on for up to this many. */
  readonly mostRounds: number;
  /** The quiet in a warm-up that such a pause needs in order to have been compiled. */
  readonly unevenQuiet: number;
  /** How often a comparison may start over with a longer warm-up. */
  readonly patience: number;
}

export const FULL_EFFORT: Effort = {
  fewestRepetitions: FEWEST_SETS,
  mostRepetitions: 40,
  warmUpLimitMs: 3000,
  even: { rounds: 10, mostMs: 350 },
  uneven: { rounds: 36, mostMs: 3000 },
  mostRounds: 44,
  unevenQuiet: 30,
  patience: 2,
};

/** Too few sets for a verdict. */
export const QUICK_EFFORT: Effort = {
  fewestRepetitions: 1,
  mostRepetitions: 1,
  warmUpLimitMs: 400,
  even: { rounds: 6, mostMs: 40 },
  uneven: { rounds: 12, mostMs: 100 },
  mostRounds: 0,
  unevenQuiet: 0,
  patience: 0,
};

const GROWTH = 0.17;
const LENGTHS = 7;

/** Sets of different lengths keep a periodic pause from falling just inside, or just outside, every one of them. */
export function lengthened({ rounds, mostMs }: Quota, set: number): Quota {
  const factor = 1 + GROWTH * (set % LENGTHS);
  return { rounds: Math.round(rounds * factor), mostMs: mostMs * factor };
}
