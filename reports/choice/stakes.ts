import { isSummedUp } from "../results/comparisons.js";
import type { Cell, Results } from "../results/schema.js";
import type { Ratio } from "../statistics/timing.js";
import { isNearTie, verdictOf } from "../statistics/verdict.js";
import { advise } from "./advice.js";
import type { Candidate } from "./candidates.js";
import type { Decision } from "./decision.js";
import { pricedRatio } from "./rule.js";

/**
 * The ratios that further repetitions of a cell are to narrow, which may be none. It gives `undefined` where the run is
 * there to compare that cell with its baseline.
 */
export type Stakes = (cell: Cell) => readonly Ratio[] | undefined;

interface Contest {
  readonly rivals: readonly Candidate[];
  /** As the rule weighs it. It may be open although each of the two is clearly slower than the baseline. */
  readonly ratio: Ratio;
}

/** The chosen strategy against each that another run might choose, unless the two are known to be about level. */
function contestsOf({ chosen, tied, field }: Decision): Contest[] {
  return tied.flatMap((rival) => {
    const priced = pricedRatio(rival, chosen, field);
    const ratio = priced && { ...priced, verdict: verdictOf(priced, field.thresholds) };
    return ratio && !isNearTie(ratio, field.thresholds) ? { rivals: [chosen, rival], ratio } : [];
  });
}

/** A run of many workloads is there for its choices, unless it has only two strategies, or a budget to spend. */
export function stakesIn(results: Results): Stakes {
  if (!isSummedUp(results) || results.settings.budgetSeconds !== undefined) return () => undefined;
  const { workloads } = advise(results, { language: results.settings.language });
  const pairs = workloads.flatMap(({ field }) => (field.all.length <= 2 ? field.all : []));
  const contests = workloads.flatMap(({ decision }) => (decision ? contestsOf(decision) : []));
  return ({ workload, strategy }) => {
    const isIt = ({ cells }: Candidate): boolean =>
      cells.some((cell) => cell.workload === workload && cell.strategy === strategy);
    return pairs.some(isIt) ? undefined : contests.filter(({ rivals }) => rivals.some(isIt)).map(({ ratio }) => ratio);
  };
}
