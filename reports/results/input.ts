import type { Comparison } from "./comparisons.js";
import type { Results } from "./schema.js";

/** The built-in workloads that took an input in the versions that did not record it. */
const FIRST_TAKERS = ["cyclic-graph", "cyclic-graph-weak", "graph-copy"];

export function ranOnInput({ settings: { input } }: Results, { workload, size }: Comparison): boolean {
  if (!input) return false;
  const { takesInput, sha256, name } = workload;
  return takesInput ?? (size === input.nodes && (sha256 !== undefined || FIRST_TAKERS.includes(name.split("#")[0])));
}
