import { type Axis, pointAt } from "../results/axes.js";
import type { Results } from "../results/schema.js";
import { axisSentences, hasInterval, valueText } from "../text/axes.js";
import { typedName } from "../text/types.js";
import { formatList } from "../text/units.js";
import { fieldOf, hasTimes } from "./candidates.js";
import { fastest } from "./rule.js";

/** What the most threads do to each strategy's time. They took no turns with the fewest, so this has no interval. */
export function threadsSentence(results: Results, axis: Axis): string[] {
  const [fewest, most] = [axis.values[0], axis.values[axis.values.length - 1]];
  const factors = (axis.name === "threads" ? axis.curves : []).flatMap((curve) => {
    const [from, to] = [fewest, most].map((value) => pointAt(curve, value)?.cell.time?.medianMs);
    return from && to ? `${Number((to / from).toPrecision(2))}× with ${typedName(results, curve.name)}` : [];
  });
  return factors.length > 0
    ? [`Against the time on ${valueText(axis, fewest)}, the same work on ${most} takes about ${formatList(factors)}.`]
    : [];
}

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
  return [...threadsSentence(results, axis), ...axisSentences(axis), ...(bests.length > 0 ? [best] : [])];
}
