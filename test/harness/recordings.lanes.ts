import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { fixture, json, newFolder, ownbench, readJson, root } from "./command.js";

// Traces that the real tools record. They need a compiler, heaptrack and zstd.

let [cwd, recording] = [];
const exec = (command, args, env) =>
  execFileSync(command, args, { cwd, env: { ...process.env, ...env }, stdio: "pipe", maxBuffer: 2 ** 26 });

beforeAll(() => {
  cwd = newFolder();
  exec("g++", ["-x", "c", fixture("allocates.c"), "-o", "allocates"]);
  exec("heaptrack", ["-o", "recording", "./allocates"]);
  recording = readdirSync(cwd).find((name) => name.startsWith("recording."));
});

test("inspect agrees with heaptrack_print, from Zstandard and from gzip", async () => {
  const flags = ["--disable-builtin-suppressions", "--disable-embedded-suppressions", "-H", "sizes"];
  const summary = String(exec("heaptrack_print", [...flags, recording]));
  const printed = (label) => {
    const [, amount, unit] = new RegExp(`^${label}: ([\\d.]+)([BK]?)`, "m").exec(summary);
    return expect.closeTo(amount * (unit === "K" ? 1000 : 1), unit === "K" ? -1.1 : 1);
  };
  const sizes = readFileSync(join(cwd, "sizes"), "utf8").trim().split("\n");
  const expected = {
    allocations: printed("calls to allocation functions"),
    peakBytes: printed("peak heap memory consumption"),
    leakedBytes: printed("total memory leaked"),
    totalBytes: sizes.map((line) => line.split("\t")).reduce((total, [bytes, count]) => total + bytes * count, 0),
  };
  writeFileSync(join(cwd, "again.gz"), gzipSync(exec("zstd", ["-dcf", recording])));
  exec("zstd", ["-d", recording, "-o", "plain"]);
  exec("pzstd", ["plain", "-o", "parallel.zst"]);
  for (const file of [recording, "again.gz", "plain", "parallel.zst"])
    expect(await json(["inspect", file], { cwd })).toMatchObject(expected);
});

test("inspect reads glibc's own log as the program's source has it", async () => {
  exec("./allocates", [], { MALLOC_TRACE: "log", LD_PRELOAD: "libc_malloc_debug.so.0" });
  const small = Array.from({ length: 5000 }, (_, step) => (step % 7) * 100).reduce((a, b) => a + b);
  expect(await json(["inspect", "log"], { cwd })).toMatchObject({
    allocations: 5200,
    totalBytes: small + (1000 * 200 * 201) / 2,
    leakedBytes: 200_000,
  });
});

test("a replay gives arena the total, shows each allocator's footprint, and blames no strategy for the leak", async () => {
  const { status, stdout, stderr } = await ownbench(["run", "--input", recording, "--quick", "--out", "r"], {
    cwd,
  });
  expect(status, stderr).toBe(0);
  const { cells, trace } = readJson(cwd, "r/results.json");
  const memoryOf = (name) => cells.find(({ strategy }) => strategy === name).memory;
  expect(cells.filter((cell) => cell.status !== "ok" || cell.memory.leakedNodes > 0)).toEqual([]);
  // Headers and rounding come on top.
  for (const ratio of [memoryOf("arena").peakBytes / trace.totalBytes, memoryOf("manual").peakBytes / trace.peakBytes])
    expect([ratio >= 1, ratio < 1.125]).toEqual([true, true]);
  expect(memoryOf("manual").footprintBytes).toBeGreaterThan(2 * memoryOf("manual:allocator=tlsf").footprintBytes);
  expect(stdout).toMatch(/ownbench try/);
  expect(stdout).not.toMatch(/has your input/);
  expect(stdout.match(/has no links/g)).toHaveLength(1);
});

function record(name, compiler, ...flags) {
  exec(compiler, ["-g", ...flags, "-o", name]);
  exec("heaptrack", ["-o", `${name}-trace`, `./${name}`, "300"]);
  return readdirSync(cwd).find((each) => each.startsWith(`${name}-trace.`));
}
const namesOf = (sites) => [...new Set(sites.map((site) => site.function))].sort();

test.each([
  [
    "cpp",
    ["g++", "-O2", join(root, "docs/examples/formulas.cpp")],
    "calculate",
    ["parseNumber", "parseSum"],
    "remember",
    300,
  ],
  [
    "rust",
    ["rustc", "-O", "--edition=2021", "--crate-name=frames", fixture("recorded/frames.rs")],
    "frames::play_frame",
    ["frames::find_contacts", "frames::find_paths"],
    "frames::record",
    // Every sixth frame starts with a larger block than the last one has just freed, which heaptrack cannot tell from a realloc.
    250,
  ],
])(
  "a program in %s gets its arena, which is replayed in its language",
  async (language, build, scope, sites, kept, resets) => {
    const file = record(language, ...build);
    const { arenas } = await json(["inspect", file], { cwd });
    expect(arenas.map((each) => [each.scope, namesOf(each.sites), each.resets, namesOf(each.leftOut)])).toEqual([
      [scope, sites, resets, [kept]],
    ]);
    const flags = ["-s", "manual", "--input", file, "--language", language, "--malloc", "mimalloc"];
    const { savings } = (await json(["run", ...flags], { cwd })).trace;
    expect(savings.map(({ change, lane }) => [change, lane])).toEqual([
      ["malloc", language],
      ["arena 1", undefined],
      ["arena 1", language],
    ]);
  },
);

test("overlapping lifetimes get no plan, and a wrapper's callers are the sites", async () => {
  const file = record("sessions", "g++", "-O0", fixture("recorded/sessions.cpp"));
  const { arenas, pools, sites } = await json(["inspect", file], { cwd });
  expect([arenas, pools]).toEqual([[], []]);
  expect(sites.slice(0, 2)).toMatchObject([
    { function: "logIn", file: "sessions.cpp", line: 14, allocations: 15_000 },
    { function: "upload", allocations: 5000 },
  ]);
});

test("--malloc needs no --language, and is shown for a trace without a plan", async () => {
  const flags = ["run", "-s", "manual", "--input", recording, "--malloc", "mimalloc"];
  const { status, stdout, stderr } = await ownbench(flags, { cwd });
  expect([status, stdout], stderr).toEqual([0, expect.stringContaining("With mimalloc in place of malloc")]);
});
