import {
  allComparisons,
  type Comparison,
  ENOUGH_OVERLAP,
  isWorkloadAtFault,
  mainComparisons,
} from "../results/comparisons.js";
import { isAt } from "../results/key.js";
import { partsOf } from "../results/parts.js";
import type { Cell, Environment, Results } from "../results/schema.js";
import { median } from "../statistics/averages.js";
import { CONFIDENCE, FEWEST_REPETITIONS } from "../statistics/interval.js";
import { kindOf, noisier, pairedRatios } from "../statistics/ratios.js";
import { isBusy, isIterationTooShort } from "../statistics/timing.js";
import { noiseOf, thresholdOf } from "../statistics/verdict.js";
import { formatList, formatPercent } from "./units.js";

export interface Warning {
  readonly kind:
    | "unfinished"
    | "faulty-workload"
    | "indicative"
    | "unpinned"
    | "platform"
    | "noisy"
    | "unsettled"
    | "cut-cycle"
    | "busy"
    | "no-overlap"
    | "outliers"
    | "luck"
    | "collector"
    | "too-short"
    | "uncounted"
    | "other-baseline";
  /** What is wrong, and its remedy. */
  readonly message: string;
}

/** A typical repetition this far from its cell's median leaves little hope of resolving 5%. */
const NOISY = 0.04;

/** The median distance of a repetition's ratio from that of its cell. A user's module may be noisy by itself. */
function typicalDeviation(results: Results): number {
  const distances = allComparisons(results).flatMap(({ cells }) => {
    const baseline = cells.find((cell) => cell.time?.verdict === "baseline");
    return cells.flatMap((cell) => {
      const { time } = cell;
      if (!baseline || !time || cell === baseline || kindOf(noisier(cell, baseline)) === "foreign") return [];
      return pairedRatios(cell, baseline).map((ratio) => Math.abs(Math.log(ratio / time.ratio)));
    });
  });
  return distances.length > 0 ? median(distances) : 0;
}

/** With fewer in an iteration, few objects can live to see one, and a larger young generation has little to save. */
const MANY_COLLECTIONS = 0.25;

const isHeldBackByCollector = ({ memory, time, process }: Cell): boolean =>
  !!memory?.estimate && time?.verdict === "slower" && (process?.collectionsPerIteration ?? 0) >= MANY_COLLECTIONS;

const WITHOUT: Readonly<Record<string, string>> = {
  pinning: "workers are not pinned to one CPU",
  "cpu-time": "time that other programs take is not taken off",
  "page-faults": "page faults are not counted",
  holding: "other jobs cannot be held while V8's collector is timed",
};

export function lacksText({ os, lacks = [] }: Environment): string {
  return `On ${os.replace("Windows_NT", "Windows")}, ${formatList(lacks.map((name) => WITHOUT[name] ?? `there is no ${name}`))}.`;
}

/** @param isShown Whether a cell is one that a warning may name. */
export function warningsOf(results: Results, isShown: (cell: Cell) => boolean = () => true): Warning[] {
  const { settings, cells, environment, pending } = results;
  const warnings: Warning[] = [];
  const mainCells = mainComparisons(results).flatMap((comparison) => comparison.cells.filter(isShown));
  const warnOfCells = (
    kind: Warning["kind"],
    affects: (cell: Cell) => unknown,
    text: (names: string) => string,
  ): void => {
    const names = new Set(mainCells.filter(affects).map((cell) => `${cell.strategy} on ${cell.workload}`));
    if (names.size > 0) warnings.push({ kind, message: text(formatList([...names], 3)) });
  };

  if (pending.length > 0) {
    const left = formatList([...new Set(pending.map(({ workload }) => workload))], 3);
    warnings.push({
      kind: "unfinished",
      message: `This run stopped before it had finished ${left}. Finish it with --resume.`,
    });
  }
  if (results.stress?.finished === false) {
    warnings.push({
      kind: "unfinished",
      message: "The stress run was stopped, so some findings are missing. Run it again.",
    });
  }
  if (results.missing) {
    const message = `A shard is missing, and with it ${formatList(results.missing, 3)}. Merge again with all of them.`;
    warnings.push({ kind: "unfinished", message });
  }
  if (cells.length === 0) return warnings;
  const faulty = new Set(
    allComparisons(results)
      .filter(isWorkloadAtFault)
      .map(({ workload, workloadOptions = {} }) =>
        [workload.name, ...Object.entries(workloadOptions).map((pair) => pair.join("="))].join(":"),
      ),
  );
  if (faulty.size > 0) {
    const message = `The workload is at fault in ${formatList([...faulty], 3)}, so no strategy wins or is ruled out there. Mend it with ownbench check -w.`;
    warnings.push({ kind: "faulty-workload", message });
  }
  if (settings.quick) {
    const message =
      "Times are indicative: --quick warms up briefly and times each strategy once. Run without it before you decide.";
    warnings.push({ kind: "indicative", message });
  }
  const environments = settings.timing === false ? [] : partsOf(results).map((part) => part.environment);
  const lacking = environments.find(({ lacks }) => lacks);
  if (lacking) {
    const message = `${lacksText(lacking)} Close other programs, and expect wider intervals than on a full Linux.`;
    warnings.push({ kind: lacking.pinned ? "platform" : "unpinned", message });
  }
  if (environments.some(({ pinned, lacks }) => !pinned && !lacks?.includes("pinning"))) {
    const message =
      "Workers were not pinned to one CPU, so intervals are wider. Run on Linux with taskset installed, and with a CPU that no other run holds.";
    warnings.push({ kind: "unpinned", message });
  }
  const wanted = settings.quick ? 1 : FEWEST_REPETITIONS;
  const apart = cells.filter(({ samples, leftOut }) => leftOut && samples.length < wanted);
  if (apart.length > 0) {
    const places = formatList([...new Set(apart.map((cell) => `${cell.workload} with --threads ${cell.threads}`))], 3);
    const cause = apart.some(({ leftOut }) => leftOut?.includes(null))
      ? "it is not known whether the threads ran at the same time. The built-in lanes can tell only on Linux"
      : `the threads ran at the same time for less than ${100 * ENOUGH_OVERLAP}% of most repetitions, which hides contention. Each thread needs an idle CPU`;
    warnings.push({ kind: "no-overlap", message: `Some verdicts are missing on ${places}: ${cause}.` });
  }
  if (!settings.quick) {
    const smaller = settings.input ? "A smaller input" : "A smaller --size";
    const noise = typicalDeviation(results);
    if (noise > NOISY) {
      const alone = environments.some(({ jobs = 1 }) => jobs > 1) ? " try --jobs 1," : "";
      const message = `The machine was noisy: a typical repetition was ${formatPercent(noise)} off its median. Close other programs,${alone} or raise --budget.`;
      warnings.push({ kind: "noisy", message });
    }
    if (isBusy(results)) {
      const message =
        "Other processes shared the CPU. Their time was taken off, but they also disturb the caches. Close other programs.";
      warnings.push({ kind: "busy", message });
    }
    warnOfCells(
      "outliers",
      ({ time }) => time?.outliers,
      (names) =>
        `Some repetitions were outliers for ${names}. They count in full. If they come back on a quiet machine, they are the strategy's own.`,
    );
    warnOfCells(
      "indicative",
      (cell) => cell.time && cell.time.confidence < CONFIDENCE && !cell.leftOut && !pending.some(isAt(cell)),
      (names) => `Times are indicative for ${names}, which had too few repetitions for a verdict. Raise --budget.`,
    );
    warnOfCells(
      "unsettled",
      ({ samples }) => samples.some((sample) => !sample.settled),
      (names) =>
        `V8 did not finish compiling ${names}, so the time may include its compiler. ${smaller} gives it more iterations to reach a steady state.`,
    );
    warnOfCells(
      "cut-cycle",
      ({ samples }) => samples.some((sample) => sample.cutCycle),
      (names) =>
        `V8's full collections came too far apart to wait for, so the time of ${names} may leave them out and be too low. They come sooner with fewer live objects.`,
    );
  }
  const coarse = mainCells.filter((cell) => cell.time && thresholdOf(cell) > noiseOf(cell) && !settings.quick);
  if (coarse.length > 0) {
    const names = new Set(coarse.map((cell) => `${cell.workload} (${Math.round(100 * thresholdOf(cell))}%)`));
    const message = `The noise threshold is higher on ${formatList([...names], 3)}, since harmless changes to a strategy's code move the time that far there. Choose by memory or safety within it.`;
    warnings.push({ kind: "luck", message });
  }
  const semiSpace = /--max-semi-space-size=(\d+)/.exec(environment.workerFlags.join())?.[1];
  warnOfCells(
    "collector",
    (cell) => semiSpace && !settings.quick && isHeldBackByCollector(cell),
    (names) =>
      `The time of ${names} depends on V8's settings: here one thread, and semi-spaces of ${semiSpace} MiB. Other settings move some workloads by a factor of three.`,
  );
  warnOfCells(
    "too-short",
    (cell) => isIterationTooShort(cell, environment.clockMs),
    (names) =>
      `An iteration is too short for the clock for ${names}. ${settings.input ? "Give a larger input" : "Raise --size"}.`,
  );
  warnOfCells(
    "uncounted",
    ({ uncounted }) => uncounted,
    (names) =>
      `What is executed could not be counted for ${names}: ${cells.find(({ uncounted }) => uncounted)?.uncounted}. Raise --timeout, or lower --size.`,
  );
  const baselineOf = ({ cells }: Comparison): string | undefined => cells.find(({ time }) => time)?.time?.baseline;
  const comparisons = allComparisons(results);
  /** The baseline that a lane has wherever none of its strategies is missing. */
  const usualIn = ({ lane, cells }: Comparison): string | undefined => {
    const whole = comparisons.find((each) => each.lane.name === lane.name && each.cells[0].time);
    return whole ? baselineOf(whole) : cells[0].strategy;
  };
  const replaced = comparisons.filter((each) => {
    const usual = each.cells.find(({ strategy }) => strategy === usualIn(each));
    return baselineOf(each) && usual && !usual.time && usual.fault !== "workload";
  });
  const sentences = replaced.map(
    (each) => `${usualIn(each)} has no time on ${each.workload.name}, so ratios there are to ${baselineOf(each)}.`,
  );
  if (sentences.length > 0)
    warnings.push({ kind: "other-baseline", message: [...new Set(sentences)].slice(0, 3).join(" ") });
  return warnings;
}
