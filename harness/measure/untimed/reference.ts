import refcount from "../../../strategies/refcount.js";
import refcountCycles from "../../../strategies/refcount-cycles.js";
import { builtInUrl } from "../../system/modules/resolve.js";
import { built } from "../../system/own-files.js";
import { asFailure, WorkerFailure } from "../../system/processes/failure.js";
import type { Supervision } from "../../system/processes/subprocess.js";
import { type Worker, type WorkerOptions, withWorker } from "../../system/processes/worker.js";
import { jobOf, plainJobOf, type Step } from "../step.js";
import { countingFlags } from "../v8-flags.js";
import type { Point } from "./growth.js";
import type { Needs } from "./needs.js";
import type { UntimedApi } from "./worker.js";

/** What every cell of a step is held against. */
export interface Reference {
  /** The checksum. */
  readonly model: Promise<number | WorkerFailure>;
  /** Nothing, if they cannot be found in time. */
  readonly needs: Promise<(Needs & { readonly isLevel: boolean }) | undefined>;
  /** The peak of the live data at so many times the size. It rejects with a `WorkerFailure`. */
  liveBytesAt(times: number): Promise<number>;
}

/** The live data is level if half the size leaves it within this factor. */
const LEVEL = 1.1;

export function untimed<T>(options: WorkerOptions, use: (worker: Worker<UntimedApi>) => Promise<T>): Promise<T> {
  return withWorker(built("harness/measure/untimed.bundle.js"), options, use);
}

/** @param folder The working folder of an old version. */
export function askModel(step: Step, supervision: Supervision, folder?: string): Promise<number | WorkerFailure> {
  const job = plainJobOf(step);
  return untimed(supervision, (worker) =>
    worker.call("expected", { ...job, strategy: { ...job.strategy, folder } }),
  ).catch((error) => {
    const { status, message } = asFailure(error);
    return new WorkerFailure(status, `the workload's model failed: ${message}`);
  });
}

export function askReference(step: Step, supervision: Supervision): Reference {
  const { workload, inputFile } = step;
  const job = jobOf(step, { url: builtInUrl("strategies", refcount.name), options: {} });
  const options = { ...supervision, flags: countingFlags() };
  const liveBytesIn = async (worker: Worker<UntimedApi>, times: number): Promise<number> => {
    const how = { times, bySize: true, scoped: false, pauses: false, turns: 0, weighsV8: false };
    return (await worker.call("liveExtent", { job, how })).peakBytes;
  };
  const askNeeds = (): Reference["needs"] =>
    untimed(options, async (worker) => {
      const found = await worker.call("needs", { job, collectorUrl: builtInUrl("strategies", refcountCycles.name) });
      const mayBeLevel =
        found.freesEarly && !inputFile && !workload.info.exponential && workload.size.max === undefined;
      const atHalf = mayBeLevel && (await liveBytesIn(worker, 0.5).catch((error) => void asFailure(error)));
      return { ...found, isLevel: found.work.liveBytes <= LEVEL * (atHalf || Number.NaN) };
    });
  const known = new Map<number, Promise<number>>();
  return {
    model: askModel(step, supervision),
    needs: step.isForTimeAlone ? Promise.resolve(undefined) : askNeeds().catch((error) => void asFailure(error)),
    liveBytesAt(times) {
      known.set(times, known.get(times) ?? untimed(options, (worker) => liveBytesIn(worker, times)));
      return known.get(times) as Promise<number>;
    },
  };
}

/** A step's steps, of which growth is given for each. */
export const stepsOf = ({ workload, size }: Step): number => (workload.info.exponential ? 2 ** size : size);

/**
 * The memory of a longer run beside that of the live data. The second takes a further process, so it is asked for only if
 * the first has risen.
 */
export async function pointAt(point: Point, first: Point, { liveBytesAt }: Reference, bySize: boolean): Promise<Point> {
  const hasRisen = point.bytes > first.bytes || (point.smoothBytes ?? 0) > (first.smoothBytes ?? 0);
  return { ...point, liveBytes: bySize && hasRisen ? await liveBytesAt(point.times) : first.liveBytes };
}
