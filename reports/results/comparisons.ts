import type { Cell, Results, WorkloadInfo } from "./schema.js";

/** The cells of one workload at one size. They were timed together, so only they compare with each other. */
export interface Comparison {
  readonly workload: WorkloadInfo;
  readonly size: number;
  readonly cells: readonly Cell[];
}

/** One workload's comparisons, by rising size. There are several only after a sweep. */
export function comparisonsOf(results: Results, workload: WorkloadInfo): Comparison[] {
  const cells = results.cells.filter((cell) => cell.workload === workload.name);
  const sizes = [...new Set(cells.map((cell) => cell.size))].sort((a, b) => a - b);
  return sizes.map((size) => ({ workload, size, cells: cells.filter((cell) => cell.size === size) }));
}

export function allComparisons(results: Results): Comparison[] {
  return results.workloads.flatMap((workload) => comparisonsOf(results, workload));
}

/** Each workload at its largest size. */
export function mainComparisons(results: Results): Comparison[] {
  return results.workloads.flatMap((workload) => comparisonsOf(results, workload).slice(-1));
}

/** A workload that goes wrong says nothing about any strategy, not even those under which it happens to finish. */
export function isWorkloadAtFault({ cells }: Comparison): boolean {
  return cells.some(({ fault }) => fault === "workload");
}

export function leaks(cell: Cell): boolean {
  return (cell.memory?.leakedNodes ?? 0) > 0;
}
