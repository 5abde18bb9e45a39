import { accessSync, chmodSync, constants, existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { digest } from "../files/digest.js";
import { shipped } from "../files/own-files.js";
import { scratchPath } from "../files/scratch.js";
import { writeAtomically } from "../files/write.js";
import { inParallel } from "../workers/pool.js";
import { type Compiler, invoke, wordsOf } from "./cpp-compiler.js";

/** A policy, as the build needs to know it. */
export interface PolicySource {
  readonly name: string;
  readonly header: string;
  readonly type: string;
}

/** One program of the lane. */
export interface Recipe {
  /** What the notice calls it. */
  readonly title: string;
  readonly policies: readonly PolicySource[];
  /** Sources besides the common ones. */
  readonly units: readonly string[];
  readonly flags: readonly string[];
}

export interface Build {
  readonly file: string;
  readonly flags: string;
  /** Of the flags, and of every file that it includes but the system's. */
  readonly sha256: string;
}

export const SOURCES: string = fileURLToPath(shipped("harness/lanes/cpp/"));
const COMMON_UNITS = ["main.cpp", "census.cpp", "failure.cpp", "stopwatch.cpp", "workloads/graph.cpp"];
const POLICY_UNIT = join(SOURCES, "policy-unit.cpp");
/** Aligned code leaves less to the luck of where the linker puts a loop. */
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

/** Each is the struct of its name, in the header of its name in cpp/policies. */
const BUILT_IN = [
  "manual",
  "refcount",
  "refcount-atomic",
  "unique",
  "unique-recursive",
  "clone",
  "arena",
  "arena-cold",
];

export const OWN_RECIPE: Recipe = {
  title: "the C++ lane",
  policies: BUILT_IN.map((name) => ({
    name,
    header: join(SOURCES, `policies/${name}.hpp`),
    type: `ownbench::${name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase())}`,
  })),
  units: ["workloads/units-boost.cpp"],
  // See policies/refcount-atomic.hpp.
  flags: ["-D__libc_single_threaded=ownbench_single_threaded"],
};

/** Keeps a build for later runs, if the cache can take it. */
function keep(built: string, cached: string): void {
  try {
    writeAtomically(cached, readFileSync(built));
    chmodSync(cached, 0o755);
  } catch {
    // Then the next run builds again.
  }
}

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The files that preprocessed text came from, but for the system's, whose line markers have the flag 3. */
function includedIn(preprocessed: string): string[] {
  const entered = [...preprocessed.matchAll(/^# 1 "((?:[^"\\]|\\.)*)" 1$/gm)];
  return [...new Set(entered.map(([, path]) => resolve(path.replace(/\\(.)/g, "$1"))))].filter(existsSync);
}

const ownSources = (): string[] =>
  readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[ch]pp$/.test(name))
    .sort()
    .map((name) => join(SOURCES, name));

/**
 * Builds a program with any `$CXXFLAGS`, unless the cache has that very build. It goes by what the preprocessor gives,
 * so a change to any header counts, wherever that is. It rejects with a `CompileError`.
 */
export async function buildCpp(
  { command, version }: Compiler,
  recipe: Recipe,
  onNotice?: (message: string) => void,
): Promise<Build> {
  const given = [...FLAGS, ...wordsOf(process.env.CXXFLAGS)];
  const flags = [...given, ...recipe.flags];
  const compile = (...args: string[]): Promise<string> =>
    invoke(command, [...flags, `-I${join(SOURCES, "include")}`, ...args]);
  const including = (header: string): string[] => ["-include", header];
  const plain = [...COMMON_UNITS, ...recipe.units].map((name) => join(SOURCES, name));
  const everything = [...recipe.policies.map(({ header }) => header), ...plain];
  const preprocessed = await compile("-E", ...everything.flatMap(including), POLICY_UNIT);
  const files = [...ownSources(), ...includedIn(preprocessed).filter((path) => !path.startsWith(SOURCES))];
  const sha256 = digest(JSON.stringify([...given, ...files.map((path) => digest(readFileSync(path)))]));

  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ownbench");
  // Line markers have paths, which need not keep another installation from using the build.
  const code = digest(preprocessed.replaceAll(SOURCES, "").replace(/^# \d+ .*/gm, (line) => basename(line)));
  const key = [sha256, code, version, process.arch, command, flags, recipe.policies.map(({ name }) => name)];
  const isLocated = recipe.flags.includes("-g1");
  const cached = join(cache, `cpp-${digest(JSON.stringify([key, isLocated && files])).slice(0, 20)}`);
  const build = { flags: given.join(" "), sha256 };
  if (canRun(cached)) return { ...build, file: cached };

  onNotice?.(`Building ${recipe.title} with ${version}. Later runs reuse it.`);
  const units = [
    ...recipe.policies.map(({ name, header, type }) => [
      ...including(header),
      `-DOWNBENCH_TYPE=${type}`,
      `-DOWNBENCH_NAME="${name}"`,
      POLICY_UNIT,
    ]),
    ...plain.map((path) => [path]),
  ];
  const objects = await inParallel(units, async (args) => {
    const object = scratchPath("unit.o");
    await compile("-c", ...args, "-o", object);
    return object;
  });
  const file = scratchPath("cpp");
  await invoke(command, [...objects, ...flags, "-o", file, "-ldl"]);
  keep(file, cached);
  return { ...build, file };
}
