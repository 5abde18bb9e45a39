import { shellWord } from "../../reports/results/command.js";
import { leaks } from "../../reports/results/comparisons.js";
import type { Cell, Check } from "../../reports/results/schema.js";
import { leakText } from "../../reports/text/cells.js";
import { formatCount, plural } from "../../reports/text/units.js";
import { laneCell } from "../lanes/lane-cell.js";
import type { LaneStrategy } from "../lanes/lane-strategies.js";
import { CompileError, firstError } from "../lanes/toolchain.js";
import type { Trial } from "../lanes/trials.js";
import { type Step, smallStep } from "../measure/step.js";
import { askReference } from "../measure/untimed/reference.js";
import { scrub } from "../system/privacy.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { NOT_CHECKED } from "./demands.js";

/** By the names of their programs in lanes/cpp/trials/contract, each with how far it goes. */
const RULES: Readonly<Record<string, readonly [rule: string, extent: string]>> = {
  "many-owners": ["a node may have more than 65,536 owners", "70,000 owners"],
  "long-chain": ["a long chain is freed", "180,000 nodes"],
  "failed-allocation": ["a failed allocation or constructor changes nothing", "each allocation of 100 nodes"],
  "each-destructor": ["each of many destructors runs exactly once", "100,000 resources"],
  "random-operations": ["random constructions, conversions and assignments agree with a model", "200 programs"],
};

type Finding = Pick<Check, "passed" | "skipped" | "detail">;
const notChecked = (why: string): Finding => ({ passed: true, skipped: true, detail: `${NOT_CHECKED}: ${why}` });

async function findingIn(cell: Cell, { program }: LaneStrategy, { size, threads }: Step): Promise<Finding> {
  if (cell.status !== "ok") return { passed: false, detail: cell.detail ?? cell.status };
  const isExpected = cell.work?.cycles === true && cell.form === "owning edges";
  if (leaks(cell) && !isExpected)
    return { passed: false, detail: `it leaks ${leakText(cell)}, at a size of ${formatCount(cell.size)}` };
  if (!cell.memory) return notChecked("its memory comes neither from operator new nor from malloc during the run");
  if (!program.sanitized) return notChecked("the compiler has no sanitizer to see a misuse");
  if (threads && !(await program.watchedForRaces?.()))
    return notChecked("the compiler has no sanitizer to see a data race");
  const extent = `to a size of ${formatCount(cell.size)}, and ${formatCount(size)} under the sanitizers${threads ? `, with ${plural(threads, "thread")} and no data race` : ""}`;
  return {
    passed: true,
    detail: leaks(cell) ? `${extent}. It leaks ${leakText(cell)}, as counts do on a cycle` : extent,
  };
}

/** Nothing, for a rule that does not apply. */
function findingOf(trial: Trial | string, extent: string): Finding | undefined {
  if (typeof trial === "string") return notChecked(trial);
  const { outcome, evidence } = trial;
  if (outcome === "rejected") return notChecked(`it does not compile: ${evidence}`);
  if (outcome === "inexpressible") return undefined;
  return outcome === "safe" ? { passed: true, detail: extent } : { passed: false, detail: `${outcome}: ${evidence}` };
}

/** Holds a C++ policy to those rules of the contract that apply to it. */
export async function checkPolicyContract({ name, spec, program, strategy }: LaneStrategy): Promise<Check[]> {
  const trials = await program.contract?.(strategy).catch((error) => {
    if (!(error instanceof CompileError)) throw error;
    return `it does not compile: ${scrub(firstError(error))}`;
  });
  return Object.entries(RULES).flatMap(([program, [rule, extent]]) => {
    const trial = typeof trials === "object" ? trials[program] : (trials ?? "the compiler has no sanitizer");
    const finding = findingOf(trial, extent);
    return finding ? { strategy: name, rule, ...finding, replay: `ownbench check -s ${shellWord(spec)}` } : [];
  });
}

/** Runs a C++ policy on each step, under the sanitizers and then against the model. */
export async function checkPolicy(
  policy: LaneStrategy,
  steps: readonly Step[],
  areNamed: boolean,
  supervision: Supervision,
): Promise<Check[]> {
  const { name, spec } = policy;
  const checks: Check[] = [];
  for (const step of steps) {
    const { cell } = await laneCell(step, policy, askReference(step, supervision), supervision);
    const replay = `ownbench check -s ${shellWord(spec)} -w ${step.workload.name} --size ${step.size}`;
    const rule = `${step.workload.name} gives its checksum, and neither misuses nor leaks memory`;
    const isUnsupported = cell.status === "unsupported";
    // Of all the workloads, those that it does not have go without saying.
    if (isUnsupported && !areNamed) continue;
    const finding = isUnsupported
      ? notChecked(cell.detail ?? cell.status)
      : await findingIn(cell, policy, smallStep(step));
    checks.push({ strategy: name, rule, ...finding, replay });
    // A misuse would only show again on every other workload.
    if (cell.misuse) break;
  }
  return checks;
}
