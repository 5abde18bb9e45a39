import { existsSync, realpathSync } from "node:fs";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { jsonText } from "../../reports/export/json.js";
import { inShard } from "../../reports/results/parts.js";
import type { Results } from "../../reports/results/schema.js";
import { laneOfFile } from "../lanes/registry.js";
import { UsageError } from "../system/error.js";
import { readBounded } from "../system/files/read.js";
import { compileModule, type Import } from "../system/modules/compile.js";
import { apart, jointDigest } from "../system/modules/resolve.js";
import { isWithin } from "../system/old-version.js";

/** The user's own code in a run, as a reader needs it in order to repeat that. */
export interface Sources {
  /** By their paths below the report's folder. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** What stands there for the working folder. It is a subfolder where a module imports from above. */
  readonly folder: string;
  readonly packages: readonly string[];
}

/** One module or policy as it is now. */
interface Found {
  readonly sha256: string;
  readonly files: readonly string[];
  readonly imports: readonly Import[];
}

const isPath = (spec: string | undefined): spec is string => spec?.startsWith("./") === true;
const isRelative = ({ specifier }: Import): boolean => /^\.\.?(\/|$)/.test(specifier);

async function find(spec: string): Promise<Found> {
  const path = resolve(spec);
  if (!existsSync(path))
    throw new UsageError(`--sources does not find ${spec}. Give the command in the folder that the run was made in`);
  const policy = await laneOfFile(spec)?.usersOwn?.sources(spec);
  if (policy) return { ...policy, imports: [] };
  const { sha256, imports: all } = await compileModule(path);
  const files = [path];
  const imports: Import[] = [];
  // An import comes before those of the file that it names. What a package imports is the package's affair.
  for (const each of all) {
    if (!files.includes(each.importer)) continue;
    imports.push(each);
    if (each.isPackage) continue;
    const meant = isRelative(each) ? resolve(dirname(each.importer), each.specifier) : each.file;
    const isLinked = [meant, dirname(meant)].some((link) => existsSync(link) && realpathSync(link) !== link);
    if (isLinked || /^(\/|file:)/.test(each.specifier))
      throw new UsageError(
        `--sources cannot copy "${each.specifier}" for ${spec}: it is an absolute path or a symbolic link`,
      );
    files.push(each.file);
  }
  return { sha256, files, imports };
}

/** Finds every module and policy of a run, and refuses one that the results do not know by its present digest. */
async function findUnchanged({ settings, stress, strategies, workloads }: Results): Promise<Found[]> {
  const found = new Map<string, Found>();
  const digestOf = async (spec: string | undefined): Promise<string | undefined> => {
    if (!isPath(spec)) return undefined;
    if (!found.has(spec)) found.set(spec, await find(spec));
    return found.get(spec)?.sha256;
  };
  const known = new Set([...strategies, ...workloads].map(({ sha256 }) => sha256));
  const usual = await digestOf(settings.allocator);
  const measured = inShard(settings.workloads, settings.shard);
  for (const spec of new Set([...settings.strategies, ...measured, ...(stress?.strategies ?? [])])) {
    const [module, options] = apart(spec);
    const allocator = options.find(([, name]) => name === "allocator")?.[2];
    const [own, named] = [await digestOf(module), await digestOf(allocator)];
    // Not everything takes the run's allocator.
    const digests = allocator ? [jointDigest(own, named)] : [own, jointDigest(own, usual)];
    if ((own || named) && !digests.some((digest) => known.has(digest))) {
      const others = laneOfFile(module)
        ? "a header that it includes, $CXXFLAGS or ownbench itself"
        : "a file that it imports";
      throw new UsageError(`${spec} has changed since the run, or ${others} has. Restore it, or measure again`);
    }
  }
  const owns = [undefined, ...[...found.values()].map(({ sha256 }) => sha256)];
  if (usual && !owns.some((own) => known.has(jointDigest(own, usual))))
    throw new UsageError(
      `${settings.allocator} has changed since the run, or a file that it imports has. Restore it, or measure again`,
    );
  return [...found.values()];
}

const packageOf = ({ specifier }: Import): string => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

export async function sourcesOf(results: Results, onNotice?: (message: string) => void): Promise<Sources> {
  if (results.settings.against)
    throw new UsageError(
      "--sources cannot copy the old version of a run with --against. Publish the repository for that",
    );
  const found = await findUnchanged(results);
  if (found.length === 0) onNotice?.("The run has no module or policy of yours, so --sources copies nothing.");
  const paths = [...new Set(found.flatMap(({ files }) => files))];
  const working = process.cwd();
  let top = working;
  while (!paths.every((path) => isWithin(top, path)) && top !== dirname(top)) top = dirname(top);
  const from = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, "/");
  const files = new Map(paths.map((path) => [from(top, path), readBounded(path)]));

  const imports = found.flatMap((each) => each.imports);
  const aliases = imports.filter((each) => !each.isPackage && !isRelative(each));
  if (aliases.length > 0) {
    const mapped = Object.fromEntries(aliases.map(({ specifier, file }) => [specifier, [`./${from(working, file)}`]]));
    files.set(from(top, join(working, "tsconfig.json")), Buffer.from(jsonText({ compilerOptions: { paths: mapped } })));
  }
  for (const path of paths.filter((each) => extname(each) === ".cjs"))
    onNotice?.(`${from(top, path)} is CommonJS, so a change to it goes unseen, and what it requires is not copied.`);
  if (process.env.CXXFLAGS && results.settings.strategies.some(laneOfFile))
    onNotice?.("A reader must set $CXXFLAGS too. The report has the flags under Environment.");
  const packages = [...new Set(imports.filter(({ isPackage }) => isPackage).map(packageOf))].sort();
  return { files, folder: from(top, working), packages };
}
