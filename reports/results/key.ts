import type { Cell, Results } from "./schema.js";

// What tells one cell from another. Everything that matches, merges, resumes or orders cells goes by this.

/** What a run measures in one go: the cells that take turns. */
export type Place = Results["pending"][number];

/** Without the other fields of a cell. */
export const placeIn = ({ workload, size, threads, workloadOptions }: Place): Place => ({
  workload,
  size,
  threads,
  workloadOptions,
});

export const placeKey = (place: Place): string => JSON.stringify(placeIn(place));

export const cellKey = (cell: Place & Pick<Cell, "strategy">): string => placeKey(cell) + cell.strategy;

export function isAt(place: Place): (other: Place) => boolean {
  const key = placeKey(place);
  return (other) => other.workload === place.workload && placeKey(other) === key;
}

const valuesOf = ({ workloadOptions = {} }: Place): string => JSON.stringify(workloadOptions);

/** The order of one workload's places. The last is its main one: with the usual options, the most threads and the largest size. */
export const byPlace = (a: Place, b: Place): number =>
  Number(!a.workloadOptions) - Number(!b.workloadOptions) ||
  valuesOf(a).localeCompare(valuesOf(b), "en", { numeric: true }) ||
  (a.threads ?? 0) - (b.threads ?? 0) ||
  a.size - b.size;

/** A strategy's name or its spec, without the value of one option, or without those of all its own. */
export const withoutOption = (strategy: string, option?: string): string =>
  strategy.replace(/:([\w-]+)=[^:#]*?(?=:|#|$| \(old\))/g, (whole, name) =>
    option === name || (!option && name !== "allocator") ? "" : whole,
  );
