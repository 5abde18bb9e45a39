import type { Axis } from "../results/axes.js";
import type { Results } from "../results/schema.js";
import { axisSentences } from "../text/axes.js";
import { formatList } from "../text/units.js";
import { fieldOf } from "./candidates.js";
import { best } from "./rule.js";

/** What an axis shows, and for each strategy that has the option, the values that the rule would choose. */
export function axisFindings(results: Results, axis: Axis): string[] {
  const field = fieldOf(results, [axis.main]);
  const varied = axis.isOfStrategies ? axis.curves.filter(({ isLevel }) => !isLevel) : [];
  const bests = varied.flatMap(({ name, points }) => {
    const own = field.eligible.filter((one) => points.some(({ cell }) => cell.strategy === one.name));
    const chosen = best(own, field).map((one) => one.name);
    const values = points.filter(({ cell }) => chosen.includes(cell.strategy)).map(({ value }) => value);
    return values.length > 0 && values.length < points.length ? `${values.join(" or ")} for ${name}` : [];
  });
  return [...axisSentences(axis), ...(bests.length > 0 ? [`The best ${axis.name} is ${formatList(bests)}.`] : [])];
}
