import { bloatedFootprint, type Comparison, isLeakUnknown, leaks, neverOverlapped } from "../results/comparisons.js";
import type { Place } from "../results/key.js";
import type { Cell, Settings } from "../results/schema.js";
import { mean } from "../statistics/averages.js";
import { CONFIDENCE, type Estimate } from "../statistics/interval.js";
import { isNearTie, isRough, reachOf } from "../statistics/verdict.js";
import { formatBytes, formatCount, formatRange, formatRatio, formatTime, plural } from "./units.js";

// The words for a cell, which the terminal, the tables and the charts share.

export const NO_FIGURE = "–";

/** Why a cell lacks a figure. */
export function failureText(cell: Cell): string {
  if (cell.fault === "workload") return "workload at fault";
  if (neverOverlapped(cell)) return "too little overlap";
  return cell.status === "ok" ? "not measured" : cell.status.replaceAll("-", " ");
}

/** A time never appears without its leak. */
export function timeText(cell: Cell): string {
  if (!cell.time) return failureText(cell);
  return formatTime(cell.time.medianMs) + (leaks(cell) ? " (leaks)" : "");
}

export function ratioText({ time }: Cell): string {
  return time ? `${formatRatio(time.ratio)}×` : NO_FIGURE;
}

export function hasVerdict({ time }: Cell): boolean {
  return time !== undefined && time.verdict !== "baseline" && time.confidence >= CONFIDENCE;
}

/** How far apart two may be at most, in percent, if that is unresolved but under twice the noise threshold. */
export function withinPercent(cell: Cell): number | undefined {
  const { time } = cell;
  return time?.verdict === "unresolved" && isNearTie(time, cell) ? Math.ceil(100 * reachOf(time)) : undefined;
}

export function verdictText(cell: Cell): string {
  const within = withinPercent(cell);
  if (within !== undefined) return `within ${within}%`;
  return cell.time && (hasVerdict(cell) || cell.time.verdict === "baseline") ? cell.time.verdict : NO_FIGURE;
}

/** A ratio that stands without its interval. One that is too rough to quote gives way to the interval. */
export const quotedRatioText = (time: Estimate): string =>
  `${isRough(time) ? formatRange(time.low, time.high) : formatRatio(time.ratio)}×`;

export const SIGNS_KEY = "≈ is about level, ? is unresolved, and a range is a rough figure.";

/** A ratio after its sign: ≈ for no difference that matters, and ? for one that is not resolved. */
export function signedRatioText(cell: Cell): string {
  if (cell.time && isRough(cell.time)) return quotedRatioText(cell.time);
  const isLevel = cell.time?.verdict === "same" || withinPercent(cell) !== undefined;
  return (isLevel ? "≈" : verdictText(cell) === "unresolved" && !leaks(cell) ? "?" : "") + ratioText(cell);
}

export function intervalText({ time }: Cell): string {
  if (!time || time.verdict === "baseline" || time.confidence === 0) return NO_FIGURE;
  const range = `${formatRatio(time.low)}–${formatRatio(time.high)}`;
  return time.confidence < CONFIDENCE ? `${range} (${Math.round(100 * time.confidence)}%)` : range;
}

export function bytesText({ memory }: Cell, bytes: number | undefined): string {
  return bytes === undefined ? NO_FIGURE : (memory?.estimate ? "~" : "") + formatBytes(bytes);
}

/** A peak never appears without a footprint that is far above it. */
export function peakText(cell: Cell): string {
  if (cell.status === "ok" && !cell.memory) return "unknown";
  const uncharged = cell.memory?.unchargedBytes;
  if (uncharged) return `${bytesText(cell, cell.memory?.peakBytes)} and ~${formatBytes(uncharged)} uncharged`;
  const footprint = cell.threads ? cell.memory?.footprintBytes : bloatedFootprint(cell);
  return (
    bytesText(cell, cell.memory?.peakBytes) +
    (footprint ? ` (footprint ${cell.threads ? "~" : ""}${formatBytes(footprint)})` : "")
  );
}

export function leakText(cell: Cell): string {
  const { memory } = cell;
  if (!memory) return cell.status === "ok" ? "unknown" : NO_FIGURE;
  if (!leaks(cell) && memory.lateNodes) return `none (~${formatCount(memory.lateNodes)} freed late)`;
  if (!leaks(cell)) return isLeakUnknown(cell) ? "unknown" : "none";
  const bytes = bytesText(cell, memory.leakedBytes);
  return memory.leakedNodes > 0 ? `${plural(memory.leakedNodes, "node")}, ${bytes}` : `${bytes} besides nodes`;
}

export function growthText({ memory }: Cell): string {
  if (memory?.grows === undefined) return memory ? "unknown" : NO_FIGURE;
  const { grows, growthBytesPerStep: bytes = 0, estimate, unchargedBytes } = memory;
  return grows
    ? `${estimate || unchargedBytes ? "~" : ""}${bytes < 10 ? `${Number(bytes.toPrecision(2))} B` : formatBytes(bytes)} a step`
    : "no";
}

/** The most resources that were open at once, and any that were still open at the end. */
export function openText({ resources }: Cell): string {
  if (!resources) return NO_FIGURE;
  const { mostOpen, unreleased, late, estimate } = resources;
  const count = (amount: number): string => (estimate ? "~" : "") + formatCount(amount);
  const left = [
    ...(late > 0 ? [`${count(late)} released late`] : []),
    ...(unreleased > late ? [`${count(unreleased - late)} never released`] : []),
  ];
  return count(mostOpen) + (left.length > 0 ? ` (${left.join(", ")})` : "");
}

/** How much of its time a cell's threads ran together: in its samples, or else in the best repetition that was left out. */
export function overlapText({ samples, leftOut = [] }: Cell): string {
  const kept = samples.flatMap(({ overlap }) => overlap ?? []);
  const known = leftOut.filter((overlap) => overlap !== null);
  if (kept.length + known.length === 0) return leftOut.length > 0 ? "unknown" : NO_FIGURE;
  return `${Math.floor(100 * (kept.length > 0 ? mean(kept) : Math.max(...known)))}%`;
}

/** Its threads and its unusual options, to follow a workload's name or size. */
export function variantText({ threads, workloadOptions = {} }: Pick<Place, "threads" | "workloadOptions">): string {
  const options = Object.entries(workloadOptions).map(([name, value]) => `, ${name}=${value}`);
  return (threads === undefined ? "" : `, ${plural(threads, "thread")}`) + options.join("");
}

/** A place in a run: its workload, and what tells it from the workload's other places. */
export function placeName(place: Place, { sweep, vary }: Settings): string {
  return place.workload + (sweep || vary?.size ? ` at ${place.size}` : "") + variantText(place);
}

export function sizeText(comparison: Comparison): string {
  return `${formatCount(comparison.size)} ${comparison.workload.unit}${variantText(comparison)}`;
}

/** Why a lane has no figures for a workload. */
export function absenceText({ lane, cells }: Comparison): string {
  return lane.name === undefined ? `unsupported in ${lane.title}: ${cells[0].detail}` : `unsupported in ${lane.title}`;
}

/** The size, and the lane unless it is our own. */
export function placeText(comparison: Comparison): string {
  const { name, title } = comparison.lane;
  return sizeText(comparison) + (name === undefined ? "" : `, in ${title}`);
}

/** A duration within two readings of the clock is mostly the clock. */
export function pauseText(ms: number, clockMs: number): string {
  return ms < 2 * clockMs ? `< ${formatTime(2 * clockMs)}` : formatTime(ms);
}
