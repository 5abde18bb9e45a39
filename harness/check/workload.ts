import { type } from "node:os";
import { commandLine } from "../../reports/results/command.js";
import type { Check } from "../../reports/results/schema.js";
import { formatCount, formatList, plural } from "../../reports/text/units.js";
import { type Capabilities, freesOnDrop } from "../../strategies/strategy.js";
import { CANNOT_SHARE } from "../measure/job.js";
import { halved, type Step, smallStep } from "../measure/step.js";
import { stepsOf } from "../measure/untimed/reference.js";
import type { ResolvedStrategy } from "../system/modules/resolve.js";
import { inParallel } from "../system/processes/pool.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { NOT_CHECKED } from "./demands.js";
import { blame, inspectLargest, isTooLarge, isWrong, leaksUnderStandIn, WORK } from "./sanitizer/diagnosis.js";
import type { Outcome } from "./sanitizer/worker.js";

const RULES = {
  misuse: "it misuses no memory",
  failure: "it gives its model's checksum, every time",
  share: "it shares a node only where the strategy can",
  leak: "it drops all that it makes",
};

/** Under which strategies a breach of each rule would show. */
const SHOWN_BY: Readonly<Record<string, (capabilities: Capabilities) => boolean>> = {
  [RULES.misuse]: (capabilities) => freesOnDrop(capabilities) && !capabilities.managed && !capabilities.countsNodes,
  [RULES.failure]: () => true,
  [RULES.share]: ({ share }) => share === "none",
  [RULES.leak]: (capabilities) =>
    freesOnDrop(capabilities) && (capabilities.share !== "alias" || capabilities.scopeCleanup),
};

/** What came of a workload under one strategy. */
type Trial = { readonly strategy: ResolvedStrategy } & (
  | { readonly kind: "clean"; readonly size: number }
  | { readonly kind: "unsupported" }
  | { readonly kind: "unfinished"; readonly why: string }
  | { readonly kind: "breach"; readonly rule: string; readonly culprit: string; readonly detail: string }
);

async function trialOf(
  { at, found }: { at: Step; found: Outcome },
  step: Step,
  strategy: ResolvedStrategy,
  supervision: Supervision,
): Promise<Trial> {
  const breach = (rule: string, culprit: string, detail: string): Trial => ({
    kind: "breach",
    rule,
    culprit,
    detail,
    strategy,
  });
  const unfinished = (why: string): Trial => ({ kind: "unfinished", why, strategy });
  const where = `at a size of ${formatCount(at.size)}`;
  if (found.kind === "unsupported") return { kind: "unsupported", strategy };
  if (isWrong(found)) {
    if (isTooLarge(found)) return unfinished(`${found.status} even ${where}`);
    // At the small size it must have hung.
    if (found.status === "timeout" && at.size > smallStep(step).size)
      return unfinished(`${found.message} ${where}. Raise --timeout`);
    const { failure, fault, misuse } = await blame(at, strategy, found, step, supervision);
    const rule = misuse ? RULES.misuse : failure.message.includes(CANNOT_SHARE) ? RULES.share : RULES.failure;
    return breach(rule, fault === "strategy" ? strategy.name : step.workload.name, failure.message);
  }
  if (found.kind !== "clean") return unfinished(`too much work even ${where}. Raise --operations`);
  if (found.lost && !strategy.foreign) {
    const { nodes, created } = found.lost;
    return breach(
      RULES.leak,
      step.workload.name,
      `leak: it never drops ${plural(nodes, "node")}; created at ${created}`,
    );
  }
  // Where nodes can be shared, a cycle that leaks may be the very point of the workload.
  if (found.leak && strategy.capabilities.share !== "alias" && !strategy.foreign)
    return breach(RULES.leak, step.workload.name, `leak: ${found.leak}`);
  if (found.leak && strategy.foreign && !(await leaksUnderStandIn(at, strategy, supervision)))
    return breach(RULES.leak, strategy.name, `leak: ${found.leak}, ${where}`);
  return { kind: "clean", size: at.size, strategy };
}

/** Tries a small size, and then the largest half of the workload's own that the work allows. */
async function tryOn(
  step: Step,
  strategy: ResolvedStrategy,
  mostWork: number,
  supervision: Supervision,
): Promise<Trial> {
  const small = await inspectLargest(smallStep(step), strategy, mostWork, supervision);
  const first = await trialOf(small, step, strategy, supervision);
  if (first.kind !== "clean" || small.found.kind !== "clean") return first;
  const mostSteps = (stepsOf(small.at) * mostWork) / small.found.work;
  let from = step;
  while (stepsOf(from) > mostSteps) from = halved(from) ?? small.at;
  if (from.size <= first.size) return first;
  const large = await inspectLargest(from, strategy, mostWork, supervision, first.size);
  return isTooLarge(large.found) ? first : trialOf(large, step, strategy, supervision);
}

/** What can be said of a rule that no trial broke. */
function keptRule(rule: string, trials: readonly Trial[], { size }: Step): Pick<Check, "detail" | "skipped"> {
  const notChecked = (why: string): Pick<Check, "detail" | "skipped"> => ({
    detail: `${NOT_CHECKED}${why}`,
    skipped: true,
  });
  const namesOf = (some: readonly Trial[]): string => formatList(some.map(({ strategy }) => strategy.name));
  const showing = trials.filter(({ strategy }) => SHOWN_BY[rule](strategy.capabilities));
  const unfinished = trials.filter((trial) => trial.kind === "unfinished");
  if (unfinished.length > 0) return notChecked(` under ${namesOf(unfinished)}: ${unfinished[0].why}`);
  const lacking = trials.filter(({ kind, strategy }) => kind === "unsupported" && strategy.foreign);
  if (lacking.length > 0)
    return notChecked(` under ${namesOf(lacking)}, which cannot run it. check -s says what it lacks`);
  if (showing.length === 0) return notChecked(": none of these strategies would show it. Add manual to -s");
  const clean = trials.filter((trial) => trial.kind === "clean");
  if (!clean.some((trial) => showing.includes(trial)))
    return notChecked(`: the workload does not support ${namesOf(showing)}, which would show it`);
  const least = Math.min(...clean.map((trial) => trial.size));
  const supported = clean.length < trials.length ? ", which are all that it supports" : "";
  const further = least < size ? ` out of ${formatCount(size)}. --operations goes further` : "";
  return {
    detail: `${clean.length} of ${trials.length} strategies${supported}, twice each, to a size of ${formatCount(least)}${further}`,
  };
}

/**
 * Runs a workload on the checked heap under each strategy.
 * @param operations The work that each trial may do.
 */
export async function checkWorkload(step: Step, supervision: Supervision, operations?: number): Promise<Check[]> {
  const { workload, strategies, seed, size } = step;
  const trials = await inParallel(strategies, (strategy) =>
    tryOn(step, strategy, operations ?? WORK.look, supervision),
  );
  const breaches = trials.filter((trial) => trial.kind === "breach");
  return Object.values(RULES).flatMap((rule): Check[] => {
    const own = breaches.filter((breach) => breach.rule === rule);
    const stopped = { detail: `${NOT_CHECKED}: it stopped at the rule that it breaks`, skipped: true };
    if (own.length === 0)
      return [
        {
          strategy: workload.name,
          rule,
          passed: true,
          ...(breaches.length > 0 ? stopped : keptRule(rule, trials, step)),
        },
      ];
    return [...new Set(own.map(({ culprit }) => culprit))].map((culprit) => {
      const same = own.filter((breach) => breach.culprit === culprit);
      const [{ detail, strategy }] = same;
      const flags = {
        "-w": workload.spec,
        "-s": strategy.spec,
        "--size": size,
        "--seed": seed,
        "--operations": operations,
      };
      const replay = commandLine("check", flags, type());
      const under = `Under ${formatList(same.map((breach) => breach.strategy.name))}.`;
      return { strategy: culprit, rule, passed: false, detail: `${detail}\n${under}`, replay };
    });
  });
}
