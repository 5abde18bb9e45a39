import type { Pauses } from "../../../reports/results/schema.js";
import { median } from "../../../reports/statistics/averages.js";
import { LinearHeap } from "../../../strategies/memory/linear-heap.js";
import { instantiate, usesV8Heap } from "../../../strategies/strategy.js";
import { finalizersDue, idleTurns, type Marks, runProgram } from "../event-loop.js";
import type { LoadedJob } from "../job.js";
import { Durations } from "./durations.js";
import { observe } from "./observe.js";

const FEWEST_ROUNDS = 3;
const MOST_ROUNDS = 8;
const ENOUGH_MS = 120;
/** V8 does not collect in every iteration, so a round of a managed strategy goes on for long enough to meet that. */
const MANAGED_ROUND_MS = 80;

const PERCENTILES = [
  50, 75, 90, 95, 99, 99.5, 99.8, 99.9, 99.95, 99.98, 99.99, 99.995, 99.998, 99.999, 99.9995, 99.9999,
];
/** An even sample of the operations serves up to this percentile. The long ones, which are all timed, serve past the 99th. */
const LAST_SAMPLED = 99.95;

/** The last percentile is 100. One past the 99th that would be the longest operation too is left out. */
export function distributionOf(
  rounds: readonly Durations[],
  operations: number,
  managed: boolean,
): NonNullable<Pauses["percentiles"]> {
  const percentiles = [...PERCENTILES.filter((each) => each <= 99 || operations * (100 - each) > 100), 100];
  const shares = percentiles.map((each) => each / 100);
  const sampled = rounds.map((round) => round.quantiles(...shares.map((share) => Math.min(share, LAST_SAMPLED / 100))));
  const usual = shares.map((_, which) => Math.min(...sampled.map((each) => each[which])));
  const groups = managed ? rounds.map((round) => [round]) : [rounds];
  const tails = groups.map((group) => Durations.tailOf(group, shares, usual[0]));
  const long = shares.map((_, which) => median(tails.map((each) => each[which])));
  return percentiles.map((percentile, which) => {
    const ms = Math.min(long[long.length - 1], Math.max(usual[which], percentile > 99 ? long[which] : 0));
    return { percentile, ms: Number(ms.toPrecision(4)) };
  });
}

/**
 * Times every ownership operation, in several rounds, since the compiler and the operating system can only add time.
 * In linear memory a strategy pauses at the same operations in every round, so each operation counts with its best
 * time, and only those that were long in the first round need the clock again. V8's pauses move about, so there the
 * longest is the median of the rounds' longest. A turn of the event loop in which finalizers ran is a pause too.
 */
export async function measurePauses(
  { job, strategy, workload, params }: LoadedJob,
  heapBytes: number,
): Promise<Pauses> {
  const managed = usesV8Heap(strategy.capabilities);
  const heap = new LinearHeap({
    limitBytes: job.heapLimitBytes,
    initialBytes: heapBytes,
    allocator: strategy.allocator,
  });
  const began = new Float64Array(1);
  let durations = new Durations();
  let worthTiming: Uint8Array = new Uint8Array(0);
  const isTimed = (): boolean => durations.total >= worthTiming.length || worthTiming[durations.total] === 1;
  const c = observe(instantiate(strategy, heap, job.strategy.options), {
    borrows: strategy.capabilities.lazyCopy,
    before() {
      if (isTimed()) began[0] = performance.now();
    },
    after: () => durations.add(isTimed() ? performance.now() - began[0] : 0),
  });
  const iteration = workload.prepare(c, params, strategy.capabilities);

  let [due, settling] = [0, 0];
  const marks: Marks = {
    beforeTurn() {
      due = finalizersDue(c);
      began[0] = performance.now();
    },
    afterTurn() {
      if (finalizersDue(c) < due) durations.add(performance.now() - began[0]);
    },
  };
  const timedSettle = (): void => {
    settling = performance.now();
    c.settle();
  };

  let settleMs = Number.POSITIVE_INFINITY;
  let operations = 0;
  const round = async (leastMs: number): Promise<Durations> => {
    durations = new Durations(operations);
    const end = performance.now() + leastMs;
    do {
      // As in the timing, what is left to finalizers stays for the next iteration.
      if (finalizersDue(c) === 0) {
        heap.clear();
        c.reset();
      }
      await runProgram({ ...c, settle: timedSettle }, iteration, marks);
      settleMs = Math.min(settleMs, performance.now() - settling);
      if (finalizersDue(c) > 0) await idleTurns(1, marks);
      operations ||= durations.total;
    } while (performance.now() < end);
    return durations;
  };

  const first = await round(0);
  if (!managed) worthTiming = first.worthTiming();
  const rounds: Durations[] = [];
  const start = performance.now();
  while (rounds.length < (performance.now() - start < ENOUGH_MS ? MOST_ROUNDS : FEWEST_ROUNDS)) {
    rounds.push(await round(managed ? MANAGED_ROUND_MS : 0));
  }
  const percentiles = distributionOf(rounds, operations, managed);
  const [medianMs, p99Ms, longestMs] = [50, 99, 100].map(
    (wanted) => percentiles.find(({ percentile }) => percentile >= wanted)?.ms ?? 0,
  );
  return { operations, medianMs, p99Ms, longestMs, percentiles, settleMs };
}
