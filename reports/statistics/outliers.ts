import { median } from "./averages.js";
import { FEWEST_REPETITIONS } from "./interval.js";

/** The modified z-score of Iglewicz and Hoaglin (1993), at their limit of 3.5, as a number of median deviations. */
const DEVIATIONS = 3.5 / 0.6745;
/** A few values may lie close by chance, so an outlier must also be this factor from the median. */
const LEAST_FACTOR = 1.25;

/** How many times their median each of the outliers is. They are counted and shown, and never left out. */
export function outliersOf(values: readonly number[]): number[] {
  if (values.length < FEWEST_REPETITIONS) return [];
  const middle = median(values.map(Math.log));
  const offsets = values.map((value) => Math.log(value) - middle);
  const limit = Math.max(Math.log(LEAST_FACTOR), DEVIATIONS * median(offsets.map(Math.abs)));
  return offsets.filter((offset) => Math.abs(offset) > limit).map(Math.exp);
}
