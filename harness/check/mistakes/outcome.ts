import type { Mistake } from "../../../reports/results/schema.js";
import { formatCount } from "../../../reports/text/units.js";
import type { Container } from "../../../strategies/container.js";
import { CheckedHeap } from "../../../strategies/memory/checked-heap.js";
import { describeLeaks } from "../../../strategies/memory/finding.js";
import { awaitFinalizers } from "../../measure/event-loop.js";
import { runWhole } from "../../measure/job.js";
import { lostObjects } from "../../measure/untimed/survivors.js";
import { classify } from "../../system/processes/failure.js";
import { type Subject, TestBed } from "../test-bed.js";
import { EXPIRED, MEANT, type MistakeProgram } from "./program.js";

/** The checked heap is slow, and every mistake is repeated under a strategy whose reserve grows. */
const MOST_REPEATED_NODES = 2 ** 15;

export type Observed = Omit<Mistake, "mistake" | "strategy"> & { readonly overflowed?: boolean };

/** A corrupt heap can loop while it allocates. This ends that soon. */
const UNCHECKED_LIMIT = 64 * 2 ** 20;

/** The length of a bounded trial on the checked heap. */
const SHORT = 500;

type Attempt = { value: number | (() => number) } | { error: unknown };

const lengthOf = ({ bounded }: MistakeProgram): number => bounded?.length ?? 0;

function attempt(bed: TestBed, mistake: MistakeProgram, depth: number, onThrow = (): void => {}): Attempt {
  let value: number | (() => number) = 0;
  try {
    runWhole(bed.c, () => {
      try {
        value = mistake.run(bed, depth);
      } catch (error) {
        onThrow();
        throw error;
      }
      return 0;
    });
    return { value };
  } catch (error) {
    return { error };
  }
}

/** The same, with the finalizers that it leaves due. */
async function attemptToTheEnd(...given: Parameters<typeof attempt>): Promise<{ value: number } | { error: unknown }> {
  const result = attempt(...given);
  if ("error" in result) return result;
  try {
    await awaitFinalizers(given[0].c);
    return { value: typeof result.value === "function" ? result.value() : result.value };
  } catch (error) {
    return { error };
  }
}

const isRefusal = (error: unknown): boolean => (error as Error)?.name === "OwnershipError";

/** What a program that went well has left behind. It may run the program again, to tell a reserve from a leak. */
async function leftBehind(bed: TestBed, again: (c: Container) => unknown): Promise<Observed | undefined> {
  const { c, heap, capabilities } = bed;
  const { liveNodes, liveBytes } = heap.accounts;
  // An object that was never handed back to its pool is no leak if V8 collects it.
  const isInV8 = capabilities.managed && heap.accounts.heldBytes === 0;
  if (liveNodes !== 0 && !isInV8) {
    const leaks = heap instanceof CheckedHeap ? heap.leaks() : { direct: liveNodes, indirect: 0 };
    const evidence = describeLeaks({ ...leaks, nodes: liveNodes, bytes: liveBytes });
    return { outcome: "leak", evidence, leakedNodes: liveNodes, leakedBytes: liveBytes };
  }
  const leakedBytes = await heap.accounts.lostAtEachRun(() => again(c), heap.accounts.allocations, MOST_REPEATED_NODES);
  if (leakedBytes > 0) return { outcome: "leak", evidence: `${leakedBytes} bytes are never given back`, leakedBytes };
  const leakedNodes = capabilities.managed ? await lostObjects(c, capabilities, again) : 0;
  if (leakedNodes === 0) return undefined;
  return { outcome: "leak", evidence: `about ${leakedNodes} nodes survive a full collection`, leakedNodes };
}

/** Runs a mistake, and tells what happened first. */
async function observeOn(bed: TestBed, mistake: MistakeProgram, depth: number): Promise<Observed> {
  const finding = (): Error | undefined => (bed.heap instanceof CheckedHeap ? bed.heap.finding : undefined);
  let thrownFirst = false;
  const result = await attemptToTheEnd(bed, mistake, depth, () => {
    thrownFirst = !finding();
  });
  const misuse = thrownFirst ? undefined : finding();
  if (misuse) return { outcome: "corrupt", evidence: misuse.message };
  if ("error" in result) {
    if (isRefusal(result.error)) return { outcome: "refused", evidence: (result.error as Error).message };
    const { status, message } = classify(result.error);
    return { outcome: "crash", evidence: `${status}: ${message}`, overflowed: status === "stack-overflow" };
  }
  const { value } = result;
  if (value !== MEANT && value !== EXPIRED)
    return { outcome: "corrupt", evidence: `read ${value} in place of ${MEANT}` };
  const leak = await leftBehind(bed, (c) => attemptToTheEnd(Object.create(bed, { c: { value: c } }), mistake, depth));
  if (leak) return leak;
  const got = value === EXPIRED ? "the link had expired, so nothing was read" : `read ${MEANT} as meant`;
  const heldUntilScopeEnds = bed.capabilities.reclaim === "scope" || undefined;
  const left = heldUntilScopeEnds ? "the memory was held until the scope ended" : "nothing was left behind";
  return { outcome: "safe", evidence: `${got}, and ${left}`, heldUntilScopeEnds };
}

/**
 * The checked heap would take minutes over a long trial. So it sees a short one, and a long chain only to explain what
 * has gone wrong with that on the real heap.
 */
async function observeBounded(subject: Subject, mistake: MistakeProgram, unit: string): Promise<Observed> {
  const short = await observeOn(TestBed.checked(subject), mistake, SHORT);
  if (short.outcome === "corrupt") return short;
  const bed = TestBed.real(subject);
  const long = await observeOn(bed, mistake, lengthOf(mistake));
  const reached = `${formatCount(bed.reached)} ${unit}`;
  if (long.outcome === "safe" || long.outcome === "refused") return { ...long, bound: reached };
  if (!mistake.deep) return { ...long, evidence: `${long.evidence}, after ${reached}` };
  const isUnexplained = long.outcome === "corrupt" || long.evidence.startsWith("error:");
  // A stack trace for each of its nodes would take longer than the timeout.
  return isUnexplained ? observeOn(TestBed.checked({ ...subject, foreign: false }), mistake, lengthOf(mistake)) : long;
}

export async function observeMistake(subject: Subject, mistake: MistakeProgram): Promise<Observed> {
  const { needs, bounded } = mistake;
  const reason = (needs && subject.lacks?.[needs]) ?? mistake.inexpressible?.(subject.strategy.capabilities);
  if (reason) return { outcome: "inexpressible", evidence: reason };
  return bounded ? observeBounded(subject, mistake, bounded.unit) : observeOn(TestBed.checked(subject), mistake, 0);
}

/** What the program does on the real allocator, where nothing watches. */
export async function runUnchecked(subject: Subject, mistake: MistakeProgram): Promise<string> {
  const result = await attemptToTheEnd(TestBed.real(subject, UNCHECKED_LIMIT), mistake, lengthOf(mistake));
  if ("error" in result)
    return `${isRefusal(result.error) ? "is refused" : "crashes"}: ${classify(result.error).message}`;
  return result.value === MEANT
    ? `silently returns ${MEANT}, which looks right`
    : `silently returns ${result.value} in place of ${MEANT}`;
}

/** The shortest chain that overflows the stack: by doubling until one does, and then by bisection. */
export function breakingDepth(subject: Subject, mistake: MistakeProgram): number | undefined {
  const overflows = (depth: number): boolean => {
    const result = attempt(TestBed.real(subject), mistake, depth);
    return "error" in result && classify(result.error).status === "stack-overflow";
  };
  let [holds, breaks] = [0, 1];
  for (; !overflows(breaks); breaks *= 2) {
    if (breaks > lengthOf(mistake)) return undefined;
    holds = breaks;
  }
  while (breaks - holds > 1) {
    const middle = (holds + breaks) >> 1;
    if (overflows(middle)) breaks = middle;
    else holds = middle;
  }
  return breaks;
}
