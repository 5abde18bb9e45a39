import type { Counts } from "../../../reports/results/counts.js";
import type { Cell } from "../../../reports/results/schema.js";
import type { ResolvedStrategy } from "../../system/modules/resolve.js";
import { built } from "../../system/own-files.js";
import { asFailure, type WorkerFailure } from "../../system/processes/failure.js";
import type { Supervision } from "../../system/processes/subprocess.js";
import { withWorker } from "../../system/processes/worker.js";
import { sourcePlace } from "../../system/user-lines.js";
import { jobOf, type Step } from "../step.js";
import type { Census } from "../untimed/census.js";
import { coverageFlags } from "../v8-flags.js";
import { countsOf } from "./functions.js";
import type { CountsApi, Executed } from "./worker.js";

/** Done here, and not in the worker, so that a run reads each source map once. */
function placed(all: readonly Executed[]): Counts {
  return countsOf(
    "blocks",
    all.map((each) => ({ ...each, place: () => sourcePlace(each.url, each.offset) })),
  );
}

/** What one iteration of a cell executes, or why that could not be counted. The cell stands without it. */
export async function countExecuted(
  step: Step,
  strategy: ResolvedStrategy,
  { heapBytes, leavesFinalizers }: Census,
  supervision: Supervision,
): Promise<Pick<Cell, "counts" | "uncounted">> {
  const options = { ...supervision, flags: coverageFlags(strategy.capabilities, step.heapLimitBytes) };
  const count = (): Promise<Counts | WorkerFailure> =>
    withWorker<CountsApi, Executed[]>(built("harness/measure/counts.bundle.js"), options, (worker) =>
      worker.call("count", { job: jobOf(step, strategy), heapBytes }),
    ).then(placed, asFailure);
  const counts = await count();
  if (counts instanceof Error) return { uncounted: counts.message };
  if (leavesFinalizers) return { counts: { ...counts, estimate: true } };
  // A user's module may ask for the time, or for a random number.
  const again = strategy.foreign || step.workload.foreign ? await count() : counts;
  const spread = again instanceof Error ? undefined : Math.abs(again.executed - counts.executed);
  return { counts: spread === 0 ? counts : { ...counts, estimate: true, spread } };
}
