import { median } from "../../../reports/statistics/averages.js";
import { iterationMs } from "../../../reports/statistics/timing.js";
import type { WorkerFailure } from "../../workers/failure.js";
import type { Turns } from "./turns.js";

/** A cell this close to its baseline needs a narrow interval to get a verdict. */
const NEAR = 0.13;
/**
 * The error at which a set has had enough rounds. For a near-tie that is about what two processes differ by in any case.
 * Any other cell needs only an interval that is fit to quote.
 */
const PRECISE = { near: 0.012, far: 0.03 };
/** The standard error of a median is this many median distances over the root of the count, for normal noise. */
const MEDIAN_ERROR = 1.86;

function isOpen(own: Turns | WorkerFailure, baseline: Turns | WorkerFailure): boolean {
  if (own instanceof Error || baseline instanceof Error) return false;
  const logs = own.flatMap((slice, round) => {
    const partner = baseline[round];
    return slice && partner ? Math.log(iterationMs(slice) / iterationMs(partner)) : [];
  });
  const middle = median(logs);
  const error = (MEDIAN_ERROR * median(logs.map((log) => Math.abs(log - middle)))) / Math.sqrt(logs.length);
  return error > (Math.abs(middle) < NEAR ? PRECISE.near : PRECISE.far);
}

/**
 * On a noisy machine, more rounds settle a ratio far more cheaply than more processes. A lane's cells go on
 * together, since they borrow each other's scatter.
 * @param lanes The runners of each lane that may go on, with its baseline first.
 * @param turns With the yardstick's last.
 */
export function overtimeFor(
  lanes: readonly (readonly number[])[],
  turns: readonly (Turns | WorkerFailure)[],
): number[] {
  const open = lanes.filter(([baseline, ...others]) => others.some((index) => isOpen(turns[index], turns[baseline])));
  return open.length > 0 ? [...open.flat(), turns.length - 1] : [];
}
