import { basename, resolve } from "node:path";
import { UsageError } from "../../system/error.js";
import { pathOf } from "../../system/files/location.js";
import { readBounded } from "../../system/files/read.js";
import type { OldVersion } from "../../system/old-version.js";
import { once } from "../../system/once.js";
import { keepPrivate } from "../../system/privacy.js";
import { WorkerFailure } from "../../system/processes/failure.js";
import {
  announcing,
  type Build,
  type BuiltInLane,
  findToolchain,
  isTimed,
  type LaneRequest,
  meetBuild,
} from "../built-in.js";
import { type LaneProgram, meetLane } from "../lane.js";
import { type Executable, explainEnding } from "../program.js";
import { CompileError, firstError, wordsOf } from "../toolchain.js";
import { buildCpp, counting, inputsOf, type Recipe } from "./build.js";
import { compileFinding, SANITIZER_ENV, sanitizerFinding } from "./findings.js";

const TYPE = "OwnbenchPolicy";
const SANITIZED = [
  "-O0",
  "-g1",
  "-UNDEBUG",
  "-fno-omit-frame-pointer",
  "-DOWNBENCH_SANITIZED",
  "-fno-sanitize-recover=all",
];

/** On Linux, the linker sends the policy's own calls of malloc through the census too. */
function countingMalloc(plain: Recipe): Recipe {
  const recipe = counting(plain);
  if (process.platform !== "linux") return recipe;
  const linkFlags = ["malloc", "calloc", "realloc", "aligned_alloc", "posix_memalign", "free"].map(
    (name) => `-Wl,--wrap=${name}`,
  );
  return { ...recipe, flags: [...recipe.flags, "-DOWNBENCH_WRAPS_MALLOC"], linkFlags };
}

const TAKES_PATH = /^(-I|-isystem|-iquote|-idirafter|-include)(.*)/;

/** The flags with each path that headers are found by moved, so that an old policy includes its old headers. */
export function withPaths(flags: readonly string[], place: (path: string) => string): string[] {
  return flags.map((word, index) => {
    const [, flag, path] = TAKES_PATH.exec(word) ?? [];
    if (path) return flag + place(resolve(path));
    return TAKES_PATH.exec(flags[index - 1] ?? "")?.[2] === "" ? place(resolve(word)) : word;
  });
}

const recipeOf = (header: string, name = ""): Recipe => ({
  policies: [{ name: name || "policy", header, type: `::${TYPE}` }],
  units: [],
  flags: ["-DOWNBENCH_FOREIGN"],
});

/** A policy's header with those that it includes, and the digest that a run of it would record now. */
export async function policySources(cpp: BuiltInLane, spec: string): Promise<{ files: string[]; sha256: string }> {
  const recipe = recipeOf(resolve(spec));
  try {
    const { usersFiles, sha256 } = await inputsOf(await findToolchain(cpp), countingMalloc(recipe));
    return { files: usersFiles, sha256 };
  } catch (error) {
    throw error instanceof CompileError ? new UsageError(`${spec}: ${firstError(error)}`) : error;
  }
}

/** The program of a user's header, with twins under the sanitizers if the compiler has them. */
export async function policyLane(
  cpp: BuiltInLane,
  spec: string,
  request: LaneRequest,
  old?: OldVersion,
): Promise<LaneProgram> {
  const header = old?.module(pathOf(spec)) ?? resolve(pathOf(spec));
  const text = readBounded(old ? header : pathOf(spec)).toString();
  const line = text.split("\n").findIndex((each) => /\b(struct|class|using) OwnbenchPolicy\b/.test(each));
  const declaration = `${basename(header)}:${Math.max(0, line) + 1}`;
  keepPrivate(resolve(header, ".."));
  const name = basename(header)
    .replace(/\.\w+$/, "")
    .replace(/[^\w-]/g, "_");
  const compiler = await findToolchain(cpp);
  const recipe: Recipe = {
    ...recipeOf(header, name),
    usersFlags: old && withPaths(wordsOf(process.env.CXXFLAGS), old.place),
    // A program must have some workload, even if the run names none of its own.
    only: request.workloads && [...new Set(["teardown", ...request.workloads.filter((each) => /^[\w-]+$/.test(each))])],
  };
  const explain: Executable["explain"] = (ending) => {
    const finding = sanitizerFinding(ending.stderr, header, declaration);
    return finding ? new WorkerFailure("error", finding, false, true) : explainEnding(ending);
  };
  const twinUnder = async (sanitizers: string): Promise<Executable | undefined> => {
    try {
      const flags = [...recipe.flags, ...SANITIZED, `-fsanitize=${sanitizers}`];
      const { file, sha256 } = await buildCpp(compiler, counting({ ...recipe, flags }));
      // A compiler may have the sanitizers on a system that cannot run them.
      return (await meetLane(spec, { executable: { file, env: SANITIZER_ENV, explain }, foreign: false, sha256 }))
        .executable;
    } catch {
      return undefined;
    }
  };
  const onBuild = announcing(basename(header), compiler, request);
  const buildBoth = async (): Promise<Build> => {
    const counted = await buildCpp(compiler, countingMalloc(recipe), onBuild);
    // What else is in a unit changes what the compiler inlines, so a policy is timed with all, as ours are.
    const timed = isTimed(request) ? await buildCpp(compiler, { ...recipe, only: undefined }, onBuild) : undefined;
    return { ...counted, timedFile: timed?.file };
  };
  const [plain, sanitized] = await Promise.all([
    buildBoth().catch((error: Error) => error),
    twinUnder("address,undefined"),
  ]);
  if (plain instanceof Error)
    throw plain instanceof CompileError ? new UsageError(compileFinding(plain.message, header, declaration)) : plain;

  const lane = await meetBuild(spec, plain, request);
  const tellUnseen = (tool: string, what: string): void =>
    request.onNotice?.(`${compiler.version} cannot use its ${tool} here, so ${what} in ${spec} may go unseen.`);
  if (!sanitized) tellUnseen("sanitizers", "a misuse of memory");
  const watchedForRaces = once(async () => {
    const twin = await twinUnder("thread");
    if (!twin) tellUnseen("thread sanitizer", "a data race");
    return twin;
  });
  // Without the sanitizer, a mistake that corrupts memory could look safe.
  const trials = { mistakes: sanitized && lane.mistakes, contract: sanitized && lane.contract };
  return { ...lane, sanitized, watchedForRaces, ...trials };
}
