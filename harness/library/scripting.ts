import type { Check, Results } from "../../reports/results/schema.js";
import type { CheckRequest } from "../run/check.js";
import type { RunRequest } from "../run/plan.js";
import type { Watchers } from "../run/progress.js";
import type { ReportOptions } from "../run/publish.js";
import type { StressRequest } from "../run/stress.js";
import { UsageError } from "../system/error.js";
import type { WithUrls } from "./options.js";

// Each loads its code when it is called, because a timed worker imports the library for a user's strategy.

async function validated<Options>(given: WithUrls<Options>): Promise<Options> {
  return (await import("./options.js")).validated<Options>(given);
}

/** Measures strategies on workloads, or with `timing: false` only checks them and counts memory. It writes nothing. */
export async function run(given: WithUrls<RunRequest & Watchers> = {}): Promise<Results> {
  const options = await validated<RunRequest & Watchers>(given);
  const [{ planRun }, { executeRun }] = await Promise.all([import("../run/plan.js"), import("../run/run.js")]);
  return executeRun(await planRun(options), options);
}

/** Runs the mistakes, the checks and any soak on each strategy. It writes nothing. */
export async function stress(given: WithUrls<StressRequest & Watchers> = {}): Promise<Results> {
  const options = await validated<StressRequest & Watchers>(given);
  const { planStress, executeStress } = await import("../run/stress.js");
  return executeStress(await planStress(options), options);
}

/** Holds strategies, workloads or an allocator to the contract, and returns each rule with its outcome. */
export async function check(given: WithUrls<CheckRequest & Pick<Watchers, "signal">>): Promise<Check[]> {
  const options = await validated<CheckRequest & Pick<Watchers, "signal">>(given);
  const { planChecks } = await import("../run/check.js");
  const checks: Check[] = [];
  for (const examination of await planChecks(options)) checks.push(...(await examination.run(options.signal)));
  return checks;
}

type Run = Results | string | URL;

/**
 * Writes `results.json` and the report of one run, or a static site of several, and returns the paths.
 * A run is its results, or the path of their file.
 */
export async function report(runs: Run | readonly Run[], given: WithUrls<ReportOptions>): Promise<string[]> {
  const options = await validated<ReportOptions>(given);
  if (options.out === undefined) throw new UsageError("a report needs the option out, the folder to write to");
  const [{ publish }, { withoutRunsOwn }, { readResults }, { pathOf }] = await Promise.all([
    import("../run/publish.js"),
    import("../system/files/edition.js"),
    import("../system/files/results-file.js"),
    import("../system/files/location.js"),
  ]);
  const resultsOf = (each: Run): Results =>
    typeof each === "string" || each instanceof URL ? readResults(pathOf(each)) : each;
  const all = [runs].flat().map(resultsOf);
  return (await publish(all, withoutRunsOwn(options, all))).paths;
}
