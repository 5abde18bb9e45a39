import type { Memory, Work } from "../../reports/results/schema.js";
import type { Step } from "../measure/step.js";
import type { Growth } from "../measure/untimed/growth.js";

// A program gives only its peak, so growth is told from two runs: the real one, and one of a quarter of its length.

/** Buffers double and allocators round, so the peak must outgrow the live data by this factor. */
const MARGIN = 1.25;

/** Nothing, for a step that has no shorter form. */
export function shorterStep(step: Step): Step | undefined {
  const size = step.workload.info.exponential ? step.size - 2 : Math.floor(step.size / 4);
  return size >= 1 && !step.inputFile ? { ...step, size } : undefined;
}

export interface Extent {
  readonly step: Step;
  readonly memory: Memory;
  readonly work: Work;
}

export function growthBetween(short: Extent, long: Extent): Growth {
  const liveFactor = Math.max(1, long.work.liveBytes / short.work.liveBytes || 1);
  const surplus = long.memory.peakBytes - liveFactor * short.memory.peakBytes;
  if (long.memory.peakBytes <= MARGIN * liveFactor * short.memory.peakBytes) return { grows: false };
  // Copies of shared nodes outgrow them too, and are live all the same.
  if (long.work.shares && liveFactor > MARGIN) return {};
  const steps = ({ step }: Extent): number => (step.workload.info.exponential ? 2 ** step.size : step.size);
  return { grows: true, growthBytesPerStep: Number((surplus / (steps(long) - steps(short))).toPrecision(3)) };
}
