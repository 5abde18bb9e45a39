import { differences, partsOf } from "../../../reports/results/merge.js";
import type { Cell, Results, Settings } from "../../../reports/results/schema.js";
import { UsageError } from "../../usage-error.js";
import { definedFields, type RunRequest } from "./plan.js";

/**
 * The request of an interrupted run. What is `given` comes first, because results keep no path outside their folder.
 */
export function requestToResume({ settings }: Results, given: RunRequest): RunRequest {
  return {
    ...settings,
    workloads: settings.all ? undefined : settings.workloads,
    input: settings.input?.file,
    ...definedFields(given),
    inputOptions: { ...settings.input?.options, ...definedFields(given.inputOptions) },
  };
}

export function demandSameRun(earlier: Settings, now: Settings): void {
  const fields: (keyof Settings)[] = [
    "strategies",
    "workloads",
    "seed",
    "size",
    "quick",
    "sweep",
    "shard",
    "heapLimitBytes",
  ];
  const different: string[] = differences(earlier, now, fields);
  if (earlier.input?.sha256 !== now.input?.sha256) different.push("input");
  else if (earlier.input && now.input) different.push(...differences(earlier.input, now.input, ["nodes", "edges"]));
  if (different.length > 0)
    throw new UsageError(`cannot resume: the interrupted run differs in ${different.join(", ")}`);
}

/** Keeps an interrupted run's finished comparisons, and notes which machine measured what. */
export function continued(earlier: Results, fresh: Results): Results {
  const isPending = (cell: Cell): boolean =>
    earlier.pending.some((p) => p.workload === cell.workload && p.size === cell.size);
  const cells = earlier.cells.filter((cell) => !isPending(cell));
  const kept = partsOf(earlier).map((part) => ({
    ...part,
    workloads: part.workloads.filter((name) => cells.some((cell) => cell.workload === name)),
  }));
  const { startedAt, environment } = fresh;
  const added = { startedAt, environment, workloads: [...new Set(earlier.pending.map(({ workload }) => workload))] };
  const parts = [...kept, added].filter((part) => part.workloads.length > 0);
  return {
    ...earlier,
    cells: [...cells, ...fresh.cells],
    pending: fresh.pending,
    parts,
    environment: parts[0]?.environment ?? environment,
  };
}
