import type { Cell } from "../../../reports/results/schema.js";
import { sum } from "../../../reports/statistics/averages.js";
import { FEWEST_SETS } from "../../../reports/statistics/interval.js";
import { withTimes } from "../../../reports/statistics/timing.js";
import type { ResolvedStrategy, ResolvedWorkload } from "../../modules/resolve.js";
import { WorkerFailure } from "../../workers/failure.js";
import type { Job } from "../job.js";
import { availableBytes, workerFlags } from "../machine.js";
import { failed, modelChecksum, type Survey, survey } from "../untimed/survey.js";
import { addSets, groupsThatFit, isResolved, paceWithin, QUICK_PACE } from "./schedule.js";
import { runSet, type SetOptions, workerRunner } from "./set.js";
import type { TimedJob } from "./worker.js";

export type Entrant = ResolvedStrategy & Pick<TimedJob, "extra">;

export interface ComparisonPlan extends Pick<Job, "size" | "seed" | "inputFile" | "heapLimitBytes"> {
  readonly workload: ResolvedWorkload;
  readonly entrants: readonly Entrant[];
  readonly quick: boolean;
  /** Leaves out the pauses and the timeline. */
  readonly brief: boolean;
  readonly budgetMs: number;
  readonly timeoutSeconds: number;
  readonly cpu: string | undefined;
  readonly clockMs: number;
  readonly signal?: AbortSignal;
  /** Called with the cells so far, after each untimed cell and after each set. */
  onUpdate?(cells: Cell[], step: string): void;
}

const FULL_SETS = { fewestSets: FEWEST_SETS, mostSets: 60 };
/** Too few for a verdict. One well-warmed set says more than several that are still being compiled. */
const QUICK_SETS = { fewestSets: 1, mostSets: 3 };
/** The share of the free memory that one set's workers may take. */
const MEMORY_SHARE = 0.8;

function withProcess(cell: Cell): Cell {
  const { samples } = cell;
  if (samples.length === 0) return cell;
  const collections = sum(samples.map((sample) => sample.collections));
  const iterations = sum(samples.map((sample) => sample.iterations));
  const peakRssBytes = Math.max(...samples.map((sample) => sample.peakRssBytes));
  return { ...cell, process: { peakRssBytes, collectionsPerIteration: collections / iterations } };
}

/** Measures one workload at one size on every entrant: first each alone, then all together in sets. */
export async function measureComparison(plan: ComparisonPlan): Promise<Cell[]> {
  const { workload, entrants, size, seed, inputFile, heapLimitBytes, timeoutSeconds, signal } = plan;
  const deadlineMs = performance.now() + plan.budgetMs;
  const jobOf = ({ url, options }: Entrant): Job => {
    return { strategy: { url, options }, workloadUrl: workload.url, size, seed, inputFile, heapLimitBytes };
  };
  const flagsOf = (entrant: Entrant): string[] => workerFlags(entrant.capabilities.managed, heapLimitBytes);
  const blank = ({ name }: Entrant): Cell => {
    return { workload: workload.name, strategy: name, size, form: "direct", status: "ok", samples: [] };
  };

  const expected = await modelChecksum(jobOf(entrants[0]), { timeoutSeconds, signal });
  if (expected instanceof Error) {
    const failure = new WorkerFailure(expected.status, `the workload's model failed: ${expected.message}`);
    return entrants.map((entrant) => failed(blank(entrant), failure));
  }

  const surveys: (Survey & { entrant: Entrant })[] = [];
  const cells = (): Cell[] => {
    const measured = surveys.map(({ cell }) => withProcess(cell));
    return withTimes(measured, workload.info.phases, plan.clockMs);
  };
  for (const entrant of entrants) {
    const options = { timeoutSeconds, signal, flags: flagsOf(entrant) };
    surveys.push({ entrant, ...(await survey(blank(entrant), jobOf(entrant), expected, plan.brief, options)) });
    plan.onUpdate?.(cells(), `memory of ${entrant.name}`);
  }

  const pace = plan.quick ? QUICK_PACE : paceWithin(deadlineMs - performance.now(), entrants.length + 1);
  const options: SetOptions = { ...pace, cpu: plan.cpu, timeoutSeconds, signal };
  const sound = (): typeof surveys => surveys.filter(({ cell }) => cell.status === "ok");
  let set = 0;
  const runOne = async (): Promise<void> => {
    const field = sound();
    const bytes = field.map(({ peakRssBytes }) => peakRssBytes);
    for (const group of field.length > 0 ? groupsThatFit(bytes, MEMORY_SHARE * availableBytes()) : []) {
      const members = group.map((index) => field[index]);
      const runners = members.map(({ entrant, heapBytes }) => () => {
        return workerRunner(
          { ...jobOf(entrant), expected, heapBytes, extra: entrant.extra },
          flagsOf(entrant),
          options,
        );
      });
      for (const [index, outcome] of (await runSet(set++, runners, options)).entries()) {
        const { cell } = members[index];
        if (outcome instanceof Error) members[index].cell = failed(cell, outcome);
        else if (cell.status === "ok") cell.samples.push(outcome);
      }
      plan.onUpdate?.(cells(), `set ${set}`);
    }
  };
  const resolved = (): boolean => isResolved(sound().map(({ cell }) => cell));
  await addSets(runOne, resolved, {
    ...(plan.quick ? QUICK_SETS : FULL_SETS),
    deadlineMs,
    now: () => performance.now(),
  });
  return cells();
}
