import type { Mistake } from "../../reports/results/schema.js";
import { formatList } from "../../reports/text/units.js";
import type { LaneRequest } from "../lanes/built-in.js";
import type { LaneStrategy } from "../lanes/lane-strategies.js";
import { CompileError, firstError } from "../lanes/toolchain.js";
import type { Trial, Trials } from "../lanes/trials.js";
import { inParallel } from "../system/processes/pool.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { MISTAKES } from "./mistakes/programs.js";

/** It shows whether `deep-teardown` is safe only because of the strategy's loop. */
const WITHOUT_LOOP = "default-drop";
/** As the programs in lanes/ have them. */
const BOUNDS: Readonly<Record<string, string>> = {
  "stale-handle": "100,000 reuses",
  "deep-teardown": "180,000 nodes",
  "deep-copy": "180,000 nodes",
};

/** These take a compiled language's own types, so TypeScript has no program for them. */
const ONLY_IN_LANES = [
  { name: "skipped-destructor", does: "Puts a file in a node, and leaves its scope" },
  { name: "wrong-container", does: "Looks an index or a key up in another container" },
  { name: "forgotten-count", does: "Lets the last user of a shared file go, and does not touch its count" },
];
const NO_PROGRAM: Trial = { outcome: "inexpressible", evidence: "the design has no such operation" };

function columnOf(strategy: string, isArena: boolean, trials: Trials): Mistake[] {
  if (Object.keys(trials).length === 0) return [];
  return [...MISTAKES, ...ONLY_IN_LANES].map(({ name, does }) => {
    const { outcome, evidence, heldUntilScopeEnds } = trials[name] ?? NO_PROGRAM;
    const needsLoop = name === "deep-teardown" && outcome === "safe" && trials[WITHOUT_LOOP]?.outcome === "crash";
    return {
      mistake: name,
      does,
      strategy,
      outcome,
      evidence: needsLoop ? `${evidence}, with a loop. Without the loop, ${trials[WITHOUT_LOOP].evidence}` : evidence,
      bound: outcome === "safe" || outcome === "refused" ? BOUNDS[name] : undefined,
      needsLoop: needsLoop || undefined,
      heldUntilScopeEnds: heldUntilScopeEnds || (outcome === "safe" && isArena) || undefined,
    };
  });
}

const HARMS: readonly Trial["outcome"][] = ["leak", "crash", "corrupt"];

/** A scratch arena is two types side by side, and a mistake can be made with either. The worse outcome counts. */
async function trialsOf({ program, strategy, capabilities }: LaneStrategy): Promise<Trials> {
  const of = async (name: string): Promise<Trials> => (await program.mistakes?.(name)) ?? {};
  if (capabilities?.nodes !== "scratch") return of(strategy);
  const [lasting, scratch] = [await of("unique"), await of("arena")];
  const worse = Object.entries(scratch).filter(
    ([name, { outcome }]) => HARMS.indexOf(outcome) > HARMS.indexOf(lasting[name]?.outcome),
  );
  const inArena = worse.map(([name, trial]) => [name, { ...trial, evidence: `in the arena, ${trial.evidence}` }]);
  return { ...lasting, ...Object.fromEntries(inArena) };
}

/** The mistakes of strategies in built-in lanes, as their own compilers and their own programs tell them. */
export async function observeLaneMistakes(
  strategies: readonly LaneStrategy[],
  { onNotice, signal }: Pick<LaneRequest, "onNotice"> & Pick<Supervision, "signal">,
): Promise<Mistake[]> {
  const failures = new Map<string, string>();
  const columns = await inParallel(strategies, async (each) => {
    signal?.throwIfAborted();
    try {
      return columnOf(each.name, each.capabilities?.reclaim === "scope", await trialsOf(each));
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      failures.set(each.name, firstError(error));
      return [];
    }
  });
  const [cause] = failures.values();
  if (cause) onNotice?.(`The mistakes could not be built for ${formatList([...failures.keys()])}: ${cause}`);
  return columns.flat();
}
