import type { Settings } from "../../reports/results/schema.js";
import type { Step } from "../measure/step.js";
import { UsageError } from "../system/error.js";
import type { ResolvedWorkload } from "../system/modules/resolve.js";
import { type Axes, workloadOptionsOf } from "./vary.js";

// The places at which a run measures a workload: its sizes, its numbers of threads and the values of its options.

type Request = Pick<Settings, "size" | "sweep"> & { readonly workloads?: unknown };

const SWEEP_DECADES = 3;
const SWEEP_STEPS = 6;

/** Half decades down from `top`, which is raised if there are not three decades below it. */
export function sweepSizes(top: number, exponential: boolean): number[] {
  const span = 10 ** SWEEP_DECADES;
  const largest = Math.max(exponential ? 2 ** top : top, exponential ? 2 ** 11 : span);
  const scales = Array.from({ length: SWEEP_STEPS + 1 }, (_, step) => largest / span ** (1 - step / SWEEP_STEPS));
  return [...new Set(scales.map((scale) => Math.round(exponential ? Math.log2(scale) : scale)))];
}

/** In rising order. */
export function sizesOf({ name, size, info }: ResolvedWorkload, request: Request, axes: Axes): number[] {
  const given = (axes.size as number[] | undefined) ?? (request.size === undefined ? [] : [request.size]);
  // Among all workloads, one size can only mean an amount of work, and not a depth.
  const asDepth = size.exponential && !request.workloads;
  const chosen = given.map((each) => (asDepth ? Math.max(1, Math.round(Math.log2(each))) : each));
  const top = chosen.at(-1) ?? size.default;
  if (given.length > 0 && top > (size.max ?? top))
    throw new UsageError(`a size of ${top} is too large: ${name} takes ${size.max} ${size.unit} at most`);
  return request.sweep ? sweepSizes(top, info.exponential) : [...new Set([...chosen, top])];
}

/** Only the largest size has its pauses and its timeline measured. */
export function stepsAt(
  common: Omit<Step, "size">,
  sizes: readonly number[],
  threads: readonly number[] | undefined,
  axes: Axes,
): Step[] {
  const { workload } = common;
  return workloadOptionsOf(workload, axes).flatMap((workloadOptions) =>
    ((workload.takesThreads && threads) || [undefined]).flatMap((count) =>
      sizes.map((size) => {
        const varied = { ...((axes.size || sizes.length > 1) && { size }), ...(count && { threads: count }) };
        return {
          ...common,
          size,
          threads: count,
          workloadOptions,
          varied,
          brief: common.brief || size !== sizes.at(-1),
        };
      }),
    ),
  );
}
