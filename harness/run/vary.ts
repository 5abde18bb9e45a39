import type { Settings } from "../../reports/results/schema.js";
import { sum } from "../../reports/statistics/averages.js";
import { formatCount } from "../../reports/text/units.js";
import { UsageError, unknownName } from "../system/error.js";
import { pathOf } from "../system/files/location.js";
import { demandLimit } from "../system/limits.js";
import {
  parseOption,
  type ResolvedStrategy,
  type ResolvedWorkload,
  resolveAllocator,
} from "../system/modules/resolve.js";
import { publicPath } from "../system/privacy.js";

// What `--vary` makes of a run. The values of a strategy's option become strategies, which take turns together. Those of
// the size, the threads or a workload's option become steps.

export type Axes = NonNullable<Settings["vary"]>;
type Values = Record<string, number | string>;
type Owner = ResolvedStrategy | ResolvedWorkload;

/** At a few seconds each, this many take about an hour. */
const MOST_CELLS = 1000;

function hasOption(owner: Owner, name: string): boolean {
  return (
    Object.hasOwn(owner.declared, name) ||
    (name === "allocator" && "capabilities" in owner && !owner.capabilities.managed)
  );
}

/** One whose value follows its name keeps that. */
const takes = (owner: Owner, name: string): boolean =>
  name !== "size" && hasOption(owner, name) && !Object.hasOwn(owner.assigned, name);

/** Every combination of the values of those axes that pass the test. */
function combinations(axes: Axes, isTaken: (name: string) => boolean): Values[] {
  return Object.entries(axes)
    .filter(([name]) => isTaken(name))
    .reduce<Values[]>(
      (all, [name, values]) => all.flatMap((one) => values.map((value) => ({ ...one, [name]: value }))),
      [{}],
    );
}

async function valuesOf(name: string, given: Readonly<Axes[string]>, owners: readonly Owner[]): Promise<Axes[string]> {
  if (given.length === 0) throw new UsageError(`--vary ${name} needs at least one value`);
  if (name === "size" || name === "threads")
    return given.map((value) => demandLimit(name, Number(value), String(value)));
  const having = owners.filter((owner) => hasOption(owner, name));
  if (having.length === 0) {
    if (name === "allocator") throw new UsageError("--vary allocator needs a strategy whose nodes are in the heap");
    const known = new Set(["size", "threads", "allocator", ...owners.flatMap(({ declared }) => Object.keys(declared))]);
    throw unknownName("option of this run's strategies and workloads", name, [...known]);
  }
  if (new Set(having.map((owner) => "capabilities" in owner)).size > 1)
    throw new UsageError(`--vary ${name} could mean the option of a strategy or that of a workload. Rename one`);
  const declaring = having.filter(({ declared }) => Object.hasOwn(declared, name));
  const parse = (text: string): number[] =>
    declaring.map((one) => parseOption(name, text, { ...one, options: one.declared }));
  const values = given.map((value) => parse(String(value))[0] ?? value);
  // A run that is resumed has its values in the names of its strategies already.
  if (!having.some((owner) => takes(owner, name))) {
    const nameOf = async (value: number | string): Promise<unknown> =>
      typeof value === "number" ? value : (await resolveAllocator(value))?.name;
    for (const value of await Promise.all(values.map(nameOf)))
      if (!having.some(({ assigned }) => assigned[name] === value))
        throw new UsageError(`--vary ${name} has nothing to vary: ${having[0].spec} has its value already`);
  }
  return values;
}

/**
 * The axes with their values checked, each once, and numbers in rising order.
 * @param others The flags that would set an axis too.
 */
export async function resolveAxes(
  given: Readonly<Record<string, Readonly<Axes[string]>>>,
  owners: readonly Owner[],
  others: Readonly<Record<string, string | false>>,
): Promise<Axes> {
  const axes: [string, Axes[string]][] = [];
  for (const [name, values] of Object.entries(given)) {
    if (Object.hasOwn(others, name) && others[name])
      throw new UsageError(`give ${others[name]} or --vary ${name}, but not both`);
    axes.push([name, [...new Set(await valuesOf(name, values, owners))].sort((a, b) => Number(a) - Number(b) || 0)]);
  }
  return Object.fromEntries(axes);
}

/** As results keep them, with no absolute path. */
export function storedAxes(axes: Axes): Axes | undefined {
  const publicValue = (value: number | string): number | string =>
    typeof value === "string" && /[/\\.]/.test(value) ? publicPath(pathOf(value)) : value;
  const entries = Object.entries(axes).map(([name, values]) => [name, values.map(publicValue)]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** @param specs The strategies as the user named them. */
export function variedSpecs(specs: readonly string[], strategies: readonly ResolvedStrategy[], axes: Axes): string[] {
  return specs.flatMap((spec, index) =>
    combinations(axes, (name) => takes(strategies[index], name)).map(
      (values) =>
        spec +
        Object.entries(values)
          .map(([name, value]) => `:${name}=${value}`)
          .join(""),
    ),
  );
}

/** Each setting of a workload's options, without those that are at their defaults. */
export function workloadOptionsOf(workload: ResolvedWorkload, axes: Axes): (Record<string, number> | undefined)[] {
  return combinations(axes, (name) => takes(workload, name)).map((varied) => {
    const values = { ...workload.assigned, ...varied };
    const unusual = Object.entries(workload.declared).flatMap(([name, option]) =>
      (values[name] ?? option.default) === option.default ? [] : [[name, values[name]]],
    );
    return unusual.length > 0 ? Object.fromEntries(unusual) : undefined;
  });
}

/** @param placesOf How many steps a workload has without its options. */
export function demandFewCells(
  axes: Axes,
  strategies: readonly ResolvedStrategy[],
  workloads: readonly ResolvedWorkload[],
  placesOf: (workload: ResolvedWorkload) => number,
): void {
  const valuesFor = (owner: Owner): number =>
    Object.entries(axes).reduce((count, [name, { length }]) => (takes(owner, name) ? count * length : count), 1);
  const cells =
    Math.max(1, sum(strategies.map(valuesFor))) * sum(workloads.map((each) => valuesFor(each) * placesOf(each)));
  if (cells > MOST_CELLS)
    throw new UsageError(
      `this run would have ${formatCount(cells)} cells, and --vary allows ${formatCount(MOST_CELLS)}. Give fewer values, or narrow it with -s and -w. merge can join the parts`,
    );
}
