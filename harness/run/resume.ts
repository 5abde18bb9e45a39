import { byPlace, isAt } from "../../reports/results/key.js";
import { differences, partsOf } from "../../reports/results/parts.js";
import type { Cell, InputOptions, Results } from "../../reports/results/schema.js";
import { EXPERIMENT } from "../../reports/results/settings.js";
import { coreCount } from "../measure/timing/cores.js";
import { UsageError } from "../system/error.js";
import { definedFields, type planRun, type RunPlan, type RunRequest } from "./plan.js";

/**
 * The request of an interrupted run. What is `given` comes first, because results keep no path outside their folder.
 */
export function requestToResume({ settings }: Results, given: RunRequest): Parameters<typeof planRun>[0] {
  return {
    // Its strategies name the lanes that it had, and its language must add no other.
    isResumed: true,
    ...settings,
    workloads: settings.all ? undefined : settings.workloads,
    input: settings.input?.file,
    // This machine may be a smaller one.
    jobs: settings.jobs && Math.min(settings.jobs, coreCount().most),
    ...definedFields(given),
    inputOptions: { ...settings.input?.options, ...definedFields(given.inputOptions) },
  };
}

/** Refuses to finish one experiment with the cells of another. */
export function demandSameRun(earlier: Results, plan: RunPlan): void {
  const [before, now] = [earlier.settings, plan.settings];
  const different: string[] = differences(before, now, [
    ...EXPERIMENT,
    "strategies",
    "workloads",
    "size",
    "sweep",
    "threads",
    "vary",
    "shard",
  ]);
  if (before.input?.sha256 !== now.input?.sha256) different.push("input");
  else if (before.input && now.input) {
    const { options } = now.input;
    const flags = differences(
      before.input.options,
      options,
      Object.keys({ ...before.input.options, ...options }) as (keyof InputOptions)[],
    );
    different.push(...flags.map((name) => `--${name}`), ...differences(before.input, now.input, ["nodes", "edges"]));
  }
  if (different.length > 0)
    throw new UsageError(`cannot resume: the interrupted run differs in ${different.join(", ")}`);

  const modules = [
    ...[...plan.strategies, ...plan.laneStrategies].map((each, index) => ({
      spec: each.spec,
      now: each,
      before: earlier.strategies[index],
    })),
    ...plan.workloads.map(({ spec, info }, index) => ({ spec, now: info, before: earlier.workloads[index] })),
  ];
  // The first release kept no digest, so there only a new name shows an edit.
  const edited = modules.find(
    ({ now, before }) => now.name !== before?.name || now.sha256 !== (before.sha256 ?? now.sha256),
  );
  if (edited)
    throw new UsageError(
      `cannot resume: ${edited.spec} has changed since the run began. Undo that, or start a new run`,
    );
}

/** Keeps an interrupted run's finished comparisons, and notes which machine measured what. */
export function continued(earlier: Results, fresh: Results): Results {
  const cells = earlier.cells.filter((cell) => !earlier.pending.some(isAt(cell)));
  const kept = partsOf(earlier).map((part) => ({
    ...part,
    workloads: part.workloads.filter((name) => cells.some((cell) => cell.workload === name)),
  }));
  const { startedAt, environment } = fresh;
  const added = { startedAt, environment, workloads: [...new Set(earlier.pending.map(({ workload }) => workload))] };
  const parts = [...kept, added].filter((part) => part.workloads.length > 0);
  // Jobs may have finished a later step before an earlier one.
  const rank = ({ workload }: Cell): number => earlier.workloads.findIndex(({ name }) => name === workload);
  const inOrder = (a: Cell, b: Cell): number => rank(a) - rank(b) || byPlace(a, b);
  return {
    ...earlier,
    cells: [...cells, ...fresh.cells].sort(inOrder),
    mistakes: fresh.mistakes,
    pending: fresh.pending,
    parts,
    environment: parts[0]?.environment ?? environment,
  };
}
