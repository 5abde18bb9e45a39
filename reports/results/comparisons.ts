import { byPlace, isAt, type Place, placeIn, placeKey } from "./key.js";
import { type LaneTitle, lanesOf } from "./lanes.js";
import type { Cell, Results, WorkloadInfo } from "./schema.js";

/** The cells of one place in one lane. They have one baseline, and only they compete with each other. */
export interface Comparison extends Omit<Place, "workload"> {
  readonly workload: WorkloadInfo;
  readonly lane: LaneTitle;
  readonly cells: readonly Cell[];
}

export const placeOf = (comparison: Comparison): Place =>
  placeIn({ ...comparison, workload: comparison.workload.name });

/** One workload's comparisons in each lane. The last of a lane is its main one. */
export function byLane(results: Results, workload: WorkloadInfo): Comparison[][] {
  const lanes = lanesOf(results).map((lane) => {
    const cells = results.cells.filter((cell) => cell.workload === workload.name && cell.lane === lane.name);
    const places = new Map(cells.map((cell) => [placeKey(cell), placeIn(cell)]));
    return [...places.values()]
      .sort(byPlace)
      .map((place) => ({ ...place, workload, lane, cells: cells.filter(isAt(place)) }));
  });
  return lanes.filter((all) => all.length > 0);
}

export function allComparisons(results: Results): Comparison[] {
  return results.workloads.flatMap((workload) => byLane(results, workload).flat());
}

/** In each lane, a workload at its largest size, with the most threads, and with its usual options or else the last. */
export function mainsOf(results: Results, workload: WorkloadInfo): Comparison[] {
  return byLane(results, workload).flatMap((all) => all.slice(-1));
}

export function mainComparisons(results: Results): Comparison[] {
  return results.workloads.flatMap((workload) => mainsOf(results, workload));
}

/** Whether its lane does not have the workload. That says nothing about the strategies. */
export function isOutOfLane({ lane, threads, cells }: Comparison): boolean {
  // TypeScript lacks the workloads with threads. Another lane may lack any other.
  const mayLack = threads === undefined ? lane.name !== undefined : lane.name === undefined;
  return mayLack && cells.every(({ status }) => status === "unsupported");
}

/** A workload that goes wrong says nothing about any strategy, not even those under which it happens to finish. */
export function isWorkloadAtFault({ cells }: Comparison): boolean {
  return cells.some(({ fault }) => fault === "workload");
}

export function leaks({ memory, resources }: Cell): boolean {
  const neverReleased = resources ? resources.unreleased - resources.late : 0;
  return (memory?.leakedNodes ?? 0) + (memory?.leakedBytes ?? 0) + neverReleased > 0;
}

/** The most resources that a comparison's workload needs at once, if it has any and that is known. */
export function neededResources({ cells }: Pick<Comparison, "cells">): number | undefined {
  return cells.find(({ resources }) => resources?.needed !== undefined)?.resources?.needed;
}

/** Whether nothing showed that any node was freed: not the heap, not the strategy's accounts and not V8. */
export function isLeakUnknown(cell: Cell): boolean {
  if (!cell.memory) return cell.status === "ok";
  return cell.memory?.estimate === true && cell.memory.allocations > 0 && cell.memory.frees === 0 && !leaks(cell);
}

/** A footprint is far above the peak from this factor on, if it is also large enough to matter. */
const FAR = { factor: 1.5, bytes: 2 ** 16 };

/** The exact footprint, where free blocks that nothing could use have made it far larger than the peak. */
export function bloatedFootprint({ memory, threads }: Cell): number | undefined {
  // That one is in pages, and differs from run to run.
  if (threads) return undefined;
  const { peakBytes = 0, footprintBytes = 0 } = memory ?? {};
  return footprintBytes > Math.max(FAR.factor * peakBytes, peakBytes + FAR.bytes) ? footprintBytes : undefined;
}

export const ranOnInput = ({ settings }: Results, { workload }: Comparison): boolean =>
  settings.input !== undefined && workload.takesInput === true;

/** From this turnover on, the nodes that die early outnumber those that are live. */
export const CHURN = 2;

/** Threads that ran at the same time for less than this share of a repetition did not meet the contention of real ones. */
export const ENOUGH_OVERLAP = 0.9;

/** Whether every repetition of a cell was left out for that reason. */
export const neverOverlapped = ({ samples, leftOut }: Cell): boolean => leftOut !== undefined && samples.length === 0;
