import { type Stakes, stakesIn } from "../../reports/choice/stakes.js";
import { isAt } from "../../reports/results/comparisons.js";
import type { Cell, Results } from "../../reports/results/schema.js";
import { withTimes } from "../../reports/statistics/timing.js";
import { threadsText } from "../../reports/text/cells.js";
import { observeLaneMistakes } from "../check/lane-mistakes.js";
import { observeMatrix } from "../check/matrix.js";
import { explain } from "../check/sanitizer/diagnosis.js";
import { placeOfStep } from "../measure/step.js";
import { claimCpu } from "../measure/timing/cpu.js";
import { FULL_EFFORT, QUICK_EFFORT } from "../measure/timing/effort.js";
import { mostUrgent } from "../measure/timing/priority.js";
import { Repetitions } from "../measure/timing/repetitions.js";
import { referenceRunner, Stage } from "../measure/timing/stage.js";
import { budgetPlanner } from "./budget.js";
import { emptyResults } from "./empty-results.js";
import type { RunPlan } from "./plan.js";
import { prepareCells } from "./prepare-cells.js";
import { estimateSecondsLeft, type Watchers } from "./progress.js";
import { continued } from "./resume.js";

export const DEFAULT_TIMEOUT_SECONDS = 60;

/**
 * Gives each step its untimed passes and its fewest repetitions, and then spends the rest of the budget on the open verdicts.
 * @param earlier An interrupted run to finish.
 */
export async function executeRun(plan: RunPlan, watchers: Watchers, earlier?: Results): Promise<Results> {
  const { settings } = plan;
  const { signal, onUpdate, onNotice } = watchers;
  const start = performance.now();
  const elapsed = (): number => performance.now() - start;
  const effort = settings.quick ? QUICK_EFFORT : FULL_EFFORT;
  const supervision = { timeoutSeconds: settings.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS, signal };
  const steps = plan.steps.filter((step) => earlier?.pending.some(isAt(placeOfStep(step))) ?? true);
  if (earlier && steps.length === 0) return earlier;

  const threads = Math.max(1, ...steps.map((step) => step.threads ?? 1));
  const stage = new Stage(await claimCpu(settings.timing === false ? 1 : threads), () => referenceRunner(signal));
  const blank = { ...emptyResults(plan, false), workloads: plan.workloads.map(({ info }) => info) };
  const cells: Cell[][] = [];
  let mistakes = earlier?.mistakes ?? [];
  let done = 0;
  let savings = earlier?.trace?.savings;
  const results = (): Results => {
    const environment = { ...blank.environment, pinned: stage.cpu.isPinned };
    const fresh = { ...blank, environment, mistakes, cells: cells.flat(), pending: steps.slice(done).map(placeOfStep) };
    const whole = earlier ? continued(earlier, fresh) : fresh;
    return savings && plan.trace ? { ...whole, trace: { ...plan.trace, savings } } : whole;
  };
  const update = (index: number, own: readonly Cell[], doing: string, secondsLeft: number | undefined): void => {
    const { workload, size } = steps[index];
    cells[index] = withTimes(own, workload.info.phases, blank.environment.clockMs);
    const place = (settings.sweep ? `${workload.name} at ${size}` : workload.name) + threadsText(steps[index]);
    const isExtra = done === steps.length && doing !== "done";
    const [label, step] = isExtra ? ["close comparisons", `${place}, ${doing}`] : [place, doing];
    onUpdate?.(results(), { label, step, done, total: steps.length, secondsLeft });
  };

  try {
    const planBudget = await budgetPlanner({ ...plan, steps }, effort, supervision, onNotice);
    if (settings.mistakes && mistakes.length === 0 && steps.length > 0) {
      // For its notice, which must not wait for the mistakes.
      planBudget(0);
      onUpdate?.(results(), { label: "mistakes", step: "observing", done, total: steps.length });
      const own = await observeMatrix(plan.strategies, { ...supervision, seed: settings.seed });
      mistakes = [...own, ...(await observeLaneMistakes(plan.laneStrategies, watchers))];
    }
    const budget = planBudget(elapsed());
    const ofSteps: Repetitions[] = [];
    let stakes: Stakes = () => [];
    for (const [index, step] of steps.entries()) {
      const [beganMs, expectedSeconds] = [elapsed(), estimateSecondsLeft(start, done, steps.length)];
      const show = (own: readonly Cell[], doing: string): void =>
        update(index, own, doing, expectedSeconds && Math.max(0, expectedSeconds - (elapsed() - beganMs) / 1000));
      show([], "memory");
      const prepared = await prepareCells(step, plan.laneStrategies, effort, supervision, show);
      const timed = settings.timing === false ? prepared.map(({ cell }) => ({ cell })) : prepared;
      const repetitions = new Repetitions(timed, effort, stage, (cell) => stakes(cell));
      ofSteps.push(repetitions);
      const hasTime = (): boolean => elapsed() + repetitions.nextRepetitionMs <= budget.endOfStep(index, beganMs);
      while (repetitions.areTooFew && (!repetitions.hasBegun || hasTime())) {
        await repetitions.add();
        show(repetitions.cells, "timing");
      }
      await repetitions.explainFailures(async (index, failure) =>
        index < step.strategies.length ? explain(step, step.strategies[index], failure, supervision) : { failure },
      );
      if (plan.measureSavings && step.workload.takesTrace && !savings) {
        show(repetitions.cells, "timing the plan");
        const fits = (ms: number): boolean => elapsed() + ms <= budget.endOfStep(index, beganMs);
        const { clockMs } = blank.environment;
        savings = await plan.measureSavings(step, { stage, effort, supervision, clockMs, hasTime: fits });
      }
      done++;
      show(repetitions.cells, "done");
    }

    stakes = stakesIn(results());
    const endMs = budget.endOfRun(elapsed(), ofSteps.filter(({ isAtStake }) => isAtStake).length / steps.length);
    const mostUrgentNow = (): Repetitions | undefined => mostUrgent(ofSteps, endMs - elapsed());
    for (let next = mostUrgentNow(); next; next = mostUrgentNow()) {
      await next.add();
      update(ofSteps.indexOf(next), next.cells, "timing", Math.max(0, endMs - elapsed()) / 1000);
      stakes = stakesIn(results());
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await stage.close();
  }
  return results();
}
