import type { Sample } from "../../../reports/results/schema.js";
import { median, midmean, sum } from "../../../reports/statistics/averages.js";
import { iterationMs } from "../../../reports/statistics/timing.js";
import { asFailure, type WorkerFailure } from "../../workers/failure.js";
import type { Slice } from "./runner.js";

/** How long a set is timed. A runner that would take longer than `mostMs` has fewer slices than there are rounds. */
export interface Quota {
  readonly rounds: number;
  readonly mostMs: number;
  /** After those rounds: the runners that are to have another, if any. */
  overtime?(turns: readonly (Turns | WorkerFailure)[]): readonly number[];
}

/** A runner's slices by round, with gaps where it sat out. */
export type Turns = (Slice | undefined)[];

/**
 * Lets the runners take turns, in an order that reverses every round, so that drift falls on all alike. One that is
 * ahead of its time sits rounds out, and so is spread over the same stretch.
 * @param first Who starts. Sets differ in that, so that nobody always follows the same neighbour into the cache.
 */
export async function takeTurns(
  runners: readonly (() => Promise<Slice>)[],
  { rounds, mostMs, overtime }: Quota,
  first = 0,
): Promise<(Turns | WorkerFailure)[]> {
  const outcomes: (Turns | WorkerFailure)[] = runners.map(() => []);
  const order = runners.map((_, index) => (index + first) % runners.length);
  for (let round = 0; ; round++) {
    const playing = round < rounds ? order : (overtime?.(outcomes) ?? []);
    const isDue = (index: number): boolean => {
      const turns = outcomes[index];
      if (turns instanceof Error || !playing.includes(index)) return false;
      return sum(turns.flatMap((slice) => slice?.totalMs ?? [])) < (mostMs * (round + 1)) / rounds;
    };
    const due = order.filter(isDue);
    if (round >= rounds && due.length < 2) return outcomes;
    for (const index of due) {
      try {
        (outcomes[index] as Turns)[round] = await runners[index]();
      } catch (error) {
        outcomes[index] = asFailure(error);
      }
    }
    order.reverse();
  }
}

const LEVELLING_PASSES = 3;

export type Summary = Required<Pick<Sample, "iterations" | "totalMs" | "phasesMs" | "wholeMs" | "steadyMs">>;

/**
 * Adds up each runner's slices. A round's pace is the median of how much slower than usual each runner was in it, and
 * dividing by that takes out the machine's drift, but not a pause that only one of them had.
 */
export function summarise(all: readonly Turns[]): Summary[] {
  const times = all.map((turns) => turns.map((slice) => slice && iterationMs(slice)));
  const rounds = Math.max(...all.map(({ length }) => length));
  let paces = new Array<number>(rounds).fill(1);
  // Runners that had different rounds met different paces, so what is usual for each depends on the paces in turn.
  for (let pass = 0; pass < LEVELLING_PASSES; pass++) {
    const usual = times.map((own) => median(own.flatMap((ms, round) => (ms ? ms / paces[round] : []))));
    paces = paces.map((_, round) => {
      const each = times.flatMap((own, index) => (own[round] ? own[round] / usual[index] : []));
      // Of two, either may have paused. The quicker one has not.
      return each.length > 2 ? median(each) : each.length === 2 ? Math.min(...each) : 1;
    });
  }
  return all.map((turns) => {
    const slices = turns.flatMap((slice, round) => (slice ? [{ ...slice, pace: paces[round] }] : []));
    const iterations = sum(slices.map((slice) => slice.iterations));
    const levelled = slices.map((slice) => iterationMs(slice) / slice.pace);
    return {
      iterations,
      totalMs: sum(slices.map(({ totalMs }) => totalMs)),
      phasesMs: slices[0].phasesMs.map((_, phase) => sum(slices.map(({ phasesMs }) => phasesMs[phase]))),
      wholeMs: sum(slices.map(({ totalMs, pace }) => totalMs / pace)) / iterations,
      steadyMs: midmean(levelled),
    };
  });
}
