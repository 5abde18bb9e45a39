import type { Preference } from "../choice/rule.js";
import { counterpartOf, laneIn } from "../results/lanes.js";
import type { Cell, Results } from "../results/schema.js";
import { type Shown, withBaseline, withoutHidden } from "../statistics/view.js";
import { formatList, plural } from "../text/units.js";

/** An author's Markdown, made safe for each kind of report. */
export interface Prose {
  readonly html: string;
  readonly markdown: string;
}

/** What an author has chosen for a report. Its names are those of the stored results, which it leaves whole. */
export interface Edition {
  readonly title?: string;
  readonly text?: Prose;
  /** Those to show, if not all. */
  readonly strategies?: readonly string[];
  readonly workloads?: readonly string[];
  readonly baseline?: string;
  /** A strategy's new name also goes to its twins and to its forms with options. */
  readonly names?: readonly (readonly [old: string, shown: string])[];
  readonly language?: string;
  readonly prefer?: Preference;
  readonly verbose?: boolean;
  /** If the user's modules are beside the report: the folder that the run's paths start from, and what they import. */
  readonly sources?: { readonly folder: string; readonly packages: readonly string[] };
}

/** Whether a name is that of a strategy, or the start of it before its lane, options, number or version. */
export const isFormOf = (strategy: string, name: string): boolean =>
  strategy.startsWith(name) && /^($|[@:#]| \(old\))/.test(strategy.slice(name.length));

export function shownName({ names = [] }: Edition, name: string): string {
  const [longest] = names.filter(([old]) => isFormOf(name, old)).sort(([a], [b]) => b.length - a.length);
  return longest ? longest[1] + name.slice(longest[0].length) : name;
}

/** The name that a strategy shares with its twins in other lanes. */
export const familyOf = ({ name, counterpart }: { name: string; counterpart?: string }): string =>
  counterpart ?? name.replace(`@${laneIn(name)}`, "");

function renamed(results: Results, edition: Edition): Results {
  if (!edition.names?.length) return results;
  const to = (name: string): string => shownName(edition, name);
  const of = <T extends { strategy: string }>(each: T): T => ({
    ...each,
    strategy: to(each.strategy),
    measuredAs: each.strategy,
  });
  const at = <T extends { workload: string }>(each: T): T => ({ ...each, workload: to(each.workload) });
  const { strategies, workloads, cells, mistakes, pending, stress } = results;
  return {
    ...results,
    strategies: strategies.map((each) => ({
      ...each,
      name: to(each.name),
      measuredAs: each.name,
      counterpart: to(familyOf(each)),
    })),
    workloads: workloads.map((each) => ({ ...each, name: to(each.name), measuredAs: each.name })),
    cells: cells.map((cell) => ({
      ...at(of(cell)),
      counterpart: to(counterpartOf(cell)),
      time: cell.time && { ...cell.time, baseline: to(cell.time.baseline) },
    })),
    mistakes: mistakes.map(of),
    pending: pending.map(at),
    stress: stress && { ...stress, checks: stress.checks.map(of), soaks: stress.soaks.map(of) },
  };
}

export interface Edited {
  /** The workloads that are shown, with all their strategies, since hidden ones inform the intervals of the others. */
  readonly whole: Results;
  /** The strategies that the author has left out. */
  readonly leftOut: readonly string[];
}

export function edited(results: Results, edition: Edition): Edited {
  const { strategies, workloads = results.workloads.map(({ name }) => name), baseline } = edition;
  const isShown = ({ workload }: Cell): boolean => workloads.includes(workload);
  const some = {
    ...results,
    workloads: workloads.flatMap((name) => results.workloads.filter((each) => each.name === name)),
    cells: results.cells.filter(isShown),
  };
  // A baseline that is left out gives way to the first strategy that is shown.
  const usual = strategies ? some.cells.flatMap(({ time }) => time?.baseline ?? []) : [];
  const others = [...new Set([...usual, ...(strategies ?? [])])].filter((name) => strategies?.includes(name));
  return {
    whole: renamed(withBaseline(some, baseline, ...others), edition),
    leftOut: results.strategies.flatMap(({ name }) =>
      !strategies || strategies.includes(name) ? [] : shownName(edition, name),
    ),
  };
}

/** The results as an edition shows them. */
export function partOf(results: Results, edition: Edition): Shown {
  const { whole, leftOut } = edited(results, edition);
  return withoutHidden(whole, leftOut);
}

const familiesIn = ({ strategies }: Results): number => new Set(strategies.map(familyOf)).size;

/** Says that a report shows a part of its run, if that is so. */
export function partText(results: Results, part: Results): string | undefined {
  // Twins count as one strategy, unless only a twin is left out.
  const [own, all] = [part, results].map((each) =>
    familiesIn(part) < familiesIn(results) ? familiesIn(each) : each.strategies.length,
  );
  const counts = [
    [own, all, "strategies"],
    [part.workloads.length, results.workloads.length, "workloads"],
  ];
  const shares = counts.flatMap(([some, whole, noun]) => (some < whole ? `${some} of its ${whole} ${noun}` : []));
  return shares.length > 0
    ? `This report shows a part of the run: ${formatList(shares)}. results.json has all of it.`
    : undefined;
}

export function leadOf(results: Results): string {
  const { workloads, cells, settings, environment, startedAt } = results;
  const measured = new Set(
    cells.map((cell) => (results.settings.vary ? counterpartOf(cell).replace(/:[\w-]+=.*/, "") : counterpartOf(cell))),
  ).size;
  const count = `${plural(measured || familiesIn(results), "way")} of owning memory`;
  const subject = settings.input ? ` on ${settings.input.file.replace(/^\.\//, "")}` : "";
  const what =
    workloads.length > 0
      ? `The cost of ${count}, in ${plural(workloads.length, "workload")}${subject}`
      : `The failures of ${count}`;
  return `${what}. Measured by ownbench on ${startedAt.slice(0, 10)}, with Node ${environment.node}.`;
}
