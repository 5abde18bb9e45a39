import { bloatedFootprint, isLeakUnknown } from "../results/comparisons.js";
import { SAME_WITHIN } from "../statistics/timing.js";
import { formatBytes, formatList, formatRatio, formatTime } from "../text/units.js";
import { type Candidate, type Gap, isSurvived, survivals } from "./candidates.js";
import { knowSafety, SAME_PAUSE, SAME_PEAK, SHORTEST_PAUSE_MS } from "./rule.js";

const percent = (share: number): string => `${Math.max(1, Math.round(100 * share))}%`;

/** V8's estimates of less than this are mostly its own comings and goings. */
const LEAST_ESTIMATE = 2 ** 18;

function timeClause({ ratio, lead }: Gap, rival: string): string {
  if (lead === 0 && Math.abs(ratio - 1) <= SAME_WITHIN) return `level in time with ${rival}`;
  const [faster, slower] = [`${percent(1 - ratio)} less time than`, `${percent(ratio - 1)} slower than`];
  const words =
    ratio < 0.5
      ? `${formatRatio(1 / ratio)}× as fast as`
      : ratio > 2
        ? `${formatRatio(ratio)}× as slow as`
        : ratio < 1
          ? faster
          : slower;
  return `${words} ${rival}${lead === 0 ? " (within noise or luck)" : ""}`;
}

function memoryClause(chosen: Candidate, rival: Candidate): string | undefined {
  if (chosen.bytes === undefined || !rival.bytes) return undefined;
  if ([chosen, rival].some(({ isEstimate, bytes = 0 }) => isEstimate && bytes < LEAST_ESTIMATE)) return undefined;
  const factor = chosen.bytes / rival.bytes;
  const about = chosen.isEstimate || rival.isEstimate ? "about " : "";
  if (Math.max(factor, 1 / factor) <= SAME_PEAK) return `in ${about}the same memory`;
  if (factor >= 2) return `in ${about}${formatRatio(factor)}× the memory`;
  return `in ${about}${percent(Math.min(0.99, Math.abs(factor - 1)))} ${factor > 1 ? "more" : "less"} memory`;
}

function safetyClause(chosen: Candidate, rival: Candidate): string | undefined {
  if (!knowSafety([chosen, rival])) return undefined;
  const [more, all] = [survivals(chosen) - survivals(rival), chosen.mistakes.length];
  return more === 0
    ? `it survives as many of the ${all} mistakes`
    : `it survives ${Math.abs(more)} ${more > 0 ? "more" : "fewer"} of the ${all} mistakes`;
}

/** The price of a choice, against the one that a reader would otherwise take. */
export function reasonText(chosen: Candidate, rival: Candidate, gap: Gap | undefined, showsPauses: boolean): string {
  const pauses =
    showsPauses && chosen.pauseMs !== undefined && rival.pauseMs !== undefined
      ? `with a longest pause of ${formatTime(chosen.pauseMs)} against ${formatTime(rival.pauseMs)}`
      : undefined;
  const costs = [gap && timeClause(gap, rival.name), memoryClause(chosen, rival), pauses].filter(Boolean).join(", ");
  const figures = gap || !costs ? costs : `it runs ${costs}`;
  const price =
    [figures, safetyClause(chosen, rival)].filter(Boolean).join(", and ") ||
    "nothing that was measured tells them apart";
  return gap ? `${price[0].toUpperCase()}${price.slice(1)}.` : `Beside ${rival.name}, ${price}.`;
}

/** Strategies that are out for one reason share it, as in "a and b, which leak 4 nodes". */
export function faultPhrases(all: readonly Candidate[]): { names: string; fault: string }[] {
  return [...new Set(all.flatMap(({ fault }) => fault ?? []))].map((fault) => {
    const names = all.filter((each) => each.fault === fault).map(({ name }) => name);
    const plural = fault
      .replace(/^does/, "do")
      .replace(/^passes/, "pass")
      .replace(/^(\w+[^s])s\b/, "$1");
    return { names: formatList(names, 3), fault: names.length > 1 ? plural : fault };
  });
}

function ownRisks(chosen: Candidate, sound: readonly Candidate[]): string[] {
  const fatal = chosen.mistakes.filter((each) => !isSurvived(each)).map(({ mistake }) => mistake);
  const shortest = Math.min(...sound.flatMap(({ pauseMs }) => pauseMs ?? []));
  const { pauseMs = 0, cells, mistakes } = chosen;
  const footprint = Math.max(...cells.map((cell) => bloatedFootprint(cell) ?? 0));
  const risks = [
    mistakes.some(({ heldUntilScopeEnds }) => heldUntilScopeEnds) && "frees nothing until its scope ends",
    fatal.length > 0 && `does not survive ${fatal.length > 2 ? `${fatal.length} of the mistakes` : formatList(fatal)}`,
    pauseMs > Math.max(SAME_PAUSE * shortest, SHORTEST_PAUSE_MS) && `pauses for up to ${formatTime(pauseMs)}`,
    footprint > 0 && `has a footprint of ${formatBytes(footprint)}`,
    cells.some(isLeakUnknown) && "may leak unseen",
    chosen.isEstimate && "has memory figures that are estimates",
  ];
  return risks.filter((risk) => typeof risk === "string");
}

/** What may go wrong with the choice, and whom to avoid. */
export function watchText(chosen: Candidate | undefined, all: readonly Candidate[]): string {
  const risks = chosen
    ? ownRisks(
        chosen,
        all.filter(({ fault }) => !fault),
      )
    : [];
  const avoided = faultPhrases(all).map(({ names, fault }) => `${names}, which ${fault}`);
  return [risks.length > 0 ? `It ${formatList(risks)}.` : "", avoided.length > 0 ? `Avoid ${avoided.join("; ")}.` : ""]
    .join(" ")
    .trim();
}
