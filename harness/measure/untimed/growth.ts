import type { Memory } from "../../../reports/results/schema.js";
import { asFailure } from "../../system/processes/failure.js";

// Memory grows if the peak of a run keeps rising with its length, while that of the live data does not. The one test for
// that is to run the workload 4, 16 and more times as long, until the peak stops rising or the work allowed is spent.

export type Growth = Pick<Memory, "grows" | "growthBytesPerStep">;

/** A table that doubles does so at least once while its contents rise by this factor. */
const FACTOR = 4;
/** In calls to the container: a level peak is believed after the first, and a rising one after the second. */
const CALLS = { level: 2 ** 18, rising: 2 ** 22 };
const LONGEST = FACTOR ** 6;
/** A last rise of less than this share of the first peak is the luck of a longer run, which meets rarer states. */
const LEAST_RISE = 0.1;
/** Steady growth makes each rise `FACTOR` times the last. One far below that is slowing, and one far above has only begun. */
const STEADY = { least: 1.5, most: 8 };
/** What V8's own data may move an estimate by. */
export const V8_NOISE_BYTES = 2 ** 17;

/** Whether a run is one of the last, which only a peak that keeps rising calls for. */
export const isLongRun = (times: number, calls: number): boolean => times > FACTOR && times * calls >= CALLS.rising;

/** The memory of a run of some length. */
export interface Point {
  readonly times: number;
  readonly bytes: number;
  /** A smoother figure for the same, if there is one. */
  readonly smoothBytes?: number;
  /** That of the live data, where it depends on the length. */
  readonly liveBytes?: number;
}

export interface Trend {
  /** Rejects with a `WorkerFailure`. */
  at(times: number): Promise<Point>;
  readonly first: Point;
  /** In a run of the usual length. */
  readonly calls: number;
  readonly steps: number;
  /** A rise of up to this is none. */
  readonly noiseBytes?: number;
}

/** How far the memory rose beyond what the live data accounts for. */
function riseOf(from: Point, to: Point, field: "bytes" | "smoothBytes"): number {
  const [before, after] = [from[field] ?? from.bytes, to[field] ?? to.bytes];
  const added = Math.max(0, (to.liveBytes ?? 0) - (from.liveBytes ?? 0));
  // The strategy's nodes may be larger than the live ones, and an allocator may round new ones up to twice their size.
  return after - before - added * Math.max(2, Math.min(FACTOR, before / (from.liveBytes || 1)));
}

export async function growthOf({ at, first, calls, steps, noiseBytes = 0 }: Trend): Promise<Growth> {
  const points = [first];
  let hasWaited = false;
  const rise = (back: number): number => {
    const [from, to] = points.slice(-2 - back);
    return Math.max(riseOf(from, to, "bytes"), riseOf(from, to, "smoothBytes"));
  };
  const growing = (bytes: number, times: number): Growth => ({
    grows: true,
    growthBytesPerStep: Number((bytes / times / steps).toPrecision(3)),
  });
  for (let times = FACTOR; ; times *= FACTOR) {
    const last = points[points.length - 1];
    const next = await at(times).catch(asFailure);
    if (next instanceof Error) {
      if (next.mayPass) throw next;
      if (next.status !== "out-of-memory") return {};
      return growing(Math.max(1, last.bytes - (last.liveBytes ?? 0)), last.times);
    }
    points.push(next);
    const hasSpent = (limit: number): boolean => times * calls >= limit || times >= LONGEST;
    if (rise(0) <= noiseBytes) {
      if (hasSpent(CALLS.level)) return { grows: false };
      continue;
    }
    if (points.length < 3 || !hasSpent(CALLS.rising)) continue;
    if (rise(0) <= noiseBytes + LEAST_RISE * first.bytes) return { grows: false };
    const isSlowing = rise(0) < STEADY.least * rise(1);
    if ((isSlowing || rise(0) > STEADY.most * rise(1)) && !hasWaited) {
      hasWaited = true;
      continue;
    }
    if (isSlowing) return {};
    const smooth = riseOf(last, next, "smoothBytes");
    return growing(smooth > 0 ? smooth : rise(0), times - last.times);
  }
}
