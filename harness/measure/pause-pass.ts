import type { Pauses } from "../../reports/results/schema.js";
import { LinearHeap } from "../../strategies/memory/linear-heap.js";
import { instantiate } from "../../strategies/strategy.js";
import type { LoadedJob } from "./job.js";
import { observe } from "./observe.js";

const STEPS_PER_DOUBLING = 16;
const SHORTEST_MS = 1e-6;
const FEWEST_ROUNDS = 4;
const MOST_ROUNDS = 10;
const ENOUGH_MS = 150;
/** V8 does not collect in every iteration, so a round of a managed strategy goes on for long enough to meet that. */
const MANAGED_ROUND_MS = 80;

/** Durations in steps of about 4%, and the longest exactly. */
export class Durations {
  private readonly counts = new Float64Array(40 * STEPS_PER_DOUBLING);
  /** In an array, because V8 would box a variable, and the garbage would cause pauses of its own. */
  private readonly most = new Float64Array(1);
  total = 0;

  get longestMs(): number {
    return this.most[0];
  }

  add(ms: number): void {
    const step = Math.round(Math.log2(Math.max(1, ms / SHORTEST_MS)) * STEPS_PER_DOUBLING);
    this.counts[Math.min(step, this.counts.length - 1)]++;
    if (ms > this.most[0]) this.most[0] = ms;
    this.total++;
  }

  quantile(share: number): number {
    let seen = 0;
    const step = this.counts.findIndex((count) => {
      seen += count;
      return seen >= share * this.total;
    });
    return Math.min(this.longestMs, SHORTEST_MS * 2 ** (step / STEPS_PER_DOUBLING));
  }
}

/**
 * Times every ownership operation, in several rounds of an iteration or more, and keeps the round whose longest pause
 * is the shortest: the compiler and the operating system can only add to it.
 */
export function measurePauses({ job, strategy, workload, params }: LoadedJob, heapBytes: number): Pauses {
  const heap = new LinearHeap({ limitBytes: job.heapLimitBytes, initialBytes: heapBytes });
  const began = new Float64Array(1);
  let durations = new Durations();
  const c = observe(instantiate(strategy, heap, job.strategy.options), {
    borrows: strategy.capabilities.lazyCopy,
    before() {
      began[0] = performance.now();
    },
    after: () => durations.add(performance.now() - began[0]),
  });
  const iteration = workload.prepare(c, params, strategy.capabilities);

  const roundMs = strategy.capabilities.managed ? MANAGED_ROUND_MS : 0;
  const round = (): Pauses => {
    durations = new Durations();
    const end = performance.now() + roundMs;
    let iterations = 0;
    let settleMs = 0;
    do {
      heap.clear();
      c.reset();
      c.scope(() => iteration(() => {}));
      const ended = performance.now();
      c.settle();
      settleMs = performance.now() - ended;
      iterations++;
    } while (performance.now() < end);
    const [medianMs, p99Ms] = [durations.quantile(0.5), durations.quantile(0.99)];
    return {
      operations: Math.round(durations.total / iterations),
      medianMs,
      p99Ms,
      longestMs: durations.longestMs,
      settleMs,
    };
  };

  const rounds: Pauses[] = [];
  const start = performance.now();
  while (rounds.length < (performance.now() - start < ENOUGH_MS ? MOST_ROUNDS : FEWEST_ROUNDS)) rounds.push(round());
  return rounds.reduce((a, b) => (b.longestMs < a.longestMs ? b : a));
}
