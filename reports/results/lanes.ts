import { partsOf } from "./parts.js";
import type { Cell, Results } from "./schema.js";

/** A lane as reports know it. Our own has no name. */
export interface LaneTitle {
  readonly name: string | undefined;
  readonly title: string;
}

export function laneNamed(results: Results, name: string | undefined): LaneTitle {
  const environments = [...partsOf(results).map(({ environment }) => environment), results.stress?.environment];
  const met = environments.flatMap((environment) => environment?.lanes ?? []).find((lane) => lane.name === name);
  return { name, title: name === undefined ? "TypeScript" : (met?.title ?? name) };
}

/** The lanes that have cells, in the order of those. */
export function lanesOf(results: Results): LaneTitle[] {
  return [...new Set(results.cells.map(({ lane }) => lane))].map((name) => laneNamed(results, name));
}

type OfLane = Pick<Cell, "strategy" | "lane">;

/** `unique` for `unique@cpp`. */
export const withoutLane = ({ strategy, lane }: OfLane): string =>
  lane === undefined ? strategy : strategy.replace(`@${lane}`, "");

/** The name that a strategy shares with its twins in other lanes. One that a report has renamed alone carries it. */
export const counterpartOf = (cell: OfLane & { readonly counterpart?: string }): string =>
  cell.counterpart ?? withoutLane(cell);

/** The lane of a strategy, by its name alone. */
export const laneIn = (strategy: string): string | undefined => /@([\w-]+)(?:#\d+)?(?: \(old\))?$/.exec(strategy)?.[1];
