import { formatList, plural } from "../text/units.js";
import { type Change, type Limits, whyUnjudged } from "./change.js";

// The words for a verdict on two versions, which `compare` and `run --against` share.

/** Says what was found, and of what nothing is known. It says "no regression" only of what was judged. */
export function headlineOf(changes: readonly Change[], isUnfinished: boolean): string {
  const regressed = changes.filter(({ regressions }) => regressions.length > 0);
  const passed = changes.filter((change) => !regressed.includes(change));
  const count = (how: Change["judged"]): number => passed.filter(({ judged }) => judged === how).length;
  const failing = passed.filter(({ after }) => after && after.status !== "ok" && after.status !== "unsupported").length;
  const nothing = whyUnjudged(changes);
  const findings = [
    regressed.length > 0 && plural(regressed.length, "regression"),
    count("inconclusive") > 0 && `${plural(count("inconclusive"), "time")} inconclusive`,
    nothing ?? (count("nothing") > 0 && `the speed of ${plural(count("nothing"), "cell")} was not judged`),
    failing > 0 && `${plural(failing, "cell")} could not run`,
    isUnfinished && "the new run is unfinished",
  ].filter((text) => typeof text === "string");
  if (findings.length > 0) return formatList(findings);
  if (count("count") === 0) return "no regression";
  const which = count("time") > 0 ? `the time of ${plural(count("count"), "cell")} was not` : "no time was";
  return `no regression in counts or memory, but ${which} judged`;
}

export const limitsText = ({ timePercent, countPercent }: Limits): string =>
  `A time regresses when it is more than ${timePercent}% slower, with its whole interval above ${timePercent / 2}%. Unless the time is known to be within ${countPercent}%, the count and the allocations are held to that. Memory, leaks, growth and resources compare exactly.`;
