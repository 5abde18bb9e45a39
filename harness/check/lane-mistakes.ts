import type { Mistake } from "../../reports/results/schema.js";
import { formatList } from "../../reports/text/units.js";
import type { LaneRequest } from "../lanes/built-in.js";
import type { LaneStrategy } from "../lanes/lane-strategies.js";
import { CompileError, firstError } from "../lanes/toolchain.js";
import type { Trials } from "../lanes/trials.js";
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

function columnOf({ name: strategy, capabilities }: LaneStrategy, trials: Trials): Mistake[] {
  return MISTAKES.flatMap(({ name, does }): Mistake[] => {
    if (!trials[name]) return [];
    const { outcome, evidence } = trials[name];
    const needsLoop = name === "deep-teardown" && outcome === "safe" && trials[WITHOUT_LOOP]?.outcome === "crash";
    return [
      {
        mistake: name,
        does,
        strategy,
        outcome,
        evidence: needsLoop ? `${evidence}, with a loop. Without the loop, ${trials[WITHOUT_LOOP].evidence}` : evidence,
        bound: outcome === "safe" || outcome === "refused" ? BOUNDS[name] : undefined,
        needsLoop: needsLoop || undefined,
        heldUntilScopeEnds: (outcome === "safe" && capabilities?.reclaim === "scope") || undefined,
      },
    ];
  });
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
      return columnOf(each, (await each.program.mistakes?.(each.strategy)) ?? {});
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
