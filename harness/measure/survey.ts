import type { Cell } from "../../reports/results/schema.js";
import type { WorkerFailure } from "../workers/failure.js";
import { asFailure, type Worker, type WorkerOptions, withWorker } from "../workers/worker.js";
import { type Job, wrongResult } from "./job.js";
import type { UntimedApi } from "./untimed-worker.js";
import { COLLECTING_FLAGS } from "./v8-heap.js";

/** A cell before its timing, with what the timing must know. */
export interface Survey {
  cell: Cell;
  readonly heapBytes: number;
  readonly peakRssBytes: number;
}

const POINTS = { full: 24, brief: 4 };

function untimed<T>(options: WorkerOptions, use: (worker: Worker<UntimedApi>) => Promise<T>): Promise<T> {
  const flags = [...(options.flags ?? []), ...COLLECTING_FLAGS];
  return withWorker(new URL("./untimed-worker.js", import.meta.url), { ...options, flags }, use);
}

/** A cell that has failed keeps no time. */
export function failed(cell: Cell, { status, message }: WorkerFailure): Cell {
  return { ...cell, status, detail: message, samples: [], time: undefined, pauses: undefined, process: undefined };
}

export function modelChecksum(job: Job, options: WorkerOptions): Promise<number | WorkerFailure> {
  return untimed(options, (worker) => worker.call("expected", job)).catch(asFailure);
}

/**
 * Runs a cell alone and untimed: its checksum, its memory and, unless `brief`, its pauses. A cell that fails here
 * never reaches the timing. Timeline and pauses are left out if they fail, since their bookkeeping may be the cause.
 */
export async function survey(
  blank: Cell,
  job: Job,
  expected: number,
  brief: boolean,
  options: WorkerOptions,
): Promise<Survey> {
  const cell = { ...blank };
  try {
    const { heapBytes, peakRssBytes } = await untimed(options, async (worker) => {
      cell.form = await worker.call("load", job);
      const census = await worker.call("census", undefined);
      cell.checksum = census.checksum;
      if (census.checksum !== expected) throw wrongResult(census.checksum, expected);
      cell.memory = await worker
        .call("timeline", { census, points: brief ? POINTS.brief : POINTS.full })
        .catch((error) => {
          if (census.memory.estimate || !asFailure(error)) throw error;
          return census.memory;
        });
      return census;
    });
    if (!brief) {
      cell.pauses = await untimed(options, async (worker) => {
        await worker.call("load", job);
        return worker.call("pauses", heapBytes);
      }).catch((error) => void asFailure(error));
    }
    return { cell, heapBytes, peakRssBytes };
  } catch (error) {
    return { cell: failed(cell, asFailure(error)), heapBytes: 0, peakRssBytes: 0 };
  }
}
