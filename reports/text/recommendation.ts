import { type Comparison, isOutOfLane, isWorkloadAtFault, leaks, mainComparisons } from "../results/comparisons.js";
import { lanesOf } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { blowUp, contenders, exactPeak, fastest, type Lead, lowest } from "./leads.js";
import { formatBytes, formatList, formatTime, plural } from "./units.js";

interface Advice {
  readonly topic: "Fastest" | "Too close to call" | "Leanest" | "Shortest pauses" | "Ruled out";
  readonly text: string;
}

/** Peaks are exact, but a difference of a work stack or two is no reason to choose. */
const SAME_PEAK = 1.02;
/** Pauses have no intervals, so only a wide gap counts. */
const SAME_PAUSE = 2;
/** Code that runs once an iteration, and so is never compiled, can take this long, so shorter pauses are not ranked. */
const SHORTEST_PAUSE_MS = 0.05;
const MOST_NAMES = 3;

const FAILURES: Record<Exclude<Cell["status"], "ok">, string> = {
  unsupported: "a missing capability",
  "wrong-result": "a wrong result",
  "stack-overflow": "a stack overflow",
  "out-of-memory": "the heap limit",
  timeout: "a timeout",
  error: "an error",
};

function groupBy<T>(items: readonly T[], key: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** Who leads where. With too many different answers for a sentence, it counts each strategy's leads. */
function describeLeads(leads: readonly Lead[]): string {
  if (leads.length === 1) return `${formatList(leads[0].names)} on ${leads[0].workload}: ${leads[0].figure}`;
  const groups = groupBy(leads, ({ names }) => formatList(names));
  if (groups.length <= MOST_NAMES || leads.every(({ names }) => names.length === 1)) {
    return groups.map(([names, led]) => `${names} on ${workloadsOf(led)}`).join("; ");
  }
  const tally = groupBy(
    leads.flatMap(({ names }) => names),
    (name) => name,
  );
  const fewest = tally[Math.min(MOST_NAMES, tally.length) - 1][1].length;
  const counts = groupBy(
    tally.filter(([, led]) => led.length >= fewest),
    ([, led]) => String(led.length),
  ).sort(([a], [b]) => Number(b) - Number(a));
  const parts = counts.map(([count, tied]) => `${formatList(tied.map(([name]) => name))} on ${count}`);
  return `${[`${parts[0]} of ${plural(leads.length, "workload")}`, ...parts.slice(1)].join("; ")}, counting ties`;
}

function workloadsOf(leads: readonly Lead[]): string {
  return formatList(
    leads.map(({ workload }) => workload),
    MOST_NAMES,
  );
}

function speed(results: Results, comparisons: readonly Comparison[]): Advice[] {
  const leads = comparisons.flatMap((comparison) => fastest(comparison) ?? []);
  if (leads.length === 0) return [];
  if (results.settings.quick)
    return [{ topic: "Fastest", text: "a quick run names no winner: its times are indicative." }];
  const clear = leads.filter(({ names }) => names.length === 1);
  const tied = leads
    .filter(({ names }) => names.length > 1)
    .map((lead) => ({ ...lead, figure: "the intervals cannot tell them apart" }));
  const advice: Advice[] = [
    { topic: "Fastest", text: clear.length > 0 ? `${describeLeads(clear)}.` : "the intervals single out no strategy." },
  ];
  if (tied.length > MOST_NAMES)
    advice.push({ topic: "Too close to call", text: `the fastest few on ${workloadsOf(tied)}.` });
  else if (tied.length > 0) advice.push({ topic: "Too close to call", text: `${describeLeads(tied)}.` });
  return advice;
}

function leanest(comparisons: readonly Comparison[]): Advice[] {
  const leads = comparisons.flatMap((one) => lowest(one, exactPeak, (best) => best * SAME_PEAK, formatBytes) ?? []);
  const estimated = comparisons.flatMap(({ cells }) => cells.filter((cell) => cell.memory?.estimate));
  const names = formatList([...new Set(estimated.map((cell) => cell.strategy))]);
  const caveat = names ? ` The memory of ${names} is only estimated, and is not ranked.` : "";
  return leads.length > 0 ? [{ topic: "Leanest", text: `${describeLeads(leads)}.${caveat}` }] : [];
}

function pauses(comparisons: readonly Comparison[]): Advice[] {
  const longest = (cell: Cell): number | undefined => cell.pauses?.longestMs;
  const level = (best: number): number => Math.max(best * SAME_PAUSE, SHORTEST_PAUSE_MS);
  const leads = comparisons.flatMap((comparison) => {
    const lead = lowest(comparison, longest, level, (ms) => `longest from ${formatTime(ms)}`);
    return lead ? [{ lead, of: contenders(comparison) }] : [];
  });
  if (leads.length === 0) return [];
  const telling = leads.filter(({ lead, of }) => lead.names.length < of.length);
  if (telling.length === 0) return [{ topic: "Shortest pauses", text: "the longest pauses are too alike to rank." }];
  const putsOff = telling.some(({ lead, of }) =>
    of.some(({ strategy, pauses: own }) => lead.names.includes(strategy) && own && own.settleMs > level(own.longestMs)),
  );
  const caveat = putsOff ? " Some of them leave work until the program ends." : "";
  return [{ topic: "Shortest pauses", text: `${describeLeads(telling.map(({ lead }) => lead))}.${caveat}` }];
}

function faultOf(cell: Cell, comparison: Comparison): { why: string; where: string } | undefined {
  const factor = blowUp(cell, comparison);
  if (cell.status !== "ok")
    return { why: cell.misuse ? "a misuse of memory" : FAILURES[cell.status], where: cell.workload };
  if (leaks(cell))
    return { why: "a leak", where: `${cell.workload} (${plural(cell.memory?.leakedNodes ?? 0, "node")})` };
  return factor ? { why: "a blow-up", where: `${cell.workload} (${Math.round(factor)}× the median peak)` } : undefined;
}

function ruledOut(comparisons: readonly Comparison[]): Advice[] {
  const faults = comparisons.flatMap((comparison) =>
    comparison.cells.flatMap((cell) => {
      const fault = faultOf(cell, comparison);
      return fault ? [{ strategy: cell.strategy, ...fault }] : [];
    }),
  );
  const reasons = groupBy(faults, ({ strategy, why }) => `${strategy} ${why}`).map(([, same]) => {
    const places = same.map(({ where }) => where);
    return { strategy: same[0].strategy, reason: `by ${same[0].why} on ${formatList(places, MOST_NAMES)}` };
  });
  const parts = groupBy(reasons, ({ reason }) => reason).map(
    ([reason, same]) => `${formatList(same.map(({ strategy }) => strategy))}, ${reason}`,
  );
  return parts.length > 0 ? [{ topic: "Ruled out", text: `${parts.join("; ")}.` }] : [];
}

/**
 * What to choose in each lane, from the results alone. A strategy that is ruled out on a workload leads nothing there.
 */
export function recommend(results: Results): { topic: string; text: string }[] {
  const telling = mainComparisons(results).filter((each) => !isWorkloadAtFault(each) && !isOutOfLane(each));
  return lanesOf(results).flatMap(({ name, title }) => {
    const own = telling.filter(({ lane }) => lane.name === name);
    const advice = [...speed(results, own), ...leanest(own), ...pauses(own), ...ruledOut(own)];
    return advice.map(({ topic, text }) => ({ topic: name === undefined ? topic : `${topic} in ${title}`, text }));
  });
}
