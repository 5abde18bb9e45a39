import type { Comparison } from "../results/comparisons.js";
import { counterpartOf } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { type Ratio, ratioBetween } from "../statistics/timing.js";
import { hasVerdict, quotedRatioText } from "../text/cells.js";
import { formatList } from "../text/units.js";
import { fieldOf } from "./candidates.js";
import { fastest, ranked } from "./rule.js";

const MOST_FLIPS = 3;

/** Two strategies, and the first one's time against the second's in each of two lanes. */
interface Pair {
  readonly names: readonly [string, string];
  readonly ratios: readonly [Ratio, Ratio];
}

const gap = ({ ratios: [a, b] }: Pair): number => Math.abs(Math.log(a.ratio / b.ratio));
const isFlipped = ({ ratios }: Pair): boolean =>
  ["faster", "slower"].every((verdict) => ratios.some((ratio) => ratio.verdict === verdict));

/** What two lanes say of one workload, as far as they have the same strategies. */
function twoLanes(results: Results, lanes: readonly [Comparison, Comparison]): string[] {
  const [here, there] = lanes.map(({ lane }) => lane.title);
  const cellIn = (cells: readonly Cell[], name: string): Cell | undefined =>
    cells.find((cell) => cell.time && counterpartOf(cell) === name);
  const inBoth = (cellsOf: (lane: Comparison) => readonly Cell[]): string[] =>
    lanes[0].cells.map(counterpartOf).filter((name) => lanes.every((lane) => cellIn(cellsOf(lane), name)));

  const eligible = inBoth((lane) => fieldOf(results, [lane]).eligible.map(({ cells }) => cells[0]));
  const [ours, theirs] = lanes.map((lane) => {
    const field = fieldOf(results, [lane]);
    const competing = ranked(field).filter(({ counterpart }) => eligible.includes(counterpart));
    return fastest(competing, field).map(({ counterpart }) => counterpart);
  });
  const shared = ours.filter((name) => theirs.includes(name));
  const isPartial = lanes.some(({ cells }) =>
    cells.some((cell) => cell.time && !eligible.includes(counterpartOf(cell))),
  );
  const scope = isPartial ? " This counts only the strategies that pass in both languages." : "";
  const winners =
    shared.length === 0
      ? `${here} and ${there} disagree on time: the fastest is ${formatList(ours)} in ${here}, and ${formatList(theirs)} in ${there}.${scope}`
      : `${here} and ${there} agree on time: ${formatList(shared)} ${shared.length > 1 ? "are" : "is"} among the fastest in both.${scope}`;

  const timed = inBoth(({ cells }) => cells);
  const pairs = timed.flatMap((second, index) =>
    timed.slice(index + 1).flatMap((first): Pair[] => {
      const [a, b] = lanes.map(({ cells }) =>
        ratioBetween(cellIn(cells, first) as Cell, cellIn(cells, second) as Cell, cells),
      );
      return a && b ? [{ names: [first, second], ratios: [a, b] }] : [];
    }),
  );
  const figures = ({ names, ratios }: Pair): string =>
    `${names[0]} takes ${quotedRatioText(ratios[0])} as long as ${names[1]} in ${here}, and ${quotedRatioText(ratios[1])} in ${there}`;
  const byGap = pairs.toSorted((a, b) => gap(b) - gap(a));
  const flips = byGap.filter(isFlipped);
  const more = flips.length > MOST_FLIPS ? `; and ${flips.length - MOST_FLIPS} more` : "";
  const order =
    flips.length > 0
      ? `The order flips: ${flips.slice(0, MOST_FLIPS).map(figures).join("; ")}${more}.`
      : "No two strategies change places.";
  const widest = byGap.find(({ names, ratios: [a, b] }) => names[1] === timed[0] && (a.high < b.low || b.high < a.low));
  return [
    ...(eligible.length > 1 ? [winners] : []),
    ...(pairs.length > 0 ? [order] : []),
    ...(widest && !flips.slice(0, MOST_FLIPS).includes(widest) ? [`The largest difference: ${figures(widest)}.`] : []),
  ];
}

/** Where each further lane agrees with the first on the winner, where the order flips, and by how much. */
export function laneSentences(results: Results, [first, ...others]: readonly Comparison[]): string[] {
  return others.flatMap((other) => {
    const hasVerdicts = [first, other].every(({ cells }) => cells.some(hasVerdict));
    return hasVerdicts ? twoLanes(results, [first, other]).join(" ") || [] : [];
  });
}
