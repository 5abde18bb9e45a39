import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { digest } from "../../system/files/digest.js";
import { inParallel } from "../../system/processes/pool.js";
import { scratchPath } from "../../system/processes/scratch.js";
import type { Build } from "../built-in.js";
import { cachedBuild, cachedValue, sourcesIn } from "../cache.js";
import { invoke, type Toolchain, wordsOf } from "../toolchain.js";
import type { Trials } from "../trials.js";
import { type PolicySource, SOURCES } from "./sources.js";
import { cppTrials } from "./trials.js";

/** One program of the lane. */
export interface Recipe {
  readonly policies: readonly PolicySource[];
  /** Sources besides the common ones. */
  readonly units: readonly string[];
  readonly flags: readonly string[];
  /** In place of `$CXXFLAGS`. */
  readonly usersFlags?: readonly string[];
  /** The workloads that its policies are compiled for, if not all. */
  readonly only?: readonly string[];
  readonly linkFlags?: readonly string[];
  /** Strategies that are no policies: the folder of each one's own mistakes, and the policy to build those with. */
  readonly ownMistakes?: Readonly<Record<string, { readonly folder: string; readonly policy: string }>>;
}

const COMMON_UNITS = ["driver/main", "driver/failure", "driver/stopwatch", "driver/threads", "workloads/graph"];
const POLICY_UNIT = join(SOURCES, "policy-unit.cpp");
/** A release build as Linux distributions make it. Aligned code leaves less to the luck of where the linker puts a loop. */
const FLAGS = [
  "-std=c++17",
  "-O2",
  "-DNDEBUG",
  "-Wall",
  "-Wextra",
  "-pthread",
  "-falign-functions=64",
  "-falign-loops=32",
];

/** The same program with the census in it. */
export const counting = (recipe: Recipe): Recipe => ({
  ...recipe,
  units: [...recipe.units, "driver/census", "driver/allocation"],
  flags: [...recipe.flags, "-DOWNBENCH_COUNTS"],
});

/** The files that preprocessed text came from, but for the system's, whose line markers have the flag 3. */
function includedIn(preprocessed: string): string[] {
  const entered = [...preprocessed.matchAll(/^# 1 "((?:[^"\\]|\\.)*)" 1$/gm)];
  return [...new Set(entered.map(([, path]) => resolve(path.replace(/\\(.)/g, "$1"))))].filter(existsSync);
}

/** Line markers have paths, which need not keep another installation from using the build. */
const codeIn = (preprocessed: string): string =>
  digest(preprocessed.replaceAll(SOURCES, "").replace(/^# \d+ .*/gm, (line) => basename(line)));

const including = (header: string): string[] => ["-include", header];

/** What a program is built from. It goes by what the preprocessor gives, so any header counts, wherever that is. */
export async function inputsOf({ command }: Toolchain, recipe: Recipe) {
  const given = [...FLAGS, ...(recipe.usersFlags ?? wordsOf(process.env.CXXFLAGS))];
  const flags = [...given, ...recipe.flags];
  const compile = (...args: string[]): Promise<string> =>
    invoke(command, [...flags, `-I${join(SOURCES, "include")}`, ...args]);
  const plain = [...COMMON_UNITS, ...recipe.units].map((name) => join(SOURCES, `${name}.cpp`));
  const everything = [...recipe.policies.map(({ header }) => header), ...plain];
  const preprocessed = await compile("-E", ...everything.flatMap(including), POLICY_UNIT);
  const usersFiles = includedIn(preprocessed).filter((path) => !path.startsWith(SOURCES));
  const files = [...sourcesIn(SOURCES, /\.[ch]pp$/), ...usersFiles];
  const sha256 = digest(JSON.stringify([...given, ...files.map((path) => digest(readFileSync(path)))]));
  return { given, flags, compile, plain, preprocessed, usersFiles, files, sha256 };
}

/** Builds a program with any `$CXXFLAGS`, unless the cache has that very build. It rejects with a `CompileError`. */
export async function buildCpp(toolchain: Toolchain, recipe: Recipe, onBuild?: () => void): Promise<Build> {
  const { command, version } = toolchain;
  const { given, flags, compile, plain, preprocessed, files, sha256 } = await inputsOf(toolchain, recipe);
  const isLocated = recipe.flags.includes("-g1");
  const names = recipe.policies.map(({ name }) => name);
  const key = [sha256, codeIn(preprocessed), version, command, flags, names, recipe.only, isLocated && files];
  const objectOf = async (...args: string[]): Promise<string> => {
    const object = scratchPath("unit.o");
    await compile("-c", ...args, "-o", object);
    return object;
  };
  const only = recipe.only ? [`-DOWNBENCH_ONLY="${recipe.only}"`] : [];
  const units = [
    ...recipe.policies.map(({ name, header, type }) => () => {
      return objectOf(
        ...including(header),
        `-DOWNBENCH_TYPE=${type}`,
        `-DOWNBENCH_NAME="${name}"`,
        ...only,
        POLICY_UNIT,
      );
    }),
    // These know no policy, so an edit to one need not compile them again.
    ...plain.map((path) => async () => {
      const code = codeIn(await compile("-E", path));
      return cachedBuild("cpp-unit", [code, version, command, flags, isLocated && path], () => objectOf(path));
    }),
  ];
  const file = await cachedBuild("cpp", key, async () => {
    onBuild?.();
    const objects = await inParallel(units, (make) => make());
    const program = scratchPath("cpp");
    await invoke(command, [...objects, ...flags, "-o", program, "-ldl", ...(recipe.linkFlags ?? [])]);
    return program;
  });
  const trials = (usual: string) => (strategy: string) => {
    const { folder = usual, policy: under = strategy } = (usual === "mistakes" && recipe.ownMistakes?.[strategy]) || {};
    const policy = recipe.policies.find(({ name }) => name === under);
    const find = async (): Promise<Trials> => (policy ? cppTrials({ command, version }, policy, folder) : {});
    return cachedValue("cpp", [key, folder, strategy], find);
  };
  return {
    file,
    about: { compiler: version, flags: given.join(" ") },
    sha256,
    mistakes: trials("mistakes"),
    contract: trials("contract"),
  };
}
