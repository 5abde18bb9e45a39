import { PREFERENCES, type Preference } from "../../../reports/choice/rule.js";
import { type Edition, familyOf, isFormOf, shownName } from "../../../reports/document/edition.js";
import { languagesOf, sceneOf } from "../../../reports/document/scene.js";
import { laneIn } from "../../../reports/results/lanes.js";
import { hasRun, inShard } from "../../../reports/results/parts.js";
import type { Results } from "../../../reports/results/schema.js";
import { formatList } from "../../../reports/text/units.js";
import { UsageError, unknownName } from "../error.js";
import { publicPath } from "../privacy.js";
import { decode } from "./decode.js";
import { InputError } from "./input-error.js";
import { readBounded } from "./read.js";

/** An author's choices. Each matches a flag of `ownbench report`. */
export interface EditionRequest {
  readonly title?: string;
  /** A file of Markdown, which goes below the title. */
  readonly text?: string;
  /** Those to show. A name stands for its twins in other lanes, and for its forms with options. */
  readonly strategies?: readonly string[];
  readonly workloads?: readonly string[];
  readonly baseline?: string;
  /** What to call a strategy or a workload, by its name in the results. */
  readonly names?: Readonly<Record<string, string>>;
  readonly language?: string;
  readonly prefer?: Preference;
  /** Whether the Markdown has all the detail. */
  readonly verbose?: boolean;
}

const MOST_TEXT_BYTES = 2 ** 20;

type Kind = "strategies" | "workloads";
const NOUNS = { strategies: "strategy", workloads: "workload" };

/** Each name in the results, with what the run was given for it. A shard has only some of the workloads that it was given. */
function entriesOf(results: Results, kind: Kind): { name: string; spec: string }[] {
  const { settings, stress } = results;
  const given = kind === "workloads" ? inShard(settings.workloads, settings.shard) : settings.strategies;
  const specs = given.length > 0 ? given : (stress?.strategies ?? []);
  const isAligned = kind === "strategies" || specs.length === results.workloads.length;
  return results[kind].map(({ name }, index) => ({ name, spec: (isAligned && specs[index]) || name }));
}

/** A path is spelled as results spell it. */
const spelled = (given: string): string =>
  given.replace(/(?<=^|:allocator=).*?\.(?:[cm]?[jt]s|hpp|hh|hxx|h)(?=:|$)/gi, (path) =>
    path.includes(":allocator=") ? path.replace(/(?<=:allocator=).*/, (own) => publicPath(own)) : publicPath(path),
  );

function matches(results: Results, kind: Kind, given: string): string[] {
  return entriesOf(results, kind)
    .filter(({ name, spec }) => isFormOf(name, given) || familyOf({ name }) === given || isFormOf(spec, spelled(given)))
    .map(({ name }) => name);
}

function demandKnown(runs: readonly Results[], kind: Kind, given: string): void {
  if (runs.some((run) => matches(run, kind, given).length > 0 || run.settings[kind].includes(spelled(given)))) return;
  throw unknownName(NOUNS[kind], given, [...new Set(runs.flatMap((run) => run[kind].map(({ name }) => name)))]);
}

/** The one strategy that it names, with its twins. */
function baselineIn(results: Results, given: string): string | undefined {
  const found = matches(results, "strategies", given);
  const families = [...new Set(found.map((name) => familyOf({ name })))];
  if (found.includes(given) || families.includes(given)) return given;
  if (families.length > 1)
    throw new UsageError(`--baseline ${given} could be ${formatList(families)}. Name one of them`);
  return found[0];
}

/** A baseline that the report's own language lacks would change none of its figures. */
function demandBaselineShown(results: Results, edition: Edition): void {
  const { baseline } = edition;
  if (baseline === undefined) return;
  const lanes = results.strategies.flatMap(({ name }) =>
    [name, familyOf({ name })].includes(baseline) ? (laneIn(name) ?? "js") : [],
  );
  const { id, title, isMeasured } = sceneOf(results, edition).language;
  if (isMeasured && lanes.length > 0 && !lanes.includes(id))
    throw new UsageError(
      `--baseline ${baseline} is not in ${title}, which this report is for. Add --language ${lanes[0]}, or name another`,
    );
}

/** Every strategy and workload must still have a name of its own. */
function demandDistinct(results: Results, edition: Edition): void {
  for (const kind of ["strategies", "workloads"] as const) {
    const names = results[kind].map(({ name }) => shownName(edition, name));
    const twice = names.find((name, index) => names.indexOf(name) < index);
    if (twice !== undefined) throw new UsageError(`--name would make two ${kind} of the run "${twice}"`);
  }
}

function namesIn(runs: readonly Results[], { names = {} }: EditionRequest): Edition["names"] {
  const known = [...new Set(runs.flatMap((run) => [...run.strategies, ...run.workloads].map(({ name }) => name)))];
  return Object.entries(names).map(([given, shown]) => {
    if (shown.trim() === "") throw new UsageError(`--name gives ${given} an empty name`);
    if (known.some((name) => isFormOf(name, given))) return [given, shown.trim()];
    const [found] = runs.flatMap((run) => [...matches(run, "strategies", given), ...matches(run, "workloads", given)]);
    if (found === undefined) throw unknownName("strategy or workload", given, known);
    return [given.includes("=") ? found : found.replace(/:[\w-]+=.*/, ""), shown.trim()];
  });
}

async function wordsOf({ title, text: path }: EditionRequest): Promise<Pick<Edition, "title" | "text">> {
  if (title?.trim() === "") throw new UsageError("--title is empty");
  if (path === undefined) return { title };
  const { proseOf } = await import("../../../reports/export/prose.js");
  try {
    const text = proseOf(decode(readBounded(path, MOST_TEXT_BYTES)).text, title);
    return { title: text.title, text };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(`${path}: ${error.message.replace(/If the file is whole.*/, "Save it as UTF-8")}`);
  }
}

/** One for each run. A name must be in some of them. */
export async function editionsOf(runs: readonly Results[], request: EditionRequest): Promise<Edition[]> {
  const { strategies, workloads, baseline, language, prefer, verbose } = request;
  if (prefer !== undefined && !PREFERENCES.includes(prefer)) throw unknownName("preference", prefer, PREFERENCES);
  const languages = [...new Set(["js", ...runs.flatMap((run) => languagesOf(run).map(({ id }) => id))])];
  if (language !== undefined && !languages.includes(language)) throw unknownName("language", language, languages);
  for (const given of [...(strategies ?? []), baseline ?? []].flat()) demandKnown(runs, "strategies", given);
  for (const given of runs.some(hasRun) ? (workloads ?? []) : []) demandKnown(runs, "workloads", given);
  const common = { ...(await wordsOf(request)), names: namesIn(runs, request), language, prefer, verbose };
  return runs.map((run) => {
    const base = baseline === undefined ? undefined : baselineIn(run, baseline);
    const chosen = (strategies ?? []).flatMap((given) => matches(run, "strategies", given));
    const isShown = (name: string): boolean => chosen.includes(name) || [name, familyOf({ name })].includes(base ?? "");
    const edition = {
      ...common,
      strategies: strategies && run.strategies.map(({ name }) => name).filter(isShown),
      workloads: workloads && [...new Set(workloads.flatMap((given) => matches(run, "workloads", given)))],
      baseline: base,
    };
    demandDistinct(run, edition);
    if (runs.length === 1) demandBaselineShown(run, edition);
    return edition;
  });
}

/**
 * A script may hand `report` the very options that it gave `run`. Those ask for the whole run, with what `native` or a
 * workload has added to it.
 */
export function withoutRunsOwn<Request extends EditionRequest>(request: Request, runs: readonly Results[]): Request {
  const { strategies, language } = request;
  const isWhole = (run: Results): boolean => {
    const named = strategies?.flatMap((given) => matches(run, "strategies", given)) ?? [];
    const own = run.strategies.filter(({ name }) => !laneIn(name));
    return own.length > 0 && own.every(({ name }) => named.includes(name));
  };
  return {
    ...request,
    strategies: runs.every(isWhole) && !strategies?.some((given) => given.includes("@")) ? undefined : strategies,
    language: runs.every(({ settings }) => settings.language === language) ? undefined : language,
  };
}
