import { withTimes } from "../statistics/timing.js";
import { allComparisons } from "./comparisons.js";
import type { Results } from "./schema.js";

/** A reader's choices on the page. */
export interface View {
  readonly baseline?: string;
  readonly hidden?: readonly string[];
}

/** The results against another baseline, derived again from the samples, and without the hidden strategies. */
export function applyView(results: Results, { baseline, hidden = [] }: View): Results {
  const { clockMs } = results.environment;
  const cells =
    baseline === undefined
      ? results.cells
      : allComparisons(results).flatMap((each) => withTimes(each.cells, each.workload.phases, clockMs, baseline));
  const isShown = ({ strategy }: { strategy: string }): boolean => !hidden.includes(strategy);
  return { ...results, cells: cells.filter(isShown), mistakes: results.mistakes.filter(isShown) };
}
