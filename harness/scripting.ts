import type { Results } from "../reports/results/schema.js";
import type { ReportOptions } from "./files/report.js";
import type { RunRequest } from "./measure/planning/plan.js";
import type { Watchers } from "./measure/progress.js";
import type { StressRequest } from "./stress/stress.js";

// Each loads its code when it is called, because a timed worker imports the library for a user's strategy.

/** Measures strategies on workloads. It writes nothing. */
export async function run(options: RunRequest & Watchers = {}): Promise<Results> {
  const [{ planRun }, { executeRun }] = await Promise.all([
    import("./measure/planning/plan.js"),
    import("./measure/run.js"),
  ]);
  return executeRun(await planRun(options), options);
}

/** Runs the mistakes, the checks and any soak on each strategy. It writes nothing. */
export async function stress(options: StressRequest & Watchers = {}): Promise<Results> {
  const { planStress, executeStress } = await import("./stress/stress.js");
  return executeStress(await planStress(options), options);
}

/**
 * Writes `results.json` and the report of one run, or a static site of several, and returns the paths.
 * A run is its results, or the path of their file.
 */
export async function report(
  runs: Results | string | readonly (Results | string)[],
  options: ReportOptions,
): Promise<string[]> {
  const [{ publish }, { readResults }] = await Promise.all([
    import("./files/report.js"),
    import("./files/results-file.js"),
  ]);
  const all = [runs].flat().map((each) => (typeof each === "string" ? readResults(each) : each));
  return publish(all, options);
}
