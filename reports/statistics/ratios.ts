import type { Cell, Sample } from "../results/schema.js";

type Sampled = Pick<Cell, "samples">;

/** Total time over iterations, and not their median, which would drop periodic pauses. */
export function iterationMs({ totalMs, iterations }: Pick<Sample, "totalMs" | "iterations">): number {
  return totalMs / iterations;
}

/** What may make a cell's slices slow: only the machine, also V8's collector, or also a user's code. */
const KINDS = ["steady", "collector", "foreign"] as const;

export function kindOf({ samples }: Sampled): (typeof KINDS)[number] {
  if (samples.some(({ mayPause }) => mayPause)) return "foreign";
  return samples.every(({ steadyMs }) => steadyMs) ? "steady" : "collector";
}

const rankOf = (cell: Sampled): number => KINDS.indexOf(kindOf(cell));

export const plainestFirst = <T extends Sampled>(cells: readonly T[]): T[] =>
  cells.toSorted((a, b) => rankOf(a) - rankOf(b));

/** The one whose kind decides how the ratio of the two is taken and judged. */
export const noisier = <T extends Sampled>(one: T, other: T): T => (rankOf(one) > rankOf(other) ? one : other);

/** The ratio in each repetition that two cells shared. Slow slices are left out only if neither may pause. */
export function pairedRatios(cell: Sampled, baseline: Sampled): number[] {
  const field = kindOf(noisier(cell, baseline)) === "steady" ? "steadyMs" : "wholeMs";
  const timeOf = (sample: Sample): number => sample[field] ?? iterationMs(sample);
  return cell.samples.flatMap((sample) => {
    const partner = baseline.samples.find(({ set }) => set === sample.set);
    return partner ? [timeOf(sample) / timeOf(partner)] : [];
  });
}
