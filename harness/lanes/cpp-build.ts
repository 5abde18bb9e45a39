import { execFile } from "node:child_process";
import { accessSync, chmodSync, constants, existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { digest } from "../files/digest.js";
import { shipped } from "../files/own-files.js";
import { scratchPath, writeScratch } from "../files/scratch.js";
import { writeAtomically } from "../files/write.js";
import { UsageError } from "../usage/error.js";
import { inParallel } from "../workers/pool.js";

export interface Build {
  readonly file: string;
  readonly compiler: string;
  readonly flags: string;
  /** Of the sources and the flags. */
  readonly sha256: string;
}

const SOURCES = fileURLToPath(shipped("harness/lanes/cpp/"));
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
const BOOST_PROBE = `#if __has_include(<boost/poly_collection/base_collection.hpp>) && __has_include(<boost/ptr_container/ptr_vector.hpp>)
#include <boost/version.hpp>
boost BOOST_LIB_VERSION
#endif
`;
const INSTALL =
  "Install g++ or clang++ (apt install g++, dnf install gcc-c++, or xcode-select --install), or name one in $CXX";

const digestOf = (parts: readonly string[]): string => digest(JSON.stringify(parts));
const wordsOf = (text = ""): string[] => text.split(/\s+/).filter(Boolean);

async function invoke([file, ...args]: readonly string[]): Promise<string> {
  return (await promisify(execFile)(file, args, { maxBuffer: 2 ** 26 })).stdout;
}

/** The compiler's command, which may be several words, as `ccache g++` is, and the first line of its version. */
async function findCompiler(): Promise<{ command: string[]; version: string }> {
  const { CXX } = process.env;
  if (process.platform === "win32") throw new UsageError("--native needs Linux or macOS. On Windows, use WSL");
  for (const command of CXX ? [existsSync(CXX) ? [CXX] : wordsOf(CXX)] : [["g++"], ["clang++"]]) {
    const version = await invoke([...command, "--version"]).catch(() => undefined);
    if (version !== undefined) return { command, version: version.split("\n")[0] };
  }
  throw new UsageError(
    `--native needs a C++17 compiler, and ${CXX ? `$CXX, ${CXX}, does not run` : "none was found"}. ${INSTALL}`,
  );
}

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

/** Builds the C++ lane with `$CXX`, g++ or clang++ and any `$CXXFLAGS`, unless the cache has that very build. */
export async function buildCpp(onNotice?: (message: string) => void): Promise<Build> {
  const { command, version } = await findCompiler();
  const compile = (args: readonly string[]): Promise<string> =>
    invoke([...command, ...args]).catch(({ stderr, message }: { stderr?: string; message: string }) => {
      const lines = (stderr || message).trim().split("\n");
      const cause = lines.find((line) => /error/.test(line)) ?? lines[0];
      throw new UsageError(
        `${command.join(" ")} could not build the C++ lane, which needs C++17 with std::pmr: ${cause}`,
      );
    });
  const given = [...FLAGS, ...wordsOf(process.env.CXXFLAGS)];
  const probe = scratchPath("boost.cpp");
  writeScratch(probe, BOOST_PROBE);
  const boost = /^boost\s+"(\w+)"/m.exec(await compile([...given, "-E", "-P", probe]))?.[1];
  const flags = boost ? [...given, `-DOWNBENCH_BOOST=${boost}`] : given;

  const names = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[ch]pp$/.test(name))
    .sort();
  const sha256 = digestOf([...given, ...names.map((name) => readFileSync(join(SOURCES, name), "utf8"))]);
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ownbench");
  const cached = join(cache, `cpp-${digestOf([sha256, version, process.arch, ...command, ...flags]).slice(0, 20)}`);
  const build = { compiler: version, flags: flags.join(" "), sha256 };
  if (canRun(cached)) return { ...build, file: cached };

  onNotice?.(`Building the C++ lane with ${version}. Later runs reuse it.`);
  const objects = await inParallel(
    names.filter((name) => name.endsWith(".cpp")),
    async (name) => {
      const object = scratchPath(`${basename(name)}.o`);
      await compile([...flags, "-c", join(SOURCES, name), "-o", object]);
      return object;
    },
  );
  const file = scratchPath("cpp");
  await compile([...flags, ...objects, "-o", file, "-ldl"]);
  keep(file, cached);
  return { ...build, file };
}
