import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { cachedBuild, sourcesIn } from "../lanes/cache.js";
import { firstToolchain, invoke, wordsOf } from "../lanes/toolchain.js";
import { digest } from "../system/files/digest.js";
import { shipped } from "../system/own-files.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";
import type { Program } from "./program.js";

const SOURCES = fileURLToPath(shipped("lanes/try/"));
/** With an unwinder of its own, it takes no lock that the program's exceptions take. */
const FLAGS = "-std=gnu11 -O2 -fPIC -shared -fno-plt -fno-builtin -fvisibility=hidden -static-libgcc -pthread".split(
  " ",
);

/** The library in lanes/try, from the cache if that has it. Nothing, without a C compiler. It rejects with a `CompileError`. */
export async function buildLibrary(): Promise<string | undefined> {
  const compiler = await firstToolchain(process.env.CC ? [wordsOf(process.env.CC)] : [["cc"], ["gcc"], ["clang"]]);
  if (!compiler) return undefined;
  const sources = sourcesIn(SOURCES, /\.[ch]$/);
  const built = await cachedBuild(
    "try",
    [compiler, FLAGS, sources.map((path) => digest(readFileSync(path)))],
    async () => {
      const output = scratchPath("try.so");
      await invoke(compiler.command, [
        ...FLAGS,
        ...sources.filter((path) => path.endsWith(".c")),
        "-o",
        output,
        "-ldl",
      ]);
      return output;
    },
  );
  // LD_PRELOAD cannot hold a space or a colon, which the cache's path may have.
  const copy = scratchPath("try.so");
  writeScratch(copy, readFileSync(built));
  return copy;
}

/** What the user preloads is part of the program, and so stays. */
export const preloading = (library: string): NodeJS.ProcessEnv => ({
  LD_PRELOAD: [library, process.env.LD_PRELOAD].filter(Boolean).join(" "),
});

/** What the library is to do in a run. lanes/try/start.c describes the lines. */
export class Job {
  private readonly path = scratchPath("job");
  readonly env: NodeJS.ProcessEnv;

  constructor(library: string, { file }: Program, lines: readonly string[]) {
    writeScratch(this.path, `${[`program ${file}`, ...lines].join("\n")}\n`);
    this.env = { ...preloading(library), OWNBENCH_TRY: this.path };
  }

  /** The programs of which the library has said this, in the runs so far. */
  told(word: "started" | "unhooked"): string[] {
    const lines = existsSync(`${this.path}.log`) ? readFileSync(`${this.path}.log`, "utf8").split("\n") : [];
    return [...new Set(lines.flatMap((line) => (line.startsWith(`${word} `) ? line.slice(word.length + 1) : [])))];
  }
}
