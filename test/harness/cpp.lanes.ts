import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { findToolchain } from "../../dist/harness/lanes/built-in.js";
import { cpp } from "../../dist/harness/lanes/cpp/lane.js";
import { expectRefusal, json, newFolder, ownbench, root } from "./command.js";
import { testTwins } from "./twins.js";

const buildOwn = async (isTimed) => cpp.build(await findToolchain(cpp), isTimed, () => {});

describe("under AddressSanitizer and UBSan, built with warnings as errors", () => {
  const build = async () => {
    process.env.CXXFLAGS = "-O0 -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";
    const sanitized = await buildOwn(false).finally(() => delete process.env.CXXFLAGS);
    return { ...sanitized, timedFile: (await buildOwn(true)).timedFile };
  };
  testTwins("cpp", build, ["ptr-vector", "base-collection"]);
});

describe("in a run", () => {
  const QUICK = ["run", "--quick"];
  beforeAll(() => buildOwn(true), 600_000);

  test("--native adds the counterparts, each lane has its baseline, and the build is recorded", async () => {
    const { cells, environment } = await json([
      ...QUICK,
      "--native",
      "-s",
      "arena,refcount,gc",
      "-w",
      "units-boxed,ring",
      "--size",
      "100",
    ]);
    const rows = cells.map(({ strategy, status, time }) => `${strategy} ${time?.baseline ?? status}`);
    const ours = ["arena arena", "refcount arena", "gc arena"];
    const counterparts = ["arena@cpp", "refcount@cpp", "refcount-atomic@cpp"];
    expect(rows).toEqual([
      ...ours,
      ...[...counterparts, "ptr-vector@cpp", "base-collection@cpp"].map((name) => `${name} arena@cpp`),
      ...ours,
      ...counterparts.map((name) => `${name} unsupported`),
    ]);
    expect(environment.lanes[0].about).toEqual({
      compiler: expect.stringMatching(/\d/),
      flags: expect.stringContaining("-O2"),
      allocator: expect.stringMatching(/^libc/),
    });
  });

  test("memory is the blocks that glibc hands out, with an arena's spare room, and a leak is the one that inspect predicts", async () => {
    const { cells } = await json([
      ...QUICK,
      "-s",
      "manual@cpp,refcount@cpp,arena@cpp",
      "-w",
      "teardown",
      "--size",
      "1000",
    ]);
    expect(cells.map(({ memory }) => [memory.peakBytes, memory.allocations, memory.frees])).toEqual(
      [32_000, 48_000, expect.toSatisfy((bytes) => bytes > 16_000 && bytes < 32_000)].map((bytes) => [
        bytes,
        1000,
        1000,
      ]),
    );
    const input = join(root, "docs/examples/widgets.csv");
    const widgets = await json([...QUICK, "-s", "refcount@cpp,unique@cpp", "-w", "cyclic-graph", "--input", input]);
    expect(widgets.cells.map(({ memory }) => memory.leakedNodes)).toEqual([12, 0]);
  });

  test("server and scene have the resources and the growth that TypeScript has", async () => {
    const { cells } = await json([
      "run",
      "--no-timing",
      "--native",
      "-s",
      "unique,refcount,arena",
      "-w",
      "server,scene",
    ]);
    const figures = (lane) =>
      cells
        .filter((cell) => cell.lane === lane && !/atomic|values|scratch/.test(cell.strategy))
        .map(({ resources, memory }) => [resources.mostOpen, resources.unreleased, memory.grows]);
    expect(figures("cpp")).toEqual(figures(undefined));
  });

  test("only the cold arena has to fetch its pages again", async () => {
    const strategies = "manual@cpp,arena@cpp,arena-cold@cpp";
    const { cells } = await json([...QUICK, "-s", strategies, "-w", "teardown"]);
    expect(cells.map(({ process }) => process.pageFaultsPerIteration > 100)).toEqual([false, false, true]);
  });

  test("a real overflow and the heap limit get their statuses", async () => {
    const flags = [
      "-s",
      "unique-recursive@cpp,unique@cpp,refcount@cpp",
      "-w",
      "teardown",
      "--size",
      "2e6",
      "--heap-limit",
      "70MiB",
    ];
    expect((await json([...QUICK, ...flags])).cells.map(({ status }) => status)).toEqual([
      "stack-overflow",
      "ok",
      "out-of-memory",
    ]);
  });

  test("--malloc preloads an allocator, and refuses one that does not take", async () => {
    const flags = [...QUICK, "-s", "manual@cpp", "-w", "teardown", "--size", "1000", "--malloc"];
    const { cells, environment } = await json([...flags, "mimalloc"]);
    expect([environment.lanes[0].about.allocator, cells[0].memory.peakBytes]).toEqual([
      expect.stringMatching(/^libmimalloc/),
      16_000,
    ]);
    expectRefusal(await ownbench([...flags, "libm"]), /did not replace malloc/);
    expectRefusal(await ownbench([...flags, "nothing"]), /no such library/);
    const implied = await ownbench([...QUICK, "-w", "hand-off", "--threads", "1", "--malloc", "nothing"]);
    expectRefusal(implied, /no such library/);
    expect(implied.stderr).not.toMatch(/is left out/);
  });

  test("a compiler that fails is quoted", async () => {
    const cwd = newFolder();
    writeFileSync(join(cwd, "cxx"), '#!/bin/sh\n[ "$1" = --version ] || { echo "error: too old" >&2; exit 1; }\n', {
      mode: 0o755,
    });
    expectRefusal(
      await ownbench(["run", "--native"], { cwd, env: { CXX: "./cxx" } }),
      /could not build the C\+\+ lane.*too old/,
    );
  });

  test("the Rust example builds, gives the checksums and leaks what refcount leaks", async () => {
    const cwd = newFolder();
    execFileSync("rustc", ["-O", "--edition", "2021", "-D", "warnings", join(root, "docs/examples/lane.rs")], { cwd });
    const { cells } = await json(
      [
        ...QUICK,
        "--program",
        "./lane",
        "-s",
        "refcount",
        "-w",
        "teardown,cyclic-graph",
        "--size",
        "3000",
        "--seed",
        "5",
      ],
      { cwd },
    );
    expect(cells.map(({ status }) => status)).toEqual(Array(8).fill("ok"));
    const leak = cells[4].memory.leakedNodes;
    expect(
      cells.slice(4).map(({ strategy, memory }) => [strategy, memory.leakedNodes, memory.leakedBytes > 0]),
    ).toEqual([
      ["refcount", leak, true],
      ["refcount@rust", leak, true],
      ["unique@rust", 0, false],
      ["arena@rust", 0, false],
    ]);
  });
});
