import type { Check, Mistake, Results, Soak } from "../../reports/results/schema.js";
import { strategies as allStrategies } from "../../strategies/registry.js";
import { missingFeatures } from "../check/features.js";
import { MISTAKES } from "../check/mistakes/programs.js";
import { type SoakLength, StrategyProcess, type TrialOptions } from "../check/strategy-process.js";
import { demandLimits, demandNode } from "../system/limits.js";
import { type ResolvedStrategy, resolveAllocator, resolveStrategies } from "../system/modules/resolve.js";
import { inParallel } from "../system/processes/pool.js";
import { emptyResults } from "./empty-results.js";
import { estimateSecondsLeft, type Watchers } from "./progress.js";

/** Each field matches a flag of `ownbench stress`. */
export interface StressRequest extends SoakLength {
  /** Names, or paths to modules. By default every built-in strategy. */
  readonly strategies?: readonly string[];
  readonly allocator?: string;
  readonly seed?: number;
  readonly timeoutSeconds?: number;
}

export const STRESS_TIMEOUT_SECONDS = 30;
export const STRESS_TIMEOUT_HELP = `how long a worker may stay silent (default: ${STRESS_TIMEOUT_SECONDS})`;

export async function planStress(request: StressRequest): Promise<ResolvedStrategy[]> {
  demandNode();
  demandLimits(request);
  return resolveStrategies(
    request.strategies ?? allStrategies.map(({ name }) => name),
    await resolveAllocator(request.allocator),
    missingFeatures,
  );
}

/** All the trials. If they pass, it also says what of a user's code has not run. */
export function checkStrategy(
  strategy: ResolvedStrategy,
  options: TrialOptions,
  untilBroken = false,
): Promise<Check[]> {
  return new StrategyProcess(strategy, { ...options, watchesLines: strategy.foreign }).during(async (tried) => {
    const checks = await tried.trials({ untilBroken });
    if (strategy.foreign && checks.every(({ passed }) => passed)) checks.push(await tried.unrunLines());
    return checks;
  });
}

export async function executeStress(
  strategies: readonly ResolvedStrategy[],
  request: StressRequest & Watchers,
): Promise<Results> {
  const { seed = 1, timeoutSeconds = STRESS_TIMEOUT_SECONDS, operations, durationSeconds, signal, onUpdate } = request;
  const specs = strategies.map(({ spec }) => spec);
  const base = emptyResults({ strategies, settings: { strategies: specs, workloads: [], seed } });
  const findings = strategies.map((strategy) => ({
    strategy,
    mistakes: [] as Mistake[],
    checks: [] as Check[],
    soaks: [] as Soak[],
  }));
  const isSoak = operations !== undefined || durationSeconds !== undefined;
  const start = performance.now();
  let done = 0;

  const results = (): Results => ({
    ...base,
    mistakes: findings.flatMap(({ mistakes }) => mistakes),
    stress: {
      environment: base.environment,
      strategies: specs,
      seed,
      finished: done === strategies.length,
      mistakes: MISTAKES.map(({ name, does }) => ({ name, does })),
      checks: findings.flatMap(({ checks }) => checks),
      soaks: isSoak ? findings.flatMap(({ soaks }) => soaks) : [],
    },
  });
  const update = (label: string, step: string): void => {
    const secondsLeft = estimateSecondsLeft(start, done, strategies.length);
    onUpdate?.(results(), { label, step, done, total: strategies.length, secondsLeft });
  };

  try {
    await inParallel(findings, ({ strategy, mistakes, checks, soaks }) =>
      new StrategyProcess(strategy, { seed, timeoutSeconds, signal }).during(async (tried) => {
        for (const [index, { name }] of MISTAKES.entries()) {
          update(strategy.name, name);
          mistakes.push(await tried.mistake(index));
        }
        const onRound = (soak: Soak): void => {
          soaks[0] = soak;
          if (soak.heldBytes.length % 20 === 1) update(strategy.name, `round ${soak.heldBytes.length}`);
        };
        checks.push(...(await tried.trials({ operations, durationSeconds, onRound })));
        done++;
        update(strategy.name, "done");
      }),
    );
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
  return results();
}
