import { withoutOption } from "./key.js";
import type { Mistake, Results, Settings } from "./schema.js";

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
      .filter((a) => modules.some((b) => withoutOption(a.name) === withoutOption(b.name) && a.sha256 !== b.sha256))
      .map(({ name }) => withoutOption(name));
  });
}

/** The mistakes of several results, with each strategy's from the first that has any. */
export function joinMistakes(all: readonly (readonly Mistake[])[]): Mistake[] {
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
