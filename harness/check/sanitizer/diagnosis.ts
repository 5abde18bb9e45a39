import type { Cell } from "../../../reports/results/schema.js";
import { formatCount } from "../../../reports/text/units.js";
import { strategies } from "../../../strategies/registry.js";
import type { Strategy } from "../../../strategies/strategy.js";
import { type Diagnosis, halved, jobOf, type Step, smallStep } from "../../measure/step.js";
import { builtInUrl, type ResolvedStrategy } from "../../system/modules/resolve.js";
import { built } from "../../system/own-files.js";
import { asFailure, WorkerFailure } from "../../system/processes/failure.js";
import type { Supervision } from "../../system/processes/subprocess.js";
import { withWorker } from "../../system/processes/worker.js";
import type { Outcome, SanitizerApi } from "./worker.js";

/** The operations, loads and stores that the checked heap gets: for a look at every cell, and to explain what went wrong. */
export const WORK = { look: 3_000_000, explain: 15_000_000 };

type Wrong = Extract<Outcome, { message: string }>;
export const isWrong = (outcome: Outcome): outcome is Wrong => "message" in outcome;
const isCaught = (outcome: Outcome): outcome is Wrong => outcome.kind === "misuse" || outcome.kind === "refusal";

/** Runs a cell on the checked heap, in a process of its own. If that finds something, a second run gets the user's lines. */
export async function inspectCell(
  step: Step,
  strategy: ResolvedStrategy,
  mostWork: number,
  supervision: Supervision,
): Promise<Outcome> {
  const attempt = (withLines: boolean): Promise<Outcome> =>
    withWorker<SanitizerApi, Outcome>(built("harness/check/sanitizer/worker.js"), supervision, (worker) =>
      worker.call("inspect", { job: jobOf(step, strategy), capabilities: strategy.capabilities, mostWork, withLines }),
    ).catch((error): Outcome => {
      const { status, message } = asFailure(error);
      return { kind: "failure", status, message };
    });
  const found = await attempt(false);
  if (!(isCaught(found) || (found.kind === "clean" && (found.lost || found.leak)))) return found;
  const located = await attempt(true);
  return located.kind === found.kind ? located : found;
}

/** Whether the size is to blame, and neither the workload nor the strategy. */
export const isTooLarge = (found: Outcome): boolean =>
  found.kind === "unfinished" || (isWrong(found) && /^(stack-overflow|out-of-memory)$/.test(found.status));

/**
 * Halves a step until the checked heap gets to its end.
 * @param above A size that need not be tried again.
 */
export async function inspectLargest(
  step: Step,
  strategy: ResolvedStrategy,
  mostWork: number,
  supervision: Supervision,
  above = 0,
): Promise<{ at: Step; found: Outcome }> {
  const found = await inspectCell(step, strategy, mostWork, supervision);
  const half = isTooLarge(found) ? halved(step) : undefined;
  return half && half.size > above ? inspectLargest(half, strategy, mostWork, supervision, above) : { at: step, found };
}

/**
 * The plainest of our strategies that gives the workload the same form. It puts no free off, so a misuse shows at once.
 */
function standIn(strategy: ResolvedStrategy): ResolvedStrategy {
  const { share, reclaim, linksExpire = false } = strategy.capabilities;
  const sharing = strategies.filter(({ capabilities }) => capabilities.share === share && !capabilities.managed);
  const isAlike = ({ capabilities }: Strategy): boolean =>
    capabilities.reclaim === reclaim && (capabilities.linksExpire ?? false) === linksExpire;
  const { name } = sharing.find(isAlike) ?? sharing[0];
  return { ...strategy, url: builtInUrl("strategies", name), options: {}, allocator: undefined, lacks: undefined };
}

/** A user's workload is to blame if it goes wrong on a strategy of ours. */
export async function blame(
  step: Step,
  strategy: ResolvedStrategy,
  found: Wrong,
  asked: Step,
  supervision: Supervision,
): Promise<Diagnosis> {
  const needsStandIn = step.workload.foreign && (strategy.foreign || found.kind !== "misuse");
  const second = needsStandIn ? await inspectCell(step, standIn(strategy), WORK.explain, supervision) : undefined;
  const telling = second?.kind === "misuse" && found.kind !== "misuse" ? second : found;
  let fault: Cell["fault"] = step.workload.foreign ? "workload" : "strategy";
  if (second && strategy.foreign && !isWrong(second)) fault = second.kind === "clean" ? "strategy" : undefined;
  // Running out of stack, memory or time, or lacking a capability, depends on both.
  if (telling.kind === "failure" && !/^(error|wrong-result)$/.test(telling.status)) fault = undefined;
  if (telling.kind === "failure" && telling.message.startsWith("OwnershipError")) fault = undefined;
  const where = step === asked ? "" : `. Found at a size of ${formatCount(step.size)}`;
  const message = (fault === "workload" && telling.asDoubleDrop) || telling.message;
  const failure = new WorkerFailure(telling.status, message + where);
  return { failure, fault, misuse: isCaught(telling) || undefined };
}

/** What a cell with a user's module must pass before it is measured. One that passes may still lose nodes. */
export async function firstLook(
  step: Step,
  strategy: ResolvedStrategy,
  supervision: Supervision,
): Promise<Diagnosis | { readonly lostAt?: string }> {
  const { at: small, found } = await inspectLargest(smallStep(step), strategy, WORK.look, supervision);
  if (!isCaught(found)) return { lostAt: found.kind === "clean" ? found.lost?.created : undefined };
  // A workload may be right at its own size, and never have been meant for a smaller one.
  const real = small === step ? found : await inspectCell(step, strategy, WORK.explain / 2, supervision);
  if (real.kind === "clean") return { lostAt: real.lost?.created };
  return isCaught(real)
    ? blame(step, strategy, real, step, supervision)
    : blame(small, strategy, found, step, supervision);
}

/** Looks for the misuse of memory behind a wrong checksum, an error or accounts that do not add up. */
export async function explain(
  step: Step,
  strategy: ResolvedStrategy,
  failure: WorkerFailure,
  supervision: Supervision,
): Promise<Diagnosis> {
  const { status, message, mayPass } = failure;
  if (mayPass || (status !== "wrong-result" && status !== "error")) return { failure };
  let { at, found } = await inspectLargest(smallStep(step), strategy, WORK.look, supervision);
  if (!isCaught(found) && at !== step) {
    const real = await inspectCell(step, strategy, WORK.explain, supervision);
    if (isWrong(real) || !isWrong(found)) [at, found] = [step, real];
  }
  const diagnosis = await blame(
    at,
    strategy,
    isWrong(found) ? found : { kind: "failure", status, message },
    step,
    supervision,
  );
  if (failure.isMisuse && !diagnosis.misuse) return { failure, fault: diagnosis.fault, misuse: true };
  const cause = diagnosis.failure.message;
  const detail = !diagnosis.misuse ? message : status === "wrong-result" ? `${message}, after ${cause}` : cause;
  return { ...diagnosis, failure: new WorkerFailure(status, detail) };
}

/** Whether a leak is the workload's doing, as that of a cycle under counts is. */
export async function leaksUnderStandIn(
  step: Step,
  strategy: ResolvedStrategy,
  supervision: Supervision,
): Promise<boolean> {
  const found = await inspectCell(step, standIn(strategy), WORK.explain, supervision);
  return found.kind !== "clean" || found.leak !== undefined || found.lost !== undefined;
}
