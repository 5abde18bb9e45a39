import type { Axis } from "../results/axes.js";
import type { Results } from "../results/schema.js";
import { axisSentences, hasInterval } from "../text/axes.js";
import { formatList } from "../text/units.js";
import { fieldOf, hasTimes } from "./candidates.js";
import { fastest } from "./rule.js";

/** What an axis shows, and for each strategy that has the option, its fastest values among those that are not ruled out. */
export function axisFindings(results: Results, axis: Axis): string[] {
  const field = fieldOf(results, [axis.main]);
  const varied = axis.isOfStrategies ? axis.curves.filter(({ isLevel }) => !isLevel) : [];
  const bests = varied.flatMap(({ name, points }) => {
    const timed = points.filter(({ cell }) => hasInterval(cell));
    const own = field.eligible.filter((one) => timed.some(({ cell }) => cell.strategy === one.name));
    const chosen = hasTimes(results) ? fastest(own, { ...field, isTimed: true }).map((one) => one.name) : [];
    const values = timed.filter(({ cell }) => chosen.includes(cell.strategy)).map(({ value }) => value);
    return values.length > 0 && values.length < timed.length ? `${values.join(" or ")} for ${name}` : [];
  });
  const best = `The fastest ${axis.name} that is not ruled out is ${formatList(bests)}.`;
  return [...axisSentences(axis), ...(bests.length > 0 ? [best] : [])];
}
