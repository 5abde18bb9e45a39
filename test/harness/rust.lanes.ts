import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findToolchain } from "../../dist/harness/lanes/built-in.js";
import { rust } from "../../dist/harness/lanes/rust/lane.js";
import { json, newFolder, ownbench, root } from "./command.js";
import { testTwins } from "./twins.js";

describe("the Rust lane", () => testTwins("rust", async () => rust.build(await findToolchain(rust), true, () => {})));

const COUNT = ["run", "--no-timing", "--language", "rust"];
const NAMED = ["run", "--no-timing", "-s"];
const strategiesOf = ({ cells }) => cells.map(({ strategy }) => strategy);

test("all three lanes have one checksum and one leak, and the same resources and growth", async () => {
  const flags = ["--native", "--seed", "7", "--size", "1500", "-s", "refcount,arena", "-w", "cyclic-graph,server"];
  const { cells } = await json([...COUNT, ...flags]);
  const figures = (lane) =>
    cells
      .filter((cell) => cell.lane === lane && /^(refcount|arena)(@|$)/.test(cell.strategy))
      .map(({ checksum, memory, resources }) => [checksum, memory.leakedNodes, memory.grows, resources?.mostOpen]);
  expect(figures(undefined).map(([, ...rest]) => rest)).toEqual([
    [1450, false, undefined],
    [0, false, undefined],
    [0, false, 1],
    [0, true, 1],
  ]);
  expect([figures("cpp"), figures("rust")]).toEqual(Array(2).fill(figures(undefined)));
});

test("memory is the blocks that glibc hands out: 32 bytes for a Box of 16, and 48 for an Rc with its two counts", async () => {
  const { cells } = await json([...NAMED, "unique@rust,refcount@rust", "-w", "teardown", "--size", "1000"]);
  expect(cells.map(({ memory }) => [memory.peakBytes, memory.allocations, memory.frees])).toEqual(
    [32, 48].map((bytes) => [1000 * bytes, 1000, 1000]),
  );
});

test("a warm Bump, a SlotMap and a Vec are all charged for their capacity", async () => {
  const { cells } = await json([...NAMED, "arena@rust,generational@rust,values@rust", "-w", "teardown"]);
  expect(cells.map(({ memory }) => [Math.round(memory.peakBytes / 2 ** 20), memory.leakedBytes])).toEqual([
    [4, 0],
    [4, 0],
    [1, 0],
  ]);
});

test("--language adds plain values and the scratch arena, which hold one connection and do not grow", async () => {
  const { cells } = await json([...COUNT, "-s", "unique", "-w", "server"]);
  expect(cells.slice(1).map(({ strategy, resources, memory }) => [strategy, resources.mostOpen, memory.grows])).toEqual(
    ["unique@rust", "scratch-arena@rust", "values@rust"].map((name) => [name, 1, false]),
  );
});

test("cargo's variables and configuration change neither the build nor where it is found", async () => {
  const cwd = newFolder();
  mkdirSync(join(cwd, ".cargo"));
  const config =
    '[build]\ntarget = "wasm32-unknown-unknown"\nbuild-dir = "elsewhere"\n[profile.release.package."*"]\nopt-level = 0\n';
  writeFileSync(join(cwd, ".cargo/config.toml"), config);
  const flags = [...NAMED, "unique@rust,arena@rust", "-w", "teardown", "--size", "20000", "--instructions"];
  const executed = async (options) => (await json(flags, options)).cells.map(({ counts }) => counts.executed);
  const env = { CARGO_PROFILE_RELEASE_OPT_LEVEL: "0", CARGO_PROFILE_RELEASE_LTO: "off", XDG_CACHE_HOME: newFolder() };
  const [usual, disturbed] = [await executed(), await executed({ cwd, env })];
  expect(disturbed.map((count, index) => count / usual[index])).toEqual(Array(2).fill(expect.closeTo(1, 1)));
});

test("the default drop of a long list overflows, and the one with a loop does not", async () => {
  const { cells } = await json([...NAMED, "unique-recursive@rust,unique@rust", "-w", "teardown", "--size", "2e6"]);
  expect(cells.map(({ status }) => status)).toEqual(["stack-overflow", "ok"]);
});

const SMALL = [...COUNT, "-s", "unique,arena", "-w", "teardown", "--size", "100"];

test("without cargo the run goes on, says what to install, and marks its answer as an estimate", async () => {
  const { status, stdout, stderr } = await ownbench(SMALL, { env: { PATH: newFolder(), CARGO: "" } });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/cargo.*rustup/s)]);
  expect(stdout).toMatch(/Box<T> \(estimate\).*--language rust/s);
});

test("without any crate it measures the standard types, and says what is left out", async () => {
  const cwd = newFolder();
  const [cargo, rustc] = ["cargo", "rustc"].map((name) => execFileSync("which", [name], { encoding: "utf8" }).trim());
  const script = `#!/bin/sh\n[ "$1" = fetch ] && grep -q '^bumpalo\\|^slotmap' "$3" && exit 101\nexec '${cargo}' "$@"\n`;
  writeFileSync(join(cwd, "cargo"), script, { mode: 0o755 });
  const env = { CARGO: join(cwd, "cargo"), RUSTC: rustc, XDG_CACHE_HOME: newFolder() };
  const { status, stdout, stderr } = await ownbench([...SMALL, "--json"], { cwd, env });
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/leaves out arena@rust, scratch-arena@rust and generational@rust.*librust-/),
  ]);
  expect(strategiesOf(JSON.parse(stdout))).toEqual(["unique", "arena", "unique@rust", "values@rust"]);
});

test("a user's program whose lane is called rust takes its place", async () => {
  const cwd = newFolder();
  execFileSync("rustc", ["--edition", "2021", join(root, "docs/examples/lane.rs")], { cwd });
  const { strategies, environment } = await json([...SMALL, "--program", "./lane"], { cwd });
  expect(environment.lanes).toHaveLength(1);
  expect(strategies.find(({ name }) => name === "arena@rust").type).toBe("Vec<T>");
});

test("--instructions counts one warm iteration in either lane", async () => {
  const flags = ["-s", "unique@cpp,arena@cpp,unique@rust,arena@rust", "-w", "teardown", "--instructions"];
  const counted = async (size) =>
    (await json(["run", "--no-timing", ...flags, "--size", String(size)])).cells.map(({ counts }) => counts);
  const [small, large] = [await counted(20_000), await counted(40_000)];
  for (const [index, { executed, unit }] of small.entries())
    expect([unit, large[index].executed / executed]).toEqual(["instructions", expect.closeTo(2, 1)]);
  const mallocs = small.map(({ functions }) =>
    functions.some(({ name, executed }) => /malloc/.test(name) && executed > 20_000),
  );
  expect(mallocs).toEqual([true, false, true, false]);
});
