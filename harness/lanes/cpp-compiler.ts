import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import { UsageError } from "../usage/error.js";

export interface Compiler {
  /** It may be several words, as `ccache g++` is. */
  readonly command: readonly string[];
  /** The first line of what it says of itself. */
  readonly version: string;
}

/** What a compiler said as it failed. */
export class CompileError extends Error {
  override readonly name = "CompileError";
}

const INSTALL =
  "Install g++ or clang++ (apt install g++, dnf install gcc-c++, or xcode-select --install), or name one in $CXX";

export const wordsOf = (text = ""): string[] => text.split(/\s+/).filter(Boolean);

export async function invoke([file, ...words]: readonly string[], args: readonly string[]): Promise<string> {
  try {
    // Its messages are read in English.
    const env = { ...process.env, LC_ALL: "C" };
    return (await promisify(execFile)(file, [...words, ...args], { maxBuffer: 2 ** 28, env })).stdout;
  } catch (error) {
    const { stderr, message } = error as { stderr?: string; message: string };
    throw new CompileError((stderr || message).trim());
  }
}

/** `$CXX`, or else g++ or clang++. */
export async function findCompiler(): Promise<Compiler> {
  const { CXX } = process.env;
  if (process.platform === "win32") throw new UsageError("the C++ lane needs Linux or macOS. On Windows, use WSL");
  for (const command of CXX ? [existsSync(CXX) ? [CXX] : wordsOf(CXX)] : [["g++"], ["clang++"]]) {
    const version = await invoke(command, ["--version"]).catch(() => undefined);
    if (version !== undefined) return { command, version: version.split("\n")[0] };
  }
  throw new UsageError(
    `the C++ lane needs a C++17 compiler, and ${CXX ? `$CXX, ${CXX}, does not run` : "none was found"}. ${INSTALL}`,
  );
}
