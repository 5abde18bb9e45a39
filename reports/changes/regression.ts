import { ResultsError } from "../results/error.js";
import { cellKey } from "../results/key.js";
import { differences, inShard, partsOf } from "../results/parts.js";
import type { Cell, Environment, Results } from "../results/schema.js";
import { geometricMean } from "../statistics/averages.js";
import { factorInterval } from "../statistics/earlier.js";
import { meanFactorInterval } from "../statistics/interval.js";
import { outliersOf } from "../statistics/outliers.js";
import { iterationMs } from "../statistics/ratios.js";
import { isBusy } from "../statistics/timing.js";
import {
  type Change,
  changeOf,
  isWrong,
  type Limits,
  limitsOf,
  notCompared,
  type TimeChange,
  whyUnjudged,
} from "./change.js";
import { haveSameTools } from "./counts.js";

// What has changed between two stored runs.

export interface Changes {
  readonly changes: readonly Change[];
  readonly caveats: readonly string[];
  readonly limits: Limits;
  /** Whether the new run stopped before its end, so that it cannot show that nothing regressed. */
  readonly unfinished: boolean;
  readonly regressed: boolean;
  /** Why the two runs say nothing either way, if that is so. */
  readonly unjudged?: string;
}

/** The flags of `compare`. */
export interface Flags {
  readonly thresholdPercent?: number;
  readonly noisePercent?: number;
}

const MACHINE: (keyof Environment)[] = [
  "node",
  "os",
  "arch",
  "cpu",
  "cores",
  "pinned",
  "jobs",
  "workerFlags",
  "yardstick",
  "lanes",
];

function relativeTimes(cell: Cell): number[] {
  return cell.samples.map((sample) => (sample.wholeMs ?? iterationMs(sample)) / sample.yardstickMs);
}

const slowOutliers = (cell: Cell): number => outliersOf(relativeTimes(cell)).filter((factor) => factor > 1).length;

/** Each time is relative to the reference loop of its own repetitions. */
function timeChange(before: Cell, after: Cell): TimeChange {
  const [old, now] = [relativeTimes(before), relativeTimes(after)];
  const interval = (before.byMedians || after.byMedians ? factorInterval : meanFactorInterval)(old, now);
  const factor = interval?.ratio ?? geometricMean(now) / geometricMean(old);
  return { factor, interval, slowOutliers: [slowOutliers(after), slowOutliers(before)] };
}

function storedChange(old: Results, before: Cell, now: Results, after: Cell, limits: Limits): Change {
  const isTimed = timesCompare(old, now, after.workload) && before.samples.length > 0 && after.samples.length > 0;
  const sameMethod = old.environment.ownbench === now.environment.ownbench;
  const grounds = {
    time: isTimed ? timeChange(before, after) : undefined,
    sameMethod,
    sameTools: haveSameTools(old, now, after),
    // Another lane is counted only on request, and an early version counted nothing.
    expectsCount: after.uncounted !== undefined || (sameMethod && (!after.lane || now.settings.instructions === true)),
  };
  const change = changeOf(before, after, grounds, limits);
  // A checksum can be the same for other random choices, and then a lower count may hide a higher cost.
  const isOtherWork = old.settings.seed !== now.settings.seed && (change.executed ?? 1) !== 1;
  return isOtherWork && change.regressions.length === 0 ? notCompared(before, after) : change;
}

function caveatsOf(old: Results, now: Results): string[] {
  const caveats = new Set<string>();
  const add = <T extends object>(what: string, a: T, b: T, fields: (keyof T & string)[]): void => {
    const show = (value: unknown): string => JSON.stringify(value) ?? "not set";
    for (const field of differences(a, b, fields)) {
      caveats.add(`The ${what} differ in ${field}: ${show(a[field])}, now ${show(b[field])}.`);
    }
  };
  for (const a of partsOf(old)) {
    for (const b of partsOf(now).filter((part) => part.workloads.some((name) => a.workloads.includes(name)))) {
      add("environments", { jobs: 1, ...a.environment }, { jobs: 1, ...b.environment }, MACHINE);
    }
  }
  add("settings", old.settings, now.settings, [
    "seed",
    "size",
    "threads",
    "vary",
    "quick",
    "sweep",
    "heapLimitBytes",
    "allocator",
    "input",
  ]);
  if (old.pending.length > 0) caveats.add("The old run is unfinished.");
  for (const [which, run] of Object.entries({ old, new: now })) {
    if (run.settings.timing === false) caveats.add(`No time is judged: the ${which} run was made with --no-timing.`);
    if (isBusy(run)) caveats.add(`Other processes shared the CPU with the ${which} run, which can move its times.`);
  }
  if (old.settings.quick || now.settings.quick)
    caveats.add("No time is judged: those of a --quick run are only indicative.");
  else if (old.workloads.some(({ name }) => !timesCompare(old, now, name) && yardstickOf(now, name) !== undefined))
    caveats.add(
      "Times that two versions of ownbench took in different ways are not judged. Measure the old code again.",
    );
  return [...caveats];
}

function yardstickOf(results: Results, workload: string): number | undefined {
  return partsOf(results).find((part) => part.workloads.includes(workload))?.environment.yardstick;
}

function timesCompare(old: Results, now: Results, workload: string): boolean {
  return !old.settings.quick && !now.settings.quick && yardstickOf(old, workload) === yardstickOf(now, workload);
}

/** Whether the new run's flags asked for a cell of the old one. If not, the user left it out on purpose. */
function isAskedFor({ strategy, workload, threads, options = {} }: Cell, old: Results, now: Results): boolean {
  const isAmong = (specs: readonly string[], index: number, asked: readonly string[]): boolean => {
    const count = (list: readonly string[]): number => list.filter((spec) => spec === specs[index]).length;
    return index >= 0 && count(asked) >= count(specs.slice(0, index + 1));
  };
  const workloadsOf = ({ settings }: Results): string[] => inShard(settings.workloads, settings.shard);
  const indexIn = (list: readonly { name: string }[], name: string): number =>
    list.findIndex((each) => each.name === name);
  return (
    differences(old.settings, now.settings, ["size", "sweep"]).length === 0 &&
    Object.keys({ ...old.settings.vary, ...now.settings.vary }).every(
      (name) => name === "allocator" || !(name in options) || now.settings.vary?.[name]?.includes(options[name]),
    ) &&
    (threads === undefined || now.settings.threads?.includes(threads) === true) &&
    old.settings.input?.sha256 === now.settings.input?.sha256 &&
    isAmong(old.settings.strategies, indexIn(old.strategies, strategy), now.settings.strategies) &&
    isAmong(workloadsOf(old), indexIn(old.workloads, workload), [...workloadsOf(now), ...(now.missing ?? [])])
  );
}

export function compareResults(old: Results, now: Results, given: Flags = {}): Changes {
  const usual = limitsOf(given.thresholdPercent, given.noisePercent ?? now.settings.noisePercent);
  // By itself, --noise is the threshold for times.
  const limits = {
    ...usual,
    timePercent: (given.thresholdPercent === undefined && given.noisePercent) || usual.timePercent,
  };
  const earlier = new Map(old.cells.map((cell) => [cellKey(cell), cell]));
  if (!now.cells.some((cell) => earlier.has(cellKey(cell)))) {
    const threads = old.settings.threads && now.settings.threads ? ", number of threads" : "";
    throw new ResultsError(`the two runs have no workload, size${threads} and strategy in common`);
  }
  const changes = now.cells.map((after): Change => {
    const before = earlier.get(cellKey(after));
    earlier.delete(cellKey(after));
    if (before) return storedChange(old, before, now, after, limits);
    return {
      after,
      regressions: isWrong(after) ? [after.status] : [],
      remarks: ["only in the new run"],
    };
  });
  for (const before of earlier.values()) {
    const isLacking = isAskedFor(before, old, now);
    changes.push({
      before,
      regressions: isLacking ? ["missing from the new run"] : [],
      remarks: isLacking ? [] : ["only in the old run"],
    });
  }
  const unfinished = now.pending.length > 0;
  const regressed = unfinished || changes.some((change) => change.regressions.length > 0);
  return { changes, caveats: caveatsOf(old, now), limits, unfinished, regressed, unjudged: whyUnjudged(changes) };
}
