import { partsOf } from "./parts.js";
import type { Cell, Results } from "./schema.js";

/** A lane as reports know it. Our own has no name. */
export interface LaneTitle {
  readonly name: string | undefined;
  readonly title: string;
}

/** The lanes that have cells, in the order of those. */
export function lanesOf(results: Results): LaneTitle[] {
  const met = partsOf(results).flatMap(({ environment }) => environment.lanes ?? []);
  return [...new Set(results.cells.map(({ lane }) => lane))].map((name) => ({
    name,
    title: name === undefined ? "TypeScript" : (met.find((lane) => lane.name === name)?.title ?? name),
  }));
}

/** A cell's strategy without its lane: `unique` for `unique@cpp`. */
export function counterpartOf({ strategy, lane }: Pick<Cell, "strategy" | "lane">): string {
  return lane === undefined ? strategy : strategy.replace(`@${lane}`, "");
}
