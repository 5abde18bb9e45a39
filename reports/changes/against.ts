import type { Against } from "../results/against.js";
import { isAt, placeIn } from "../results/key.js";
import type { Cell, Results, Settings } from "../results/schema.js";
import { CONFIDENCE } from "../statistics/interval.js";
import { outliersOf } from "../statistics/outliers.js";
import { pairedRatios } from "../statistics/ratios.js";
import { judgePair } from "../statistics/timing.js";
import { type Change, changeOf, isWrong, type Limits, limitsOf, whyUnjudged } from "./change.js";

// The verdict of a run that has measured the user's code beside its old version.

export const limitsIn = ({ thresholdPercent, noisePercent }: Settings): Limits =>
  limitsOf(thresholdPercent, noisePercent);

export const oldNameOf = ({ pairs }: Against, strategy: string): string | undefined =>
  pairs.find((pair) => pair.new === strategy)?.old;

function pairedChange(before: Cell, after: Cell, settings: Settings): Change {
  const judged = settings.quick ? undefined : judgePair(after, before);
  const outliers = outliersOf(pairedRatios(after, before));
  const [slow, fast] = [outliers.filter((factor) => factor > 1), outliers.filter((factor) => factor < 1)];
  const time = judged && {
    factor: judged.ratio,
    interval: judged.confidence >= CONFIDENCE ? judged : undefined,
    slowOutliers: [slow.length, fast.length] as const,
  };
  const change = changeOf(
    before,
    after,
    { time, sameMethod: true, sameTools: true, expectsCount: true },
    limitsIn(settings),
  );
  // Turns resolve less than the threshold, and an author wants to hear of that.
  const { verdict } = judged ?? {};
  const isUnsaid = ![...change.regressions, ...change.remarks].some((text) => /slower|faster$/.test(text));
  const said = verdict === "faster" ? ["faster"] : verdict === "slower" ? ["slower, but not past the threshold"] : [];
  return { ...change, remarks: [...(isUnsaid ? said : []), ...change.remarks] };
}

/** One for each cell of the new version, unless neither version can run it. */
export function changesAgainst({ cells, settings, pending }: Results, against: Against): Change[] {
  return cells.flatMap((after): Change[] => {
    if (against.pairs.some(({ old }) => old === after.strategy) || pending.some(isAt(after))) return [];
    const before = cells.find((cell) => cell.strategy === oldNameOf(against, after.strategy) && isAt(after)(cell));
    if (after.status === "unsupported" && (before?.status ?? after.status) === after.status) return [];
    const change = before ? pairedChange(before, after, settings) : { after, regressions: [], remarks: ["new"] };
    // A fault is no less one for being old.
    const isFaulty = isWrong(after) && change.regressions.length === 0;
    return [isFaulty ? { ...change, regressions: [after.misuse ? "misuses memory" : after.status] } : change];
  });
}

export function withVerdict(results: Results, against: Against): Results {
  const changes = changesAgainst(results, against);
  const isAllNew = changes.length > 0 && changes.every(({ before, after }) => !before && after?.status === "ok");
  const hasRegressed = changes.some(({ regressions }) => regressions.length > 0);
  const verdict = hasRegressed ? "regressed" : !isAllNew && whyUnjudged(changes) ? "unjudged" : "passed";
  const rows = changes.map(({ after, factor, interval, executed, judged, regressions, remarks }) => {
    const cell = after as Cell;
    const figures = { ratio: factor, low: interval?.low, high: interval?.high, executed, judged };
    return {
      ...placeIn(cell),
      strategy: cell.strategy,
      ...figures,
      regressions: [...regressions],
      remarks: [...remarks],
    };
  });
  return {
    ...results,
    against: { ...against, changes: rows, verdict: results.pending.length > 0 ? undefined : verdict },
  };
}
