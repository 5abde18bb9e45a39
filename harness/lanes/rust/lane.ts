import { readFileSync } from "node:fs";
import { join } from "node:path";
import { formatList } from "../../../reports/text/units.js";
import { digest } from "../../system/files/digest.js";
import { once } from "../../system/once.js";
import type { Build, BuiltInLane } from "../built-in.js";
import { cachedBuild, cachedValue, inCache, sourcesIn } from "../cache.js";
import type { Toolchain } from "../toolchain.js";
import type { Trials } from "../trials.js";
import { type Artifacts, cargoBuild, findRustc } from "./cargo.js";
import { CRATES, fetchProject, SOURCES } from "./crates.js";
import { rustTrials } from "./trials.js";

function lackingText(crates: readonly string[]): string | undefined {
  const missing = Object.keys(CRATES).filter((name) => !crates.includes(name));
  if (missing.length === 0) return undefined;
  const [strategies, packages] = [
    missing.flatMap((name) => CRATES[name].map((strategy) => `${strategy}@rust`)),
    missing.map((name) => `librust-${name}-dev`),
  ];
  return `The Rust lane leaves out ${formatList(strategies)}, since cargo cannot get ${formatList(missing)}. Let it reach its registry, or apt install ${packages.join(" ")}.`;
}

async function buildRust(cargo: Toolchain, isTimed: boolean, onBuild: () => void): Promise<Build> {
  const rustc = await findRustc(cargo);
  const flags = rustc.flags.join(" ");
  const sources = [
    join(SOURCES, "Cargo.toml"),
    ...["src", "mistakes"].flatMap((name) => sourcesIn(join(SOURCES, name), /\.rs$/)),
  ];
  const sha256 = digest(JSON.stringify([flags, ...sources.map((path) => digest(readFileSync(path)))]));
  const keyOf = (crates: readonly string[], counts = true): unknown => [
    sha256,
    rustc.version,
    rustc.host,
    crates,
    counts,
  ];

  const project = once(() => fetchProject(cargo));
  const build = async (counts: boolean): Promise<Artifacts> => {
    const fetched = await project();
    onBuild();
    return cargoBuild(cargo, rustc, fetched, counts);
  };
  const counted = once(() => build(true));
  // With whole builds in the cache, the network is left alone.
  const isCached = [true, !isTimed].every((counts) => inCache("rust", keyOf(Object.keys(CRATES), counts)));
  const crates = isCached ? Object.keys(CRATES) : (await project()).crates;
  const libraries = async (): Promise<Artifacts["libraries"]> => (await counted()).libraries;
  const trials = (folder: string, strategy: string): Promise<Trials> =>
    cachedValue("rust", [keyOf(crates), folder, strategy], () =>
      rustTrials([rustc.command], folder, strategy, libraries),
    );
  const [file, timedFile] = await Promise.all([
    cachedBuild("rust", keyOf(crates), async () => (await counted()).executable),
    isTimed ? cachedBuild("rust", keyOf(crates, false), async () => (await build(false)).executable) : undefined,
  ]);
  return {
    file,
    timedFile,
    about: { compiler: rustc.version, flags: `--release -Clto ${flags}` },
    sha256,
    lacking: lackingText(crates),
    mistakes: (strategy) => trials("programs", strategy),
    sentToThread: async (strategy) => (await trials("threads", strategy))["other-thread"],
  };
}

export const rust: BuiltInLane = {
  name: "rust",
  title: "Rust",
  needs: "cargo, with Rust 1.75 or later",
  variable: "CARGO",
  commands: ["cargo"],
  install: "Install it with rustup (https://rustup.rs) or your system's packages",
  build: buildRust,
};
