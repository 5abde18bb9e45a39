import type { Mistake } from "../../../reports/results/schema.js";
import { describeLeaks } from "../../../strategies/memory/finding.js";
import { runWhole } from "../../measure/job.js";
import { observe } from "../../measure/untimed/observe.js";
import { Survivors } from "../../measure/untimed/v8-heap.js";
import { classify } from "../../workers/failure.js";
import { type Subject, TestBed } from "../test-bed.js";
import { CHAIN_DEPTH, MEANT, type MistakeProgram } from "./programs.js";

export type Observed = Omit<Mistake, "mistake" | "strategy"> & { readonly overflowed?: boolean };

/** A corrupt heap can loop while it allocates. This ends that soon. */
const UNCHECKED_LIMIT = 64 * 2 ** 20;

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

/** Runs a mistake under the checked heap, and tells what happened first. */
export async function observeMistake(subject: Subject, mistake: MistakeProgram): Promise<Observed> {
  const { capabilities } = subject.strategy;
  const reason = mistake.inexpressible?.(capabilities);
  if (reason) return { outcome: "inexpressible", evidence: reason };

  const bed = TestBed.checked(subject);
  const survivors = new Survivors();
  if (capabilities.managed)
    bed.c = observe(bed.c, { after: (operation, gained) => operation === "create" && survivors.watch(gained) });
  let thrownFirst = false;
  const result = attempt(bed, mistake, CHAIN_DEPTH, () => {
    thrownFirst = !bed.heap.finding;
  });

  if (bed.heap.finding && !thrownFirst) return { outcome: "corrupt", evidence: bed.heap.finding.message };
  if ("error" in result) {
    if (isRefusal(result.error)) return { outcome: "refused", evidence: (result.error as Error).message };
    const { status, message } = classify(result.error);
    return { outcome: "crash", evidence: `${status}: ${message}`, overflowed: status === "stack-overflow" };
  }
  if (result.value !== MEANT) return { outcome: "corrupt", evidence: `read ${result.value} in place of ${MEANT}` };
  const leaks = bed.heap.leaks();
  if (leaks.nodes > 0)
    return { outcome: "leak", evidence: describeLeaks(leaks), leakedNodes: leaks.nodes, leakedBytes: leaks.bytes };
  const kept = capabilities.managed ? await survivors.count() : 0;
  // Used here so that it lives through the count, with whatever it has kept.
  bed.c.settle();
  if (kept > 0)
    return { outcome: "leak", evidence: `about ${kept} nodes survive a full collection`, leakedNodes: kept };
  return { outcome: "safe", evidence: `read ${MEANT} as meant, and nothing was left behind` };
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
