import type { Sample } from "../../../reports/results/schema.js";
import { median, midmean, sum } from "../../../reports/statistics/averages.js";
import { iterationMs } from "../../../reports/statistics/ratios.js";
import { asFailure, type WorkerFailure } from "../../system/processes/failure.js";
import type { Slice } from "./runner.js";

/** How long a repetition is timed, at least. A runner that would take longer than `mostMs` has fewer slices than there are rounds. */
export interface Quota {
  readonly rounds: number;
  readonly mostMs: number;
}

/** A runner's slices by round, with gaps where it sat out. */
export type Turns = (Slice | undefined)[];

/**
 * Lets the runners take turns, in an order that reverses every round, so that drift falls on all alike. One that is
 * ahead of its time sits rounds out, and so is spread over the same stretch. They go on past the quota while some runner
 * is within a cycle of its collector, and each such runner stops at the end of its own.
 * @param first Who starts. Repetitions differ in that, so that nobody always follows the same neighbour into the cache.
 */
export async function takeTurns(
  runners: readonly (() => Promise<Slice>)[],
  { rounds, mostMs }: Quota,
  first = 0,
): Promise<(Turns | WorkerFailure)[]> {
  const outcomes: (Turns | WorkerFailure)[] = runners.map(() => []);
  const order = runners.map((_, index) => (index + first) % runners.length);
  const slicesOf = (index: number): Slice[] => {
    const turns = outcomes[index];
    return turns instanceof Error ? [] : turns.flatMap((slice) => slice ?? []);
  };
  const isMidCycle = (index: number): boolean => slicesOf(index).at(-1)?.isMidCycle ?? false;
  for (let round = 0; round < rounds || order.some(isMidCycle); round++) {
    const isDue = (index: number): boolean => {
      if (outcomes[index] instanceof Error) return false;
      const slices = slicesOf(index);
      if (round >= rounds && slices.some((slice) => slice.isMidCycle)) return isMidCycle(index);
      return sum(slices.map(({ totalMs }) => totalMs)) < (mostMs * (round + 1)) / rounds;
    };
    for (const index of order.filter(isDue)) {
      try {
        (outcomes[index] as Turns)[round] = await runners[index]();
      } catch (error) {
        outcomes[index] = asFailure(error);
      }
    }
    order.reverse();
  }
  return outcomes;
}

const POLISH_PASSES = 3;

export type Summary = Required<
  Pick<Sample, "iterations" | "totalMs" | "phasesMs" | "wholeMs" | "steadyMs" | "lostMs">
> &
  Pick<Sample, "overlap">;

/**
 * Adds up each runner's slices. Tukey's median polish first takes out the machine's speed in each round, which leaves a
 * pause that only one runner had. Together with the interquartile mean it takes a third off a ratio's standard
 * deviation. Either one alone does little.
 */
export function summarise(all: readonly Turns[]): Summary[] {
  // Runners that are timed over whole cycles may all have their full collections in the same rounds.
  const witnesses = all.filter((turns) => !turns.some((slice) => slice?.isMidCycle));
  const times = witnesses.map((turns) => turns.map((slice) => slice && iterationMs(slice)));
  const rounds = Math.max(...all.map(({ length }) => length));
  let slowdowns = new Array<number>(rounds).fill(1);
  // Runners that had different rounds met different slowdowns, so what is usual for each depends on the slowdowns in turn.
  for (let pass = 0; pass < POLISH_PASSES; pass++) {
    const usual = times.map((own) => median(own.flatMap((ms, round) => (ms ? ms / slowdowns[round] : []))));
    slowdowns = slowdowns.map((_, round) => {
      const each = times.flatMap((own, index) => (own[round] ? own[round] / usual[index] : []));
      // Of two, either may have paused. The quicker one has not.
      return each.length > 2 ? median(each) : each.length === 2 ? Math.min(...each) : 1;
    });
  }
  return all.map((turns) => {
    const slices = turns.flatMap((slice, round) => (slice ? [{ ...slice, slowdown: slowdowns[round] }] : []));
    const iterations = sum(slices.map((slice) => slice.iterations));
    const polished = slices.map((slice) => iterationMs(slice) / slice.slowdown);
    const totalMs = sum(slices.map((slice) => slice.totalMs));
    const overlap = sum(slices.map((slice) => (slice.overlap ?? Number.NaN) * slice.totalMs)) / totalMs;
    return {
      iterations,
      totalMs,
      overlap: Number.isNaN(overlap) ? undefined : overlap,
      phasesMs: slices[0].phasesMs.map((_, phase) => sum(slices.map(({ phasesMs }) => phasesMs[phase]))),
      lostMs: sum(slices.map(({ lostMs = 0 }) => lostMs)),
      wholeMs: sum(slices.map(({ totalMs, slowdown }) => totalMs / slowdown)) / iterations,
      steadyMs: midmean(polished),
    };
  });
}
