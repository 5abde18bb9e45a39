import { leaks, neverOverlapped } from "../results/comparisons.js";
import { ResultsError } from "../results/error.js";
import { differences, inShard, partsOf } from "../results/merge.js";
import type { Cell, Environment, Results } from "../results/schema.js";
import { geometricMean } from "../statistics/averages.js";
import { factorInterval } from "../statistics/earlier.js";
import { type Interval, meanFactorInterval } from "../statistics/interval.js";
import { outliersOf } from "../statistics/outliers.js";
import { iterationMs } from "../statistics/ratios.js";
import { isBusy } from "../statistics/timing.js";
import { allocationsText, countFactor, grownText } from "./counts.js";
import { exactChanges, type Findings } from "./exact.js";

/** Twice the noise threshold, since two runs differ by more than two strategies in one run do. */
export const DEFAULT_THRESHOLD_PERCENT = 10;

export interface Change {
  readonly before?: Cell;
  readonly after?: Cell;
  /** The new time over the old, each relative to the reference loop of its own repetitions. */
  readonly factor?: number;
  readonly interval?: Interval;
  /** Whether the time was measured, and could hide a slow-down past the threshold. */
  readonly isInconclusive?: boolean;
  /** The new count over the old, where the two can be compared. */
  readonly executed?: number;
  readonly regressions: readonly string[];
  readonly remarks: readonly string[];
}

export interface Changes {
  readonly changes: readonly Change[];
  readonly caveats: readonly string[];
  readonly thresholdPercent: number;
  /** Whether the new run stopped before its end, so that it cannot show that nothing regressed. */
  readonly unfinished: boolean;
  readonly regressed: boolean;
}

/** The flags of `compare`. Either may be given alone. No time within the noise threshold is a regression. */
export interface Limits {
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

function factorOf(before: Cell, after: Cell): { factor: number; interval?: Interval } {
  const [old, now] = [relativeTimes(before), relativeTimes(after)];
  const interval = (before.byMedians || after.byMedians ? factorInterval : meanFactorInterval)(old, now);
  return { factor: interval?.ratio ?? geometricMean(now) / geometricMean(old), interval };
}

const slowOutliers = (cell: Cell): number => outliersOf(relativeTimes(cell)).filter((factor) => factor > 1).length;

function timeChange(
  before: Cell,
  after: Cell,
  threshold: number,
  findings: Findings,
): Pick<Change, "factor" | "interval" | "isInconclusive"> {
  const { regressions, remarks } = findings;
  const known = regressions.length;
  const { factor, interval } = factorOf(before, after);
  const slow = slowOutliers(after);
  const sometimes = `far slower in ${slow} of ${after.samples.length} repetitions`;
  if (!interval) remarks.push("too few repetitions to judge the time");
  else if (factor > 1 + threshold && interval.low > 1 + threshold / 2) regressions.push("slower");
  // One may be the machine's doing.
  else if (factor > 1 + threshold && slow > Math.max(1, slowOutliers(before))) regressions.push(sometimes);
  else if (factor > 1 + threshold) remarks.push("may be slower");
  else if (1 / factor > 1 + threshold && 1 / interval.high > 1 + threshold / 2 && !leaks(after)) remarks.push("faster");
  if (slow > 0 && !regressions.includes(sometimes)) remarks.push(sometimes);
  const isInconclusive = regressions.length === known && (!interval || interval.high > 1 + threshold);
  return { factor, interval, isInconclusive };
}

function changeOf(old: Results, before: Cell, now: Results, after: Cell, threshold: number): Change {
  if (before.status !== "ok" || after.status !== "ok") {
    const worse = before.status === "ok" || (after.status === "wrong-result" && before.status !== after.status);
    const words = [before.status === after.status ? after.status : `${before.status}, now ${after.status}`];
    return { before, after, regressions: worse ? words : [], remarks: worse ? [] : words };
  }
  if (before.checksum !== after.checksum)
    return { before, after, regressions: [], remarks: ["not compared: the work differs"] };

  const findings = exactChanges(before, after, old.environment.ownbench === now.environment.ownbench);
  const { regressions, remarks } = findings;
  const isTimed = timesCompare(old, now, after.workload) && before.samples.length > 0 && after.samples.length > 0;
  const own = Math.max(threshold, after.luck ?? 0);
  if (isTimed && own > threshold) remarks.push(`this workload's noise threshold is ${Math.round(100 * own)}%`);
  const isApart = [before, after].some(neverOverlapped);
  if (isApart) remarks.push("no time: its threads did not run at the same time");
  const time = isTimed ? timeChange(before, after, own, findings) : isApart ? { isInconclusive: true } : undefined;

  const executed = countFactor(old, before, now, after);
  const hasGrown = executed !== undefined && executed > 1 + threshold;
  const risen = [
    ...(hasGrown ? [grownText(before, after, executed)] : []),
    ...allocationsText(before, after, threshold),
  ];
  // Where the times settle it, they decide.
  (!time || time.isInconclusive ? regressions : remarks).push(...risen);
  if (!hasGrown && executed !== undefined && executed > 1 && regressions.length > 0)
    remarks.push(grownText(before, after, executed));
  return { before, after, ...time, executed, ...findings };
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
function isAskedFor({ strategy, workload, threads }: Cell, old: Results, now: Results): boolean {
  const isAmong = (specs: readonly string[], index: number, asked: readonly string[]): boolean => {
    const count = (list: readonly string[]): number => list.filter((spec) => spec === specs[index]).length;
    return index >= 0 && count(asked) >= count(specs.slice(0, index + 1));
  };
  const workloadsOf = ({ settings }: Results): string[] => inShard(settings.workloads, settings.shard);
  const placeOf = (list: readonly { name: string }[], name: string): number =>
    list.findIndex((each) => each.name === name);
  return (
    differences(old.settings, now.settings, ["size", "sweep"]).length === 0 &&
    (threads === undefined || now.settings.threads?.includes(threads) === true) &&
    old.settings.input?.sha256 === now.settings.input?.sha256 &&
    isAmong(old.settings.strategies, placeOf(old.strategies, strategy), now.settings.strategies) &&
    isAmong(workloadsOf(old), placeOf(old.workloads, workload), [...workloadsOf(now), ...(now.missing ?? [])])
  );
}

/**
 * A time has regressed when it is past the threshold and its whole interval is past half of it: two runs differ by a
 * little that no interval within them can see. Memory has regressed when it is one byte more.
 */
export function compareResults(old: Results, now: Results, given: Limits = {}): Changes {
  const noisePercent = given.noisePercent ?? now.settings.noisePercent ?? 0;
  const thresholdPercent = Math.max(
    noisePercent,
    given.thresholdPercent ?? given.noisePercent ?? DEFAULT_THRESHOLD_PERCENT,
  );
  const key = ({ workload, size, threads, strategy }: Cell): string =>
    JSON.stringify([workload, size, threads, strategy]);
  const earlier = new Map(old.cells.map((cell) => [key(cell), cell]));
  if (!now.cells.some((cell) => earlier.has(key(cell)))) {
    const threads = old.settings.threads && now.settings.threads ? ", number of threads" : "";
    throw new ResultsError(`the two runs have no workload, size${threads} and strategy in common`);
  }
  const changes = now.cells.map((after): Change => {
    const before = earlier.get(key(after));
    earlier.delete(key(after));
    if (before) return changeOf(old, before, now, after, thresholdPercent / 100);
    return {
      after,
      regressions: after.status === "wrong-result" || after.misuse ? [after.status] : [],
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
  return { changes, caveats: caveatsOf(old, now), thresholdPercent, unfinished, regressed };
}
