import { differences } from "../../../reports/results/merge.js";
import type { Results, Settings } from "../../../reports/results/schema.js";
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
