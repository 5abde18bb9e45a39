import type { Cell, Results } from "./schema.js";

// What tells one cell from another. Everything that matches, merges, resumes or orders cells goes by this.

/** What a run measures in one go: the cells that take turns. */
export type Place = Results["pending"][number];

/** Without the other fields of a cell. */
export const placeIn = ({ workload, size, threads }: Place): Place => ({ workload, size, threads });

export const placeKey = (place: Place): string => JSON.stringify(placeIn(place));

export const cellKey = (cell: Place & Pick<Cell, "strategy">): string => placeKey(cell) + cell.strategy;

export function isAt(place: Place): (other: Place) => boolean {
  const key = placeKey(place);
  return (other) => other.workload === place.workload && placeKey(other) === key;
}

/** The order of one workload's places. */
export const byPlace = (a: Place, b: Place): number => (a.threads ?? 0) - (b.threads ?? 0) || a.size - b.size;
