import { ResultsError } from "./error.js";
import type { Mistake, Results, Settings } from "./schema.js";
import { EXPERIMENT } from "./settings.js";

/** The strategies of several runs, each name once, in the order of first appearance. */
export function strategiesOf(runs: readonly Pick<Results, "strategies">[]): Results["strategies"] {
  return [...new Map(runs.flatMap((run) => run.strategies).map((each) => [each.name, each])).values()];
}

export function hasRun({ settings }: Results): boolean {
  return settings.workloads.length > 0;
}

/** The names that stand for different code in some of these results. */
export function mixedUp(all: readonly Pick<Results, "strategies" | "workloads">[]): string[] {
  return (["strategies", "workloads"] as const).flatMap((kind) => {
    const modules = all
      .flatMap((results): { name: string; sha256?: string }[] => results[kind])
      .filter(({ sha256 }) => sha256);
    return modules
      .filter((a) => modules.some((b) => a.name === b.name && a.sha256 !== b.sha256))
      .map(({ name }) => name);
  });
}

/** The mistakes of several results, with each strategy's from the first that has any. */
function joinMistakes(all: readonly (readonly Mistake[])[]): Mistake[] {
  const firstWith = (name: string): unknown => all.find((each) => each.some(({ strategy }) => strategy === name));
  return all.flatMap((each) => each.filter(({ strategy }) => firstWith(strategy) === each));
}

/** A run with the findings of a stress run, or with none, in place of any that it had. It keeps its own mistakes. */
export function joinStress(run: Results, stressed: Results | undefined): Results {
  const own = { ...run, strategies: run.strategies.slice(0, run.settings.strategies.length) };
  const isOwn = ({ strategy }: Mistake): boolean => own.strategies.some(({ name }) => name === strategy);
  const tried =
    stressed?.strategies.filter(({ name }) =>
      [...stressed.mistakes, ...(stressed.stress?.checks ?? [])].some(({ strategy }) => strategy === name),
    ) ?? [];
  return {
    ...run,
    strategies: strategiesOf([own, { strategies: tried }]),
    mistakes: joinMistakes([stressed?.mistakes ?? [], run.settings.mistakes ? run.mistakes.filter(isOwn) : []]),
    stress: stressed?.stress,
  };
}

/** The names of the fields in which two records differ. */
export function differences<T, Field extends keyof T>(a: T, b: T, fields: readonly Field[]): Field[] {
  return fields.filter((field) => JSON.stringify(a[field]) !== JSON.stringify(b[field]));
}

/** Where each workload of these results was measured. */
export function partsOf(results: Results): NonNullable<Results["parts"]> {
  const { startedAt, environment, workloads } = results;
  return results.parts ?? [{ startedAt, environment, workloads: workloads.map(({ name }) => name) }];
}

/** A shard takes every nth workload, so that cells that are compared share a machine. */
export function inShard<T>(workloads: readonly T[], shard: Settings["shard"]): T[] {
  return workloads.filter((_, index) => !shard || index % shard.of === shard.index - 1);
}

/** Joins lists, without what an earlier list has. Runs with different numbers of threads share a workload. */
function onceEach<T>(lists: readonly (readonly T[])[], keyOf: (item: T) => unknown = (item) => item): T[] {
  return lists.flatMap((list, index) => {
    const earlier = lists.slice(0, index).flat().map(keyOf);
    return list.filter((item) => !earlier.includes(keyOf(item)));
  });
}

function presentWorkloads(shards: readonly Results[]): string[] {
  const named = shards.map(({ settings, workloads }) =>
    inShard(settings.workloads, settings.shard).map((spec, index) => ({ spec, name: workloads[index]?.name ?? spec })),
  );
  return onceEach(named, ({ name }) => name).map(({ spec }) => spec);
}

/** The workloads that these shards name, but that none of them was given. */
function missingWorkloads(shards: readonly Results[]): string[] {
  const present = presentWorkloads(shards);
  return [...new Set(shards.flatMap(({ settings, missing = [] }) => [...settings.workloads, ...missing]))].filter(
    (name) => !present.includes(name),
  );
}

function demandMergeable(runs: readonly Results[]): void {
  const measured = new Set<string>();
  for (const run of runs) {
    if (run.against && runs.length > 1)
      throw new ResultsError("a run with --against has its own verdict, and joins no other");
    const different = differences(runs[0].settings, run.settings, [...EXPERIMENT, "input"]);
    if (different.length > 0) throw new ResultsError(`the runs differ in their settings: ${different.join(", ")}`);
    const names = [...run.cells, ...run.pending].map(({ workload, threads }) =>
      threads === undefined ? workload : `${workload} with --threads ${threads}`,
    );
    for (const name of new Set(names)) {
      if (measured.has(name))
        throw new ResultsError(`${name} is in more than one file: to set runs side by side, use report`);
      measured.add(name);
    }
  }
}

/** Joins runs of different workloads, and at most one stress run. Cells that were timed together stay together. */
export function mergeResults(all: readonly Results[]): Results {
  const runs = all.filter((results) => results.workloads.length > 0);
  const stressed = all.filter((results) => results.stress);
  demandMergeable(runs);
  if (stressed.length > 1) throw new ResultsError("more than one file holds a stress run");

  const [name] = mixedUp(all);
  if (name) throw new ResultsError(`${name} is not the same code in all of them: it was edited in between`);

  const first = runs[0] ?? all[0];
  const missing = missingWorkloads(runs);
  const threads = onceEach(runs.map(({ settings }) => settings.threads ?? [])).sort((a, b) => a - b);
  return {
    ...first,
    upgradedFrom: runs.find(({ upgradedFrom }) => upgradedFrom)?.upgradedFrom,
    settings: {
      ...first.settings,
      shard: undefined,
      all: missing.length === 0 ? first.settings.all : undefined,
      workloads: presentWorkloads(runs),
      threads: threads.length > 0 ? threads : undefined,
    },
    strategies: strategiesOf([first, ...all]),
    workloads: onceEach(
      runs.map((run) => run.workloads),
      ({ name }) => name,
    ),
    pending: runs.flatMap((run) => run.pending),
    missing: missing.length > 0 ? missing : undefined,
    structure: runs.find(({ structure }) => structure)?.structure,
    trace: runs.find(({ trace }) => trace)?.trace,
    cells: runs.flatMap((run) => run.cells),
    mistakes: joinMistakes([...stressed, ...runs].map(({ mistakes }) => mistakes)),
    stress: stressed[0]?.stress,
    parts: runs.length > 1 ? runs.flatMap(partsOf) : first.parts,
  };
}
