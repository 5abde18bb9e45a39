import type { Cell } from "../../../reports/results/schema.js";
import type { WorkerFailure } from "../../workers/failure.js";
import { asFailure, type Worker, type WorkerOptions, withWorker } from "../../workers/worker.js";
import { type Job, wrongResult } from "../job.js";
import { singleRunFlags } from "../machine.js";
import { COLLECTING_FLAGS } from "./v8-heap.js";
import type { UntimedApi } from "./worker.js";

/** A cell before its timing, with what the timing must know. */
export interface Survey {
  cell: Cell;
  readonly heapBytes: number;
  readonly peakRssBytes: number;
}

const POINTS = { full: 24, brief: 4 };

/** Past this many ownership operations in an iteration, the timeline and the pauses would take minutes. */
const MOST_OPERATIONS = 20_000_000;

function untimed<T>(options: WorkerOptions, use: (worker: Worker<UntimedApi>) => Promise<T>): Promise<T> {
  const flags = [...(options.flags ?? []), ...COLLECTING_FLAGS];
  return withWorker(new URL("./worker.js", import.meta.url), { ...options, flags }, use);
}

/** A cell that has failed keeps no figures. */
export function failed(cell: Cell, { status, message }: WorkerFailure): Cell {
  return {
    ...cell,
    status,
    detail: message,
    samples: [],
    time: undefined,
    memory: undefined,
    pauses: undefined,
    process: undefined,
  };
}

export function modelChecksum(job: Job, options: WorkerOptions): Promise<number | WorkerFailure> {
  return untimed(options, (worker) => worker.call("expected", job)).catch(asFailure);
}

/**
 * Runs a cell alone and untimed: its checksum, its memory and, unless `brief`, its timeline and pauses. A cell that
 * fails here never reaches the timing. Timeline and pauses are only left out if they fail, since their own bookkeeping
 * may be the cause.
 */
export async function survey(
  blank: Cell,
  job: Job,
  expected: number,
  brief: boolean,
  options: WorkerOptions,
): Promise<Survey> {
  const cell = { ...blank };
  const isDetailed = ({ operations }: { operations: number }): boolean => !brief && operations <= MOST_OPERATIONS;
  const once = { ...options, flags: singleRunFlags(options.flags ?? []) };
  try {
    const { heapBytes, peakRssBytes, operations } = await untimed(once, async (worker) => {
      cell.form = await worker.call("load", job);
      const census = await worker.call("census", undefined);
      cell.checksum = census.checksum;
      if (census.checksum !== expected) throw wrongResult(census.checksum, expected);
      cell.memory = census.memory;
      // An estimate comes from the timeline. Exact figures stand without it.
      const needed = census.memory.estimate;
      if (needed || isDetailed(census)) {
        const memory = await worker
          .call("timeline", { census, points: isDetailed(census) ? POINTS.full : POINTS.brief })
          .catch(asFailure);
        if (!(memory instanceof Error)) cell.memory = isDetailed(census) ? memory : { ...memory, timeline: undefined };
        else if (needed) throw memory;
      }
      return census;
    });
    if (isDetailed({ operations })) {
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
