import { withPriors } from "../../reports/statistics/prior.js";
import { withTimes } from "../../reports/statistics/timing.js";

const WOBBLE = [1, 1.01, 0.99, 1.02, 0.98, 1];
const CLOCK_MS = 0.00004;

function cellOf(
  workload,
  size,
  strategy,
  { ms = 1, peak = 1000, leak = 0, pause = 0.01, status = "ok", estimate = false, yardstick = 1, memory, ...rest },
) {
  const blank = { workload, strategy, size, form: "direct", status, samples: [] };
  if (/@(cpp|rust)$/.test(strategy)) blank.lane = strategy.split("@").at(-1);
  if (status !== "ok") return { ...blank, detail: `${strategy} failed` };
  const times = Array.isArray(ms)
    ? ms
    : WOBBLE.map((factor, set) => ms * (strategy.length % 2 ? factor : WOBBLE[5 - set]));
  const timeline = [0.5, 1].map((progress) => ({
    progress,
    heldBytes: progress < 1 ? peak : 0,
    reachableBytes: progress < 1 ? peak >> 1 : 0,
  }));
  return {
    ...blank,
    checksum: 1,
    memory: {
      estimate,
      peakBytes: peak,
      leakedBytes: leak * 16,
      leakedNodes: leak,
      allocations: 10,
      frees: 10,
      bytesPerNode: 12,
      reachableBytes: peak >> 1,
      timeline,
      grows: false,
      ...memory,
    },
    pauses: { operations: 20, medianMs: 0, p99Ms: 0.0001, longestMs: pause, settleMs: 0 },
    samples: times.map((each, set) => ({
      set,
      iterations: 10,
      totalMs: 10 * each,
      phasesMs: [10 * each, 0],
      wholeMs: each,
      steadyMs: each,
      yardstickMs: yardstick,
      settled: true,
      collections: 0,
      peakRssBytes: 5e7,
    })),
    ...rest,
  };
}

/** Results with exact times, from `[workload, size, { strategy: figures }]`. */
export function synthetic(comparisons, overrides = {}) {
  const workloads = [...new Set(comparisons.map(([name]) => name))];
  const strategies = [...new Set(comparisons.flatMap(([, , cells]) => Object.keys(cells)))];
  return {
    format: 1,
    tool: "ownbench",
    startedAt: "2026-01-01T00:00:00.000Z",
    environment: {
      ownbench: "0.1.0",
      node: "20.20.0",
      v8: "11",
      os: "Linux",
      arch: "x64",
      cpu: "A CPU",
      cores: 2,
      memoryBytes: 2 ** 30,
      pinned: true,
      workerFlags: [],
      yardstick: 1,
      clockMs: CLOCK_MS,
    },
    settings: { strategies, workloads, seed: 1 },
    strategies: strategies.map((name) => ({ name, summary: `about ${name}` })),
    workloads: workloads.map((name) => ({
      name,
      reveals: `about ${name}`,
      unit: "nodes",
      exponential: false,
      takesInput: false,
      phases: ["build", "de.stroy"],
    })),
    pending: [],
    cells: comparisons.flatMap(([workload, size, cells]) =>
      withTimes(
        withPriors(Object.entries(cells).map(([strategy, figures]) => cellOf(workload, size, strategy, figures))),
        ["build", "de.stroy"],
        CLOCK_MS,
      ),
    ),
    mistakes: [],
    ...overrides,
  };
}

export const one = (cells, overrides) => synthetic([["w", 100, cells]], overrides);

/** The figures of a cell that has so many resources open at most. */
export const holding = (mostOpen, { needed = 10, unreleased = 0, late = 0, estimate = false } = {}) => ({
  resources: { needed, mostOpen, unreleased, late, acquired: 1000, estimate },
});

export const HOSTILE = `=1+1 </script><img src=x onerror="alert(1)"> a.b[0] |*'\x1b[31m`;

/** All that a report has to cope with: failures, leaks, zeros, a sweep, and names that are code somewhere. */
export function awkward() {
  const cells = (scale) => ({
    base: { ms: scale },
    [HOSTILE]: { ms: 3 * scale, leak: 5 },
    constructor: { ms: scale / 2, peak: 0, estimate: true },
    dead: { status: "stack-overflow" },
  });
  const results = synthetic([
    ...[10, 100, 1000].map((size) => ["swept", size, cells(size / 100)]),
    [HOSTILE, 5, cells(1)],
    ["hopeless", 1, { base: { status: "timeout" }, dead: { status: "error" } }],
  ]);
  const { environment } = results;
  const checks = [
    { strategy: HOSTILE, rule: "a rule", passed: false, detail: `\`\`\`\n${HOSTILE}`, replay: "ownbench check" },
  ];
  return {
    ...results,
    mistakes: [{ mistake: "cycle", strategy: HOSTILE, outcome: "leak", evidence: HOSTILE }],
    stress: {
      environment,
      strategies: [HOSTILE],
      seed: 1,
      finished: true,
      mistakes: [{ name: "cycle", does: "loops" }],
      checks,
      soaks: [],
    },
  };
}

/** The part of a full run that a default run has. */
export function defaultOf(full) {
  const [strategies, workloads] = [full.strategies.slice(0, 6), full.workloads.slice(0, 8)];
  const isAmong = (list, name) => list.some((each) => each.name === name);
  return {
    ...full,
    environment: { ...full.environment, lanes: undefined },
    settings: { ...full.settings, language: undefined },
    strategies,
    workloads,
    cells: full.cells.filter((cell) => isAmong(strategies, cell.strategy) && isAmong(workloads, cell.workload)),
    mistakes: full.mistakes.filter(({ strategy }) => isAmong(strategies, strategy)),
    stress: undefined,
  };
}
