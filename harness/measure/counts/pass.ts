import type { Counts } from "../../../reports/results/counts.js";
import type { ResolvedStrategy } from "../../system/modules/resolve.js";
import { built } from "../../system/own-files.js";
import { asFailure } from "../../system/processes/failure.js";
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

/** What one iteration of a cell executes, or nothing if that cannot be counted in time. The cell stands without it. */
export async function countExecuted(
  step: Step,
  strategy: ResolvedStrategy,
  { heapBytes, leavesFinalizers }: Census,
  supervision: Supervision,
): Promise<Counts | undefined> {
  const options = { ...supervision, flags: coverageFlags(strategy.capabilities, step.heapLimitBytes) };
  const count = (): Promise<Counts | undefined> =>
    withWorker<CountsApi, Executed[]>(built("harness/measure/counts.bundle.js"), options, (worker) =>
      worker.call("count", { job: jobOf(step, strategy), heapBytes }),
    ).then(placed, (error) => void asFailure(error));
  const counts = await count();
  if (!counts) return undefined;
  // A user's module may ask for the time, or for a random number.
  const isForeign = strategy.foreign || step.workload.foreign;
  const varies = leavesFinalizers || (isForeign && (await count())?.executed !== counts.executed);
  return { ...counts, estimate: varies || undefined };
}
