import { withVerdict } from "../../reports/changes/against.js";
import { isAt } from "../../reports/results/key.js";
import type { Cell, Results } from "../../reports/results/schema.js";
import { USUAL } from "../../reports/results/settings.js";
import { placeName } from "../../reports/text/cells.js";
import { observeLaneMistakes } from "../check/lane-mistakes.js";
import { observeMatrix } from "../check/matrix.js";
import { explain } from "../check/sanitizer/diagnosis.js";
import { placeOfStep, type Step } from "../measure/step.js";
import { FULL_EFFORT, QUICK_EFFORT } from "../measure/timing/effort.js";
import { Repetitions } from "../measure/timing/repetitions.js";
import { within } from "../system/processes/share.js";
import { agenda, type Measured } from "./agenda.js";
import { budgetPlanner } from "./budget.js";
import { emptyResults } from "./empty-results.js";
import { gate, isWorthTiming } from "./gate.js";
import { type Job, openJobs } from "./jobs.js";
import type { RunPlan } from "./plan.js";
import { prepareCells } from "./prepare-cells.js";
import { estimateSecondsLeft, type Watchers } from "./progress.js";
import { continued } from "./resume.js";
import { workThrough } from "./schedule.js";
import { Tally } from "./tally.js";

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
  const supervision = { timeoutSeconds: settings.timeoutSeconds ?? USUAL.timeoutSeconds, signal };
  const steps = plan.steps.filter((step) => earlier?.pending.some(isAt(placeOfStep(step))) ?? true);
  if (earlier && steps.length === 0) return earlier;

  const jobs = await openJobs(steps, settings.jobs, watchers);
  const blank = { ...emptyResults(plan), workloads: plan.workloads.map(({ info }) => info) };
  const { clockMs } = blank.environment;
  const tally = new Tally(steps, clockMs);
  const pending = new Set(steps);
  let mistakes = earlier?.mistakes ?? [];
  let savings = earlier?.trace?.savings;
  const results = (): Results => {
    const environment = { ...blank.environment, pinned: jobs.isPinned(), jobs: jobs.each.length };
    const fresh = { ...blank, environment, mistakes, cells: tally.cells, pending: [...pending].map(placeOfStep) };
    if (plan.against) return withVerdict(fresh, plan.against);
    const whole = earlier ? continued(earlier, fresh) : fresh;
    return savings && plan.trace ? { ...whole, trace: { ...plan.trace, savings } } : whole;
  };
  const update = (label: string, step: string, secondsLeft?: number, part?: number): void =>
    onUpdate?.(results(), { label, step, done: steps.length - pending.size, total: steps.length, part, secondsLeft });
  const nameOf = (step: Step): string => placeName(placeOfStep(step), settings);

  let begun = 0;
  const measure = async (step: Step, { stage }: Job, endMs: number): Promise<Measured<Job>> => {
    const [part, beganMs] = [++begun, elapsed()];
    // Steps that began together end together, so the first few say nothing of the pace.
    const expectedSeconds =
      part > 2 * jobs.each.length - 1 ? estimateSecondsLeft(start, part - jobs.each.length, steps.length) : undefined;
    const show = (cells: readonly Cell[], doing: string): void => {
      tally.set(step, cells);
      update(nameOf(step), doing, expectedSeconds && Math.max(0, expectedSeconds - (elapsed() - beganMs) / 1000), part);
    };
    const hasTime = (ms: number): boolean => elapsed() + ms <= endMs;
    show([], "memory");
    const prepared = await prepareCells(step, plan.laneStrategies, effort, supervision, show);
    const timed = prepared.map((each) => (isWorthTiming(plan, each, prepared) ? each : { cell: each.cell }));
    const repetitions = new Repetitions(timed, effort, tally.priorOf, plan.against && gate(plan.against, settings));
    while (repetitions.areTooFew && (!repetitions.hasBegun || hasTime(repetitions.nextRepetitionMs))) {
      await repetitions.add(stage);
      show(repetitions.cells, "timing");
    }
    await repetitions.explainFailures(async (index, failure) =>
      index < step.strategies.length ? explain(step, step.strategies[index], failure, supervision) : { failure },
    );
    if (plan.measureSavings && step.workload.takesTrace && !savings) {
      show(repetitions.cells, "timing the plan");
      savings = await plan.measureSavings(step, { stage, effort, supervision, clockMs, hasTime });
    }
    pending.delete(step);
    show(repetitions.cells, "done");
    return {
      need: repetitions,
      async repeat(job, leftMs) {
        const endMs = elapsed() + leftMs;
        await within(job.share, () => repetitions.add(job.stage));
        tally.set(step, repetitions.cells);
        const secondsLeft = Number.isFinite(endMs) ? Math.max(0, endMs - elapsed()) / 1000 : undefined;
        update("close comparisons", `${nameOf(step)}, timing`, secondsLeft);
      },
    };
  };

  try {
    // Those with threads have to wait for all others, so they go last.
    const order = jobs.each.length > 1 ? steps.toSorted((a, b) => Number(!!a.threads) - Number(!!b.threads)) : steps;
    const planBudget = await budgetPlanner({ ...plan, steps: order }, jobs.each.length, effort, supervision, onNotice);
    if (settings.mistakes && mistakes.length === 0 && steps.length > 0) {
      // For its notice, which must not wait for the mistakes.
      planBudget(0);
      update("mistakes", "observing");
      const own = await observeMatrix(plan.strategies, { ...supervision, seed: settings.seed });
      mistakes = [...own, ...(await observeLaneMistakes(plan.laneStrategies, watchers))];
    }
    const work = order.map((step) => ({
      isAlone: step.threads !== undefined,
      measure: (job: Job, endMs: number) => within(job.share, () => measure(step, job, endMs)),
    }));
    await workThrough(jobs, agenda(work, planBudget(elapsed()), elapsed));
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await jobs.close();
  }
  return results();
}
