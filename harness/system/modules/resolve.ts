import { resolve } from "node:path";
import type { WorkloadInfo } from "../../../reports/results/schema.js";
import { withArticle } from "../../../reports/text/units.js";
import { allocators } from "../../../strategies/allocators/registry.js";
import { strategies } from "../../../strategies/registry.js";
import type { Strategy } from "../../../strategies/strategy.js";
import { knownWorkloads } from "../../../workloads/registry.js";
import type { Workload } from "../../../workloads/workload.js";
import { UsageError, unknownName } from "../error.js";
import { digest } from "../files/digest.js";
import { pathOf } from "../files/location.js";
import type { OldVersion } from "../old-version.js";
import { built } from "../own-files.js";
import { publicPath } from "../privacy.js";
import { asFailure } from "../processes/failure.js";
import { withWorker } from "../processes/worker.js";
import type { DescribeApi } from "./describe-worker.js";
import type { StrategyRef } from "./load.js";

interface Resolved {
  /** What results call it. It is unique within a run. */
  readonly name: string;
  /** What to give `-s` or `-w` for it, with no absolute path. */
  readonly spec: string;
  readonly url: string;
  /** Whether it is a user's module. */
  readonly foreign: boolean;
  /** Of a user's module. */
  readonly sha256?: string;
  /** The path that the user gave for it. */
  readonly file?: string;
}

interface WithOptions {
  readonly declared: NonNullable<Strategy["options"]>;
  /** What follows its name, such as `{ "heap-factor": 4 }`. */
  readonly assigned: Readonly<Record<string, number | string>>;
}

export type ResolvedAllocator = Resolved;
export type ResolvedStrategy = Resolved &
  StrategyRef &
  WithOptions &
  Pick<Strategy, "summary" | "capabilities"> & {
    readonly allocator?: ResolvedAllocator;
    /** Whether it is a user's, and does not say that it has every feature. */
    readonly mayLack: boolean;
  };
export type ResolvedWorkload = Resolved &
  WithOptions &
  Pick<Workload, "size" | "takesInput" | "takesTrace" | "takesThreads" | "luck"> & { readonly info: WorkloadInfo };

const LOAD_SECONDS = 20;

type Described<Kind extends Exclude<keyof DescribeApi, "enter">> = {
  [Each in Kind]: Awaited<ReturnType<DescribeApi[Each]>>;
}[Kind];

/** A built-in's file has its name, so a worker loads that alone and not the whole registry. */
export function builtInUrl(folder: string, name: string): string {
  return built(`${folder}/${name}.js`).href;
}

async function find<Kind extends Exclude<keyof DescribeApi, "enter">>(
  kind: Kind,
  given: string,
  builtIn: readonly Described<Kind>[],
  folder: string,
  old?: OldVersion,
): Promise<Omit<Resolved, "name"> & { module: Described<Kind> }> {
  const spec = pathOf(given);
  if (/\.(hpp|hh|hxx|h)$/i.test(spec))
    throw new UsageError(`${spec} is a C++ header, which only run -s and check -s can take`);
  if (!/[/\\]|\.[cm]?[jt]s$/i.test(spec)) {
    const module = builtIn.find(({ name }) => name === spec);
    const names = builtIn.map(({ name }) => name);
    if (!module) throw unknownName(kind, spec, names);
    return { module, spec, foreign: false, url: builtInUrl(folder, spec) };
  }
  const { compileModule } = await import("./compile.js");
  const { url, sha256 } = await compileModule(old?.module(spec) ?? resolve(spec), old?.folder);
  const entry = built("harness/system/modules/describe-worker.js");
  const module = await withWorker<DescribeApi, Described<Kind>>(
    entry,
    { timeoutSeconds: LOAD_SECONDS },
    async (worker): Promise<Described<Kind>> => {
      if (old) await worker.call("enter", old.folder);
      return (await worker.call(kind, url)) as Described<Kind>;
    },
  ).catch((error) => {
    throw new UsageError(
      `${spec} does not load as ${withArticle(kind)}: ${asFailure(error).message.replace(/^TypeError: /, "")}`,
    );
  });
  return { module, url, spec: publicPath(spec), file: spec, foreign: true, sha256 };
}

/** `manual`, `manual#2`, and so on. */
export function uniqueName(name: string, earlier: readonly { name: string }[]): string {
  let unique = name;
  for (let count = 2; earlier.some((other) => other.name === unique); count++) unique = `${name}#${count}`;
  return unique;
}

export async function resolveAllocator(
  given: string | undefined,
  old?: OldVersion,
): Promise<ResolvedAllocator | undefined> {
  if (given === undefined) return undefined;
  const { module, ...found } = await find("allocator", given, allocators, "strategies/allocators", old);
  return { ...found, name: module.name };
}

/** A value may start with a scheme or a drive, whose colon starts no further option. */
const OPTION = /:([\w-]+)=((?:file:(?=\/\/))?(?:\/*[A-Za-z]:(?=[/\\]))?[^:]*)/g;
const OPTIONS = new RegExp(`(?:${OPTION.source})*$`);

/** The name or path, and the options that follow it. */
export function apart(given: string): [string, RegExpExecArray[]] {
  const suffix = OPTIONS.exec(given)?.[0] ?? "";
  return [given.slice(0, given.length - suffix.length), [...suffix.matchAll(OPTION)]];
}

/** @param others Names that would do too. */
export function parseOption(
  name: string,
  text: string,
  owner: Pick<Strategy, "name" | "options">,
  others: string[] = [],
): number {
  const declared = owner.options ?? {};
  if (!Object.hasOwn(declared, name))
    throw unknownName(`${owner.name} option`, name, [...Object.keys(declared), ...others]);
  const { min, max } = declared[name];
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (!(value >= min && value <= max)) throw new UsageError(`${name} must be from ${min} to ${max}, not "${text}"`);
  return value;
}

/** What results know a strategy's code by. Either part is absent for one of ours. */
export const jointDigest = (module?: string, allocator?: string): string | undefined =>
  allocator ? digest(`${module} ${allocator}`) : module;

/** @param usual The allocator of a strategy in the heap that names none. */
async function resolveStrategy(
  given: string,
  usual: ResolvedAllocator | undefined,
  old?: OldVersion,
): Promise<ResolvedStrategy> {
  const [plain, assignments] = apart(given);
  const { module, ...found } = await find("strategy", plain, strategies, "strategies", old);
  const { summary, capabilities } = module;
  const options: Record<string, number> = {};
  let [name, spec, allocator] = [module.name, found.spec, capabilities.managed ? undefined : usual];
  for (const [assignment, option, text] of assignments) {
    // A strategy may have a number of that name.
    if (option !== "allocator" || module.options?.allocator) {
      options[option] = parseOption(option, text, module, ["allocator"]);
      [name, spec] = [name + assignment, spec + assignment];
      continue;
    }
    if (capabilities.managed) throw new UsageError(`${module.name} takes no allocator: its nodes are V8's objects`);
    allocator = (await resolveAllocator(text, old)) as ResolvedAllocator;
    [name, spec] = [`${name}:allocator=${allocator.name}`, `${spec}:allocator=${allocator.spec}`];
  }
  const sha256 = jointDigest(found.sha256, allocator?.sha256);
  const foreign = found.foreign || allocator?.foreign === true;
  const mayLack = found.foreign && !capabilities.destructors;
  const assigned = allocator && allocator !== usual ? { allocator: allocator.name, ...options } : options;
  const declared = module.options ?? {};
  return {
    url: found.url,
    name,
    spec,
    foreign,
    mayLack,
    sha256,
    options,
    declared,
    assigned,
    allocator,
    summary,
    capabilities,
  };
}

export async function resolveStrategies(
  specs: readonly string[],
  usual: ResolvedAllocator | undefined,
  missingFeatures: (strategy: ResolvedStrategy) => Promise<StrategyRef["lacks"]>,
  old?: OldVersion,
): Promise<ResolvedStrategy[]> {
  const resolved: ResolvedStrategy[] = [];
  for (const given of specs) {
    const strategy = { ...(await resolveStrategy(given, usual, old)), folder: old?.folder };
    const lacks = strategy.mayLack ? await missingFeatures(strategy) : undefined;
    resolved.push({ ...strategy, lacks, name: uniqueName(strategy.name, resolved) });
  }
  return resolved;
}

export async function resolveWorkloads(specs: readonly string[], old?: OldVersion): Promise<ResolvedWorkload[]> {
  const resolved: ResolvedWorkload[] = [];
  for (const given of specs) {
    const [plain, assignments] = apart(given);
    const { module, ...found } = await find("workload", plain, knownWorkloads, "workloads", old);
    const assigned = Object.fromEntries(
      assignments.map(([, option, text]) => [option, parseOption(option, text, module)]),
    );
    const spec = found.spec + given.slice(plain.length);
    const { reveals, size, phases, takesInput, takesTrace, takesThreads, luck } = module;
    const name = uniqueName(module.name, resolved);
    const info = {
      name,
      reveals,
      unit: size.unit,
      exponential: size.exponential ?? false,
      phases: [...phases],
      takesInput: takesInput === true || takesTrace === true,
      sha256: found.sha256,
    };
    resolved.push({
      ...found,
      name,
      spec,
      declared: module.options ?? {},
      assigned,
      size,
      takesInput,
      takesTrace,
      takesThreads,
      luck,
      info,
    });
  }
  return resolved;
}
