import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { palette, print, tell } from "../harness/cli/output.js";
import { shipped } from "../harness/system/own-files.js";
import { scratchPath } from "../harness/system/processes/scratch.js";
import { Executor } from "../harness/try/execute.js";
import { findProgram } from "../harness/try/program.js";
import { tryProgram } from "../harness/try/try.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { geometricMean } from "../reports/statistics/averages.js";
import { NO_FIGURE } from "../reports/text/cells.js";
import type { Outcome, Variant } from "../reports/try/outcome.js";

// Holds `try` to real rewrites. Each program here can be built with an arena in one function, which `try` must find
// unaided. `npm run bench:try -- [NAME...]` needs libcjson-dev, libcmark-dev, libjsoncpp-dev, libyaml-cpp-dev and rustc.

const C = { flags: ["-O2", "-g"], arena: ["-DARENA"] };
const PROGRAMS = [
  { name: "cJSON", file: "cjson.c", compiler: "gcc", ...C, libraries: ["-lcjson"], scope: "total", calls: 500 },
  { name: "cmark", file: "cmark.c", compiler: "gcc", ...C, libraries: ["-lcmark"], scope: "render_page", calls: 400 },
  {
    name: "jsoncpp, two threads",
    file: "jsoncpp.cpp",
    compiler: "g++",
    ...C,
    libraries: ["-I/usr/include/jsoncpp", "-ljsoncpp", "-pthread"],
    scope: "handle",
    calls: 200,
  },
  {
    name: "yaml-cpp",
    file: "yaml-cpp.cpp",
    compiler: "g++",
    ...C,
    libraries: ["-lyaml-cpp"],
    scope: "configure",
    calls: 150,
  },
  {
    name: "Rust",
    file: "words.rs",
    compiler: "rustc",
    flags: ["-O", "-g", "--edition=2021"],
    arena: ["--cfg", "arena"],
    libraries: [],
    scope: "words::index",
    calls: 350,
  },
  {
    name: "formulas",
    file: "../../docs/examples/formulas.cpp",
    compiler: "g++",
    ...C,
    libraries: [],
    scope: "calculate",
    calls: 100_000,
  },
];
const TRIES = 3;
const ROUNDS = 40;
const BUDGET_SECONDS = 35;

/** The time of the second against that of the first, from runs in turns. */
async function ratioOf(commands: readonly (readonly string[])[]): Promise<number> {
  const [plain, rewritten] = commands.map((words) => new Executor(findProgram(words)));
  for (const each of [plain, rewritten]) await each.calibrate();
  const ratios: number[] = [];
  while (ratios.length < ROUNDS) {
    const [before, after] =
      ratios.length % 2
        ? [await plain.run(), await rewritten.run()]
        : [await rewritten.run(), await plain.run()].reverse();
    if (before.behaviour.output !== after.behaviour.output) throw new Error(`${commands[1][0]} prints something else`);
    ratios.push(after.ms / before.ms);
  }
  return geometricMean(ratios);
}

interface Try extends Outcome {
  readonly found?: Variant;
  readonly real: number;
  readonly apart: number;
}

async function tryOnce(commands: readonly (readonly string[])[]): Promise<Try> {
  const outcome = await tryProgram({ command: commands[0], budgetSeconds: BUDGET_SECONDS });
  const [found, real] = [outcome.variants.find(({ kind }) => kind === "arena"), await ratioOf(commands)];
  return { ...outcome, found, real, apart: Math.abs((found?.ratio ?? 1) - real) };
}

const named = process.argv.slice(2);
const times = (ratio: number | null | undefined): string => (ratio ? `${ratio.toFixed(2)}×` : NO_FIGURE);
const rows: string[][] = [];
for (const { name, file, compiler, flags, arena, libraries, scope, calls } of PROGRAMS) {
  if (named.length > 0 && !named.some((each) => name.startsWith(each))) continue;
  tell(name);
  const commands = [[], arena].map((more) => {
    const program = scratchPath("program");
    execFileSync(compiler, [
      ...flags,
      ...more,
      fileURLToPath(shipped(`bench/try/${file}`)),
      ...libraries,
      "-o",
      program,
    ]);
    return [program, String(calls)];
  });
  const tries: Try[] = [];
  while (tries.length < TRIES) tries.push(await tryOnce(commands));
  const { variants, preload, found, real, apart } = tries.sort((a, b) => a.apart - b.apart)[TRIES >> 1];
  rows.push([
    name,
    found?.scope === scope ? scope : `${found?.scope ?? "none"}, and not ${scope}`,
    String(found?.escapes.length ?? NO_FIGURE),
    ...[found?.ratio, real].map(times),
    found?.ratio ? apart.toFixed(2) : NO_FIGURE,
    ...[preload?.ratio, variants.find((each) => each.name === "mimalloc")?.ratio].map(times),
  ]);
}
print(
  terminalTable(
    { columns: ["Program", "Found", "Escapes", "try", "Rewrite", "Apart", "Preload alone", "mimalloc"], rows },
    palette,
  ),
);
