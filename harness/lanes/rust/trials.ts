import { existsSync } from "node:fs";
import { join } from "node:path";
import { scratchPath, writeScratch } from "../../system/processes/scratch.js";
import { sourcesIn } from "../cache.js";
import { invoke } from "../toolchain.js";
import { runTrials, type Trial, type Trials, trialIdentifier, trialName } from "../trials.js";
import type { Artifacts } from "./cargo.js";
import { CRATES, SOURCES } from "./crates.js";

/** The file in lanes/rust/mistakes/strategies that gives each strategy's types. */
const TYPES: Readonly<Record<string, string>> = {
  unique: "boxes",
  "unique-recursive": "boxes",
  clone: "boxes",
  refcount: "counted",
  "refcount-atomic": "counted",
  arena: "arena",
  generational: "slots",
  values: "boxes",
};

function ending(stderr: string): Trial | undefined {
  if (/overflowed its stack/.test(stderr))
    return { outcome: "crash", evidence: "it overflowed a spawned thread's stack" };
  const [, panic] = /panicked at .*\n(.*)/.exec(stderr) ?? [];
  return panic === undefined ? undefined : { outcome: "crash", evidence: `it panicked: ${panic}` };
}

type Libraries = () => Promise<Artifacts["libraries"]>;

/** The arguments for a strategy's crate, if it has one. */
async function externsOf(strategy: string, libraries: Libraries): Promise<string[]> {
  const [crate] = Object.entries(CRATES).find(([, users]) => users.includes(strategy)) ?? [];
  return crate ? ["--extern", `${crate}=${(await libraries())[crate]}`] : [];
}

/** A strategy's programs in `only` take the place of the common ones, which are about pointers and say nothing of values. */
function filesOf(folder: string, programs: string, strategy: string): string[] {
  const only = join(folder, "only", strategy.replace(/-atomic$/, ""));
  const files = [
    ...(strategy === "values" ? [] : sourcesIn(join(folder, programs), /\.rs$/)),
    ...(programs === "programs" && existsSync(only) ? sourcesIn(only, /\.rs$/) : []),
  ];
  return [...new Map(files.map((file) => [trialName(file), file])).values()];
}

/** The programs in one folder of lanes/rust/mistakes, under a strategy. */
export async function rustTrials(
  rustc: readonly string[],
  programs: string,
  strategy: string,
  libraries: Libraries,
): Promise<Trials> {
  const folder = join(SOURCES, "mistakes");
  const externs = await externsOf(strategy, libraries);
  return runTrials({
    files: filesOf(folder, programs, strategy),
    ending,
    async compile(files) {
      const [main, output] = [scratchPath("main.rs"), scratchPath("trials")];
      const moduleAt = (path: string, name: string): string => `#[path = ${JSON.stringify(path)}] mod ${name};`;
      const lines = [
        `#[macro_use] ${moduleAt(join(folder, `strategies/${TYPES[strategy]}.rs`), "types")} use types::*;`,
        `include!(${JSON.stringify(join(folder, "support.rs"))});`,
        ...files.map((file) => moduleAt(file, trialIdentifier(file))),
        `fn main() { observe(&[${files.map((file) => `("${trialName(file)}", ${trialIdentifier(file)}::program)`)}]) }`,
      ];
      writeScratch(main, lines.join("\n"));
      const flags = "--edition 2021 --crate-name trials -C opt-level=1 -A warnings --error-format short".split(" ");
      await invoke(rustc, [
        ...flags,
        "--cfg",
        `strategy="${strategy}"`,
        "--cfg",
        'feature="census"',
        ...externs,
        main,
        "-o",
        output,
      ]);
      return output;
    },
  });
}
