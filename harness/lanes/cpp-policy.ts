import { basename, resolve } from "node:path";
import { pathOf } from "../files/location.js";
import { keepPrivate } from "../files/privacy.js";
import { readBounded } from "../files/read.js";
import { UsageError } from "../usage/error.js";
import { WorkerFailure } from "../workers/failure.js";
import { buildCpp, type Recipe } from "./cpp-build.js";
import { CompileError, findCompiler } from "./cpp-compiler.js";
import { compileFinding, SANITIZER_ENV, sanitizerFinding } from "./cpp-findings.js";
import { demandPreloaded, preloading } from "./cpp-lane.js";
import { type Lane, meetLane } from "./lane.js";
import { type Executable, explainEnding } from "./program.js";

const TYPE = "OwnbenchPolicy";
const SANITIZED = [
  ...["-O0", "-g1", "-UNDEBUG", "-fno-omit-frame-pointer", "-DOWNBENCH_SANITIZED"],
  ...["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
];

export const isPolicyHeader = (spec: string): boolean => /\.(hpp|hh|hxx|h)$/i.test(spec);

/** The program of a user's header, with a twin under the sanitizers if the compiler has them. */
export async function policyLane(
  spec: string,
  malloc: string | undefined,
  onNotice?: (message: string) => void,
): Promise<Lane> {
  const header = resolve(pathOf(spec));
  const text = readBounded(pathOf(spec)).toString();
  const line = text.split("\n").findIndex((each) => /\b(struct|class|using) OwnbenchPolicy\b/.test(each));
  const declaration = `${basename(header)}:${Math.max(0, line) + 1}`;
  keepPrivate(resolve(header, ".."));
  const name = basename(header)
    .replace(/\.\w+$/, "")
    .replace(/[^\w-]/g, "_");
  const env = preloading(malloc);
  const compiler = await findCompiler();
  const recipe: Recipe = {
    title: basename(header),
    policies: [{ name: name || "policy", header, type: `::${TYPE}` }],
    units: [],
    flags: ["-DOWNBENCH_FOREIGN"],
  };
  const [plain, checked] = await Promise.allSettled([
    buildCpp(compiler, recipe, onNotice),
    buildCpp(compiler, { ...recipe, flags: [...recipe.flags, ...SANITIZED] }),
  ]);
  if (plain.status === "rejected") {
    const { reason } = plain;
    throw reason instanceof CompileError ? new UsageError(compileFinding(reason.message, header, declaration)) : reason;
  }

  const explain: Executable["explain"] = (ending) => {
    const finding = sanitizerFinding(ending.stderr, header, declaration);
    return finding ? new WorkerFailure("error", finding, false, true) : explainEnding(ending);
  };
  const { file, flags, sha256 } = plain.value;
  const meet = (executable: Executable): Promise<Lane> =>
    meetLane(spec, { executable, foreign: false, sha256 }, undefined, { compiler: compiler.version, flags });
  const lane = await meet({ file, env });
  demandPreloaded(lane, malloc);
  const twin = checked.status === "fulfilled" ? { file: checked.value.file, env: SANITIZER_ENV, explain } : undefined;
  // A compiler may have the sanitizers on a system that cannot run them.
  const sanitized = twin && (await meet(twin).catch(() => undefined))?.executable;
  if (!sanitized)
    onNotice?.(`${compiler.version} cannot use its sanitizers here, so a misuse of memory in ${spec} may go unseen.`);
  return { ...lane, sanitized };
}
