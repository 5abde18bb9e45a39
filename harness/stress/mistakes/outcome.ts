import type { Mistake } from "../../../reports/results/schema.js";
import type { Container } from "../../../strategies/container.js";
import { CheckedHeap } from "../../../strategies/memory/checked-heap.js";
import { describeLeaks } from "../../../strategies/memory/finding.js";
import { runWhole } from "../../measure/job.js";
import { lostObjects } from "../../measure/untimed/survivors.js";
import { classify } from "../../workers/failure.js";
import { type Subject, TestBed } from "../test-bed.js";
import { CHAIN_DEPTH, EXPIRED, MEANT, type MistakeProgram } from "./programs.js";

export type Observed = Omit<Mistake, "mistake" | "strategy"> & { readonly overflowed?: boolean };

/** A corrupt heap can loop while it allocates. This ends that soon. */
const UNCHECKED_LIMIT = 64 * 2 ** 20;

const SHORT_CHAIN = 500;

function attempt(
  bed: TestBed,
  mistake: MistakeProgram,
  depth: number,
  onThrow = (): void => {},
): { value: number } | { error: unknown } {
  let value = 0;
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

const isRefusal = (error: unknown): boolean => (error as Error)?.name === "OwnershipError";

/** What a program that went well has left behind. It may run the program again, to tell a reserve from a leak. */
async function leftBehind(bed: TestBed, again: (c: Container) => void): Promise<Observed | undefined> {
  const { c, heap, capabilities } = bed;
  const { liveNodes, liveBytes } = heap.accounts;
  // An object that was never handed back to its pool is no leak if V8 collects it.
  const isInV8 = capabilities.managed && heap.accounts.heldBytes === 0;
  if (liveNodes !== 0 && !isInV8) {
    const leaks = heap instanceof CheckedHeap ? heap.leaks() : { direct: liveNodes, indirect: 0 };
    const evidence = describeLeaks({ ...leaks, nodes: liveNodes, bytes: liveBytes });
    return { outcome: "leak", evidence, leakedNodes: liveNodes, leakedBytes: liveBytes };
  }
  const leakedBytes = heap.accounts.lostAtEachRun(() => again(c));
  if (leakedBytes > 0) return { outcome: "leak", evidence: `${leakedBytes} bytes are never given back`, leakedBytes };
  const leakedNodes = capabilities.managed ? await lostObjects(c, capabilities, again) : 0;
  if (leakedNodes === 0) return undefined;
  return { outcome: "leak", evidence: `about ${leakedNodes} nodes survive a full collection`, leakedNodes };
}

/** Runs a mistake, and tells what happened first. */
async function observeOn(bed: TestBed, mistake: MistakeProgram, depth: number): Promise<Observed> {
  const finding = (): Error | undefined => (bed.heap instanceof CheckedHeap ? bed.heap.finding : undefined);
  let thrownFirst = false;
  const result = attempt(bed, mistake, depth, () => {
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
  const leak = await leftBehind(bed, (c) => void attempt(Object.create(bed, { c: { value: c } }), mistake, depth));
  if (leak) return leak;
  const got = value === EXPIRED ? "the link had expired, so nothing was read" : `read ${MEANT} as meant`;
  const heldUntilScopeEnds = bed.capabilities.reclaim === "scope" || undefined;
  const left = heldUntilScopeEnds ? "the memory was held until the scope ended" : "nothing was left behind";
  return { outcome: "safe", evidence: `${got}, and ${left}`, heldUntilScopeEnds };
}

/**
 * The checked heap would take seconds over a long chain. So it sees a short one, and the long one only to explain what
 * has gone wrong with that on the real heap.
 */
async function observeDeep(subject: Subject, mistake: MistakeProgram): Promise<Observed> {
  const short = await observeOn(TestBed.checked(subject), mistake, SHORT_CHAIN);
  if (short.outcome === "corrupt") return short;
  const long = await observeOn(TestBed.real(subject), mistake, CHAIN_DEPTH);
  const isUnexplained = long.outcome === "corrupt" || long.evidence.startsWith("error:");
  // A stack trace for each of its nodes would take longer than the timeout.
  return isUnexplained ? observeOn(TestBed.checked({ ...subject, foreign: false }), mistake, CHAIN_DEPTH) : long;
}

export async function observeMistake(subject: Subject, mistake: MistakeProgram): Promise<Observed> {
  const { capabilities } = subject.strategy;
  const reason = mistake.inexpressible?.(capabilities);
  if (reason) return { outcome: "inexpressible", evidence: reason };
  return mistake.deep ? observeDeep(subject, mistake) : observeOn(TestBed.checked(subject), mistake, CHAIN_DEPTH);
}

/** What the program does on the real allocator, where nothing watches. */
export function runUnchecked(subject: Subject, mistake: MistakeProgram): string {
  const result = attempt(TestBed.real(subject, UNCHECKED_LIMIT), mistake, CHAIN_DEPTH);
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
    if (breaks > CHAIN_DEPTH) return undefined;
    holds = breaks;
  }
  while (breaks - holds > 1) {
    const middle = (holds + breaks) >> 1;
    if (overflows(middle)) breaks = middle;
    else holds = middle;
  }
  return breaks;
}
