import { ResultsError } from "../results/error.js";
import { cellKey, isAt, type Place, placeKey, withoutOption } from "../results/key.js";
import { differences, inShard, joinMistakes, mixedUp, partsOf, strategiesOf } from "../results/parts.js";
import type { Cell, Results, Settings } from "../results/schema.js";
import { EXPERIMENT } from "../results/settings.js";
import { withTimes } from "../statistics/timing.js";
import { variantText } from "../text/cells.js";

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
    (name) => !present.some((spec) => withoutOption(spec) === withoutOption(name)),
  );
}

const baselineOf = (cells: readonly Cell[], lane: Cell["lane"]): string | undefined => {
  const own = cells.filter((cell) => cell.lane === lane);
  return own.find(({ time }) => time)?.time?.baseline ?? own[0]?.strategy;
};

const sizesDiffer = (a: Settings, b: Settings): boolean =>
  differences(a, b, ["size", "sweep"]).length > 0 || String(a.vary?.size) !== String(b.vary?.size);

/** Cells that will stand on one curve must come from one machine and one method. */
function demandOneMachine(earlier: Results, run: Results, workload: string): void {
  const [a, b] = [earlier, run].map(
    (each) => (partsOf(each).find((part) => part.workloads.includes(workload)) ?? each).environment,
  );
  const lanes = a.lanes?.filter(({ name, about }) =>
    b.lanes?.some((other) => other.name === name && JSON.stringify(other.about) !== JSON.stringify(about)),
  );
  const different = [
    ...differences(a, b, ["cpu", "arch", "node", "ownbench", "yardstick"]),
    ...(lanes ?? []).map(({ title }) => title),
  ];
  if (different.length > 0)
    throw new ResultsError(
      `the runs of ${workload} differ in ${different.join(", ")}, so their times do not compare: to set them side by side, use report`,
    );
}

function demandAddition(earlier: Results, run: Results): void {
  const different: string[] = differences(earlier.settings, run.settings, [...EXPERIMENT, "input"]);
  const hasSameWorkloads =
    String(earlier.workloads.map(({ name }) => name)) === String(run.workloads.map(({ name }) => name));
  if (sizesDiffer(earlier.settings, run.settings) && !hasSameWorkloads) different.push("size");
  if (different.length > 0) throw new ResultsError(`the runs differ in their settings: ${different.join(", ")}`);
  const [before, now] = [earlier, run].map(({ strategies }) => strategies[0].name);
  if (before !== now)
    throw new ResultsError(
      `the runs have different baselines, ${before} and ${now}. Put the same strategy first in -s`,
    );

  const known = new Set(earlier.cells.map(cellKey));
  for (const place of [...run.cells, ...run.pending]) {
    const isNear = ({ workload, threads }: Place): boolean => workload === place.workload && threads === place.threads;
    if (![...earlier.cells, ...earlier.pending].some(isNear)) continue;
    const name = place.threads === undefined ? place.workload : `${place.workload} with --threads ${place.threads}`;
    if (run.cells.filter(isNear).every((cell) => known.has(cellKey(cell))) && !run.pending.some(isNear))
      throw new ResultsError(`${name} is in more than one file: to set runs side by side, use report`);
    if ([...earlier.pending, ...run.pending].some(isNear))
      throw new ResultsError(
        `${name} is in more than one file, and is unfinished in one. Finish that with run --resume`,
      );
    demandOneMachine(earlier, run, place.workload);
  }
}

/** The cells of one place from two runs. Each keeps the repetitions that it shared with the baseline, and so its ratio. */
function joined(earlier: readonly Cell[], added: readonly Cell[], { workloads, environment }: Results): Cell[] {
  const name = added[0].workload + variantText(added[0]);
  for (const { lane } of added) {
    const [before, now] = [earlier, added].map((cells) => baselineOf(cells, lane));
    if (before && before !== now)
      throw new ResultsError(`on ${name} the runs have different baselines, ${before} and ${now}`);
  }
  if (new Set([...earlier, ...added].flatMap(({ status, checksum }) => (status === "ok" ? [checksum] : []))).size > 1)
    throw new ResultsError(`${name} did other work in each run: the checksums differ`);
  const offset = 1 + Math.max(-1, ...earlier.flatMap(({ samples }) => samples.map(({ set }) => set)));
  const cells = new Map(earlier.map((cell) => [cell.strategy, cell]));
  for (const cell of added) {
    const samples = cell.samples.map((sample) => ({ ...sample, set: sample.set + offset }));
    const first = cells.get(cell.strategy) ?? { ...cell, samples: [] };
    // A failure in either run stands.
    if (first.status === "ok")
      cells.set(cell.strategy, cell.status === "ok" ? { ...first, samples: [...first.samples, ...samples] } : cell);
  }
  const phases = workloads.find((each) => each.name === added[0].workload)?.phases ?? [];
  return withTimes([...cells.values()], phases, environment.clockMs);
}

function joinCells(runs: readonly Results[]): Cell[] {
  const places = new Map<string, Cell[]>();
  for (const run of runs)
    for (const [key, place] of new Map(run.cells.map((cell) => [placeKey(cell), cell]))) {
      const [earlier, added] = [places.get(key), run.cells.filter(isAt(place))];
      places.set(key, earlier ? joined(earlier, added, run) : added);
    }
  return [...places.values()].flat();
}

/** All the values that any of the runs has, of what one has varied or what differs between them. */
function joinAxes(runs: readonly Results[], cells: readonly Cell[]): Pick<Settings, "vary" | "size" | "sweep"> {
  const [{ settings }] = runs;
  const axes = new Map<string, (number | string)[]>();
  const add = (name: string, values: readonly (number | string)[]): unknown =>
    axes.set(
      name,
      [...new Set([...(axes.get(name) ?? []), ...values])].sort((a, b) => Number(a) - Number(b) || 0),
    );
  for (const run of runs) for (const [name, values] of Object.entries(run.settings.vary ?? {})) add(name, values);
  for (const name of new Set(cells.flatMap(({ workloadOptions = {} }) => Object.keys(workloadOptions)))) {
    const values = cells.flatMap(({ options }) => options?.[name] ?? []);
    if (
      new Set(values).size > 1 &&
      runs.some((run) => differences(settings, run.settings, ["workloads", "vary"]).length > 0)
    )
      add(name, values);
  }
  const hasOneSize = runs.every((run) => !sizesDiffer(settings, run.settings));
  if (!hasOneSize)
    add(
      "size",
      cells.map(({ size }) => size),
    );
  const { size, sweep } = hasOneSize ? settings : ({} as Partial<Settings>);
  return { vary: axes.size > 0 ? Object.fromEntries(axes) : undefined, size, sweep };
}

/** Joins runs that add workloads, values or strategies to each other, and at most one stress run. */
export function mergeResults(all: readonly Results[]): Results {
  const runs = all.filter((results) => results.workloads.length > 0);
  const stressed = all.filter((results) => results.stress);
  if (runs.length > 1 && runs.some(({ against }) => against))
    throw new ResultsError("a run with --against has its own verdict, and joins no other");
  for (const [index, run] of runs.entries()) for (const earlier of runs.slice(0, index)) demandAddition(earlier, run);
  if (stressed.length > 1) throw new ResultsError("more than one file holds a stress run");

  const [name] = mixedUp(all);
  if (name) throw new ResultsError(`${name} is not the same code in all of them: it was edited in between`);

  const first = runs[0] ?? all[0];
  const missing = missingWorkloads(runs);
  const threads = onceEach(runs.map(({ settings }) => settings.threads ?? [])).sort((a, b) => a - b);
  const cells = joinCells(runs);
  const measured = onceEach(
    runs.map(({ settings, strategies }) =>
      settings.strategies.map((spec, index) => ({ spec, info: strategies[index] })),
    ),
    ({ info }) => info.name,
  );
  return {
    ...first,
    upgradedFrom: runs.find(({ upgradedFrom }) => upgradedFrom)?.upgradedFrom,
    settings: {
      ...first.settings,
      ...(runs.length > 0 && { ...joinAxes(runs, cells), strategies: measured.map(({ spec }) => spec) }),
      shard: undefined,
      all: missing.length === 0 ? first.settings.all : undefined,
      workloads: presentWorkloads(runs),
      threads: threads.length > 0 ? threads : undefined,
    },
    strategies: strategiesOf([{ strategies: measured.map(({ info }) => info) }, ...all]),
    workloads: onceEach(
      runs.map((run) => run.workloads),
      ({ name }) => name,
    ),
    pending: runs.flatMap((run) => run.pending),
    missing: missing.length > 0 ? missing : undefined,
    structure: runs.find(({ structure }) => structure)?.structure,
    trace: runs.find(({ trace }) => trace)?.trace,
    cells,
    mistakes: joinMistakes([...stressed, ...runs].map(({ mistakes }) => mistakes)),
    stress: stressed[0]?.stress,
    parts: runs.length > 1 ? runs.flatMap(partsOf) : first.parts,
  };
}
