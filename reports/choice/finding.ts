import { type Comparison, isWorkloadAtFault } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { isNearTie, verdictOf } from "../statistics/verdict.js";
import { quotedRatioText } from "../text/cells.js";
import { typedName } from "../text/types.js";
import { formatBytes, formatList } from "../text/units.js";
import type { Candidate } from "./candidate.js";
import { fieldOf } from "./candidates.js";
import { fastest, ranked } from "./rule.js";
import { faultPhrases } from "./words.js";

/** What rules strategies out on a comparison, or nothing. */
export function faultsText(results: Results, comparison: Comparison): string {
  const all = isWorkloadAtFault(comparison) ? [] : fieldOf(results, [comparison]).all;
  return faultPhrases(all)
    .map(({ names, fault }) => `${names} ${fault}`)
    .join("; ");
}

/** What a comparison shows, in a sentence or two. */
export function findingText(results: Results, comparison: Comparison): string {
  if (isWorkloadAtFault(comparison)) return "The workload is at fault, so it says nothing of any strategy.";
  const field = fieldOf(results, [comparison]);
  const order = ranked(field);
  const [first, last] = [order[0], order[order.length - 1]];
  const faults = faultsText(results, comparison);
  /** Whether one that is ruled out is faster, or slower, than this one. */
  const isPassed = (one: Candidate, verdict: "faster" | "slower"): boolean =>
    field.all.some((other) => {
      const ratio = other.fault && field.ratio(other, one);
      return !!ratio && verdictOf(ratio, field.thresholds) === verdict;
    });
  const isLevel = (one: Candidate): boolean => {
    const ratio = field.ratio(one, first);
    return !!ratio && isNearTie({ ...ratio, verdict: verdictOf(ratio, field.thresholds) }, field.thresholds);
  };
  const nameOf = ({ name, type, isStandIn }: Candidate): string =>
    isStandIn ? `${type} (${name})` : typedName(results, name);
  // Against the baseline, as in the chart below it.
  const ratioOf = ({ cells: [{ time }] }: Candidate): string =>
    time && time.verdict !== "baseline" ? `, at ${quotedRatioText(time)} the time of ${time.baseline}` : "";
  let finding: string | undefined;
  if (order.length > 1 && field.isTimed) {
    const leaders = fastest(order, field);
    const opening = isPassed(first, "faster") || isPassed(last, "slower") ? "Of the others, " : "";
    const names = formatList(leaders.map(nameOf), 3);
    const ends = [
      `${opening}${names} ${leaders.length > 1 ? "are the fastest" : `is the fastest${ratioOf(leaders[0])}`}`,
      ...(leaders.includes(last) ? [] : [`${nameOf(last)} is the slowest${ratioOf(last)}`]),
    ];
    finding =
      leaders.length === order.length
        ? order.every(isLevel)
          ? `${faults ? "The others" : "All"} take about the same time`
          : `The times${faults ? " of the others" : ""} cannot be told apart`
        : ends.join(". ");
  } else if (first?.bytes !== undefined)
    finding = `${nameOf(first)} needs ${order.length > 1 ? "the least memory, " : ""}${first.isEstimate ? "about " : ""}${formatBytes(first.bytes)}`;
  return `${[faults, finding].filter(Boolean).join(". ") || "Nothing was measured"}.`;
}
