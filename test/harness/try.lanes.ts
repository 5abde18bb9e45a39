import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { expectRefusal, fixture, newFolder, ownbench, root } from "./command.js";

// `ownbench try` on real programs. No test depends on a time.

let cwd;
const build = (name, compiler, ...flags) => execFileSync(compiler, [...flags, "-o", name], { cwd });
const BRIEF = ["try", "--budget", "1", "--out", "out"];
const tried = (flags, command, options) => ownbench([...BRIEF, ...flags, "--", ...command], { cwd, ...options });
async function outcomeOf(flags, command, options) {
  const { status, stdout, stderr } = await tried(["--json", ...flags], command, options);
  expect(status, stderr).toBe(0);
  const outcome = JSON.parse(stdout);
  return {
    ...outcome,
    arenas: outcome.variants.filter(({ kind }) => kind === "arena"),
    said: outcome.notes.join("\n"),
  };
}

beforeAll(() => {
  cwd = newFolder();
  build("plain", "gcc", "-O2", "-g", fixture("tried/plain.c"));
  build("awkward", "gcc", "-O2", "-g", fixture("tried/awkward.c"));
});

describe("the function", () => {
  test("is the one in which blocks die, and not the one that makes them", async () => {
    const { arenas, variants, rounds, preload } = await outcomeOf([], ["./plain", "sleep"]);
    expect(arenas).toMatchObject([
      { scope: "serve", file: "plain.c", language: "c", calls: 100, allocations: 4200, bytes: 43 * 16, escapes: [] },
    ]);
    expect([rounds, variants[0].kind, variants.some(({ name }) => name === "mimalloc")]).toEqual([5, "baseline", true]);
    for (const { low, ratio, high } of [...variants, preload])
      expect([low <= ratio, ratio <= high, low > 0]).toEqual([true, true, true]);
    expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toContain("arena in serve");
  });

  test("that hands its blocks to its caller gets no time, and the caller is tried", async () => {
    const { arenas } = await outcomeOf(["--scope", "build"], ["./plain"]);
    expect(arenas).toMatchObject([
      {
        scope: "build",
        untimed: expect.stringMatching(/^100% of its blocks outlive it/),
        escapes: [{ function: "build", line: 15, allocations: 4200 }],
      },
      { scope: "serve", untimed: null },
    ]);
  });

  test.each([["-O0"], ["-O3", "-no-pie"], ["-O2", "-fcf-protection"]])(
    "is found and hooked with %s",
    async (...flags) => {
      build("other", "gcc", ...flags, fixture("tried/plain.c"));
      expect((await outcomeOf([], ["./other"])).arenas).toMatchObject([{ scope: "serve", calls: 100, untimed: null }]);
    },
  );

  test.each([
    [
      "rustc",
      ["-O", "-g", "--edition=2021", join(root, "bench/try/words.rs")],
      { scope: "words::index", language: "rust", escapes: [] },
    ],
    [
      "g++",
      ["-O2", "-g", join(root, "bench/try/yaml-cpp.cpp"), "-lyaml-cpp"],
      {
        scope: "configure",
        language: "cpp",
        escapes: expect.arrayContaining([
          expect.objectContaining({
            function: expect.stringMatching(/^YAML::/),
            caller: expect.objectContaining({ file: "yaml-cpp.cpp" }),
          }),
        ]),
      },
    ],
  ])("is found in a program from %s, with what escapes", async (compiler, flags, found) => {
    build("real", compiler, ...flags);
    expect((await outcomeOf([], ["./real", "5"])).arenas[0]).toMatchObject({ ...found, calls: 5, untimed: null });
  });
});

test.each([
  ["usual", null, []],
  ["rare", null, [1]],
  ["often", /^100% of its blocks come from sites of which some escape/, [400]],
  ["aligned", /sites of which some escape/, [400]],
  ["growing", null, [400]],
  ["huge", /^100% of its blocks are too large/, []],
])(
  "a program with %s blocks has every call and escape counted, and a time only if the arena serves it",
  async (kind, why, escaping) => {
    const [{ scope, calls, untimed, escapes }] = (await outcomeOf([], ["./awkward", kind])).arenas;
    expect([scope, calls, untimed, escapes.map(({ allocations }) => allocations)]).toEqual([
      "handle",
      400,
      why && expect.stringMatching(why),
      escaping,
    ]);
  },
);

describe("an arena changes nothing", () => {
  test("with threads, realloc, aligned and huge blocks, exceptions, longjmp, recursion and fork", async () => {
    build("hard", "g++", "-O2", "-g", "-pthread", fixture("tried/hard.cpp"));
    const [arena] = (await outcomeOf(["--scope", "handle"], ["./hard"])).arenas;
    expect(arena).toMatchObject({ calls: 4500, untimed: null });
    // The first is freed by the very next call, from the same place on the stack.
    expect(arena.escapes.slice(0, 1)).toMatchObject([{ function: "keepUntilNextCall", allocations: 4500 }]);
    expect(arena.escapes).toContainEqual(expect.objectContaining({ function: "handOver", allocations: 1500 }));
  });

  const SQL =
    "with recursive n(i) as (select 1 union all select i + 1 from n where i < 30) select group_concat(i), sum(i) from n;\n";
  const PYTHON = `import threading
sums = [0] * 3
def add(at): sums[at] = sum(eval("sum(len(str(k)) for k in range(300))") for n in range(50))
threads = [threading.Thread(target=add, args=(at,)) for at in range(3)]
for each in threads: each.start()
for each in threads: each.join()
print(sums)`;
  const LUA =
    "for i = 1, 200 do print(pcall(function() local t = {} for j = 1, 3000 do t[j] = {j} end t = nil collectgarbage() error(i) end)) end";
  test.each([
    ["a database's shell", "sqlite3_exec", ["sqlite3", ":memory:"], `create table t(a);\n${SQL.repeat(300)}.dump\n`],
    ["an interpreter", "lua_pcallk", ["lua5.4", "-e", LUA], ""],
    ["a program with threads", "PyEval_EvalCode", ["/usr/bin/python3", "-"], PYTHON],
  ])("in %s from Debian", async (_, scope, command, input) => {
    writeFileSync(join(cwd, "input"), input);
    const [arena] = (
      await outcomeOf(["--scope", scope, "--stdin", "input"], command, { env: { PYTHONMALLOC: "malloc" } })
    ).arenas;
    expect([arena.calls > 0, arena.untimed]).toEqual([true, null]);
  });
});

describe("what a program shows", () => {
  test("must be the same, or the variant gets no time", async () => {
    const {
      variants: [, ...others],
      said,
    } = await outcomeOf([], ["./plain", "preload"]);
    expect(said).toContain("give --ignore stdout");
    expect(new Set(others.map(({ ratio, untimed }) => `${ratio}: ${untimed}`))).toEqual(
      new Set(["null: its output differs from the program's own"]),
    );
  });

  test("may differ where --ignore says so", async () => {
    const { variants } = await outcomeOf(["--ignore", "stdout"], ["./plain", "preload"]);
    expect(variants.filter(({ ratio }) => ratio === null)).toEqual([]);
  });

  test("is not compared if two plain runs differ too", async () => {
    const { arenas, said } = await outcomeOf([], ["./plain", "pid"]);
    expect([arenas[0].ratio > 0, said]).toEqual([
      true,
      expect.stringContaining("its output, in which two plain runs differ"),
    ]);
  });

  test("comes from the input that --stdin gives to every run", async () => {
    writeFileSync(join(cwd, "yes"), "y");
    expect((await outcomeOf([], ["./plain", "read"])).said).toContain("ends with status 3");
    expect((await outcomeOf(["--stdin", "yes"], ["./plain", "read"])).said).not.toContain("status");
  });
});

describe("it says what it cannot see", () => {
  test("in a program that hardly allocates, one that is stripped, and without a compiler", async () => {
    build("stripped", "gcc", "-O2", "-s", fixture("tried/plain.c"));
    const [idle, stripped] = [await outcomeOf([], ["./plain", "idle"]), await outcomeOf([], ["./stripped"])];
    const bare = await outcomeOf([], ["./plain", "sleep"], { env: { CC: "no-such-compiler" } });
    expect([idle.arenas, stripped.arenas, bare.arenas]).toEqual([[], [], []]);
    expect([idle.said, stripped.said, bare.said]).toEqual(
      [/allocates only \d+ blocks?, so no arena/, /is stripped/, /need a C compiler/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(bare.variants[1].ratio).toBeGreaterThan(0);
  });

  test.each([
    ["forked", /^It allocates 99% of its blocks in forked children[^\n]*$/m],
    ["fiber", /^It allocates 99% of its blocks on the stacks of fibers[^\n]*$/m],
  ])("where the work is in a %s part", async (kind, cause) => {
    const [found, named] = [
      await outcomeOf([], ["./awkward", kind]),
      await outcomeOf(["--scope", "handle"], ["./awkward", kind]),
    ];
    expect([found.said, named.arenas[0].untimed]).toEqual([
      expect.stringMatching(cause),
      "none of its blocks could be seen",
    ]);
    expect(found.said).not.toMatch(/allocates only|No function/);
  });

  test.each([
    [[], ["./sanitized"], /without its sanitizer/],
    [["--stdin", "pipe"], ["./plain"], /is a pipe/],
    [[], ["sleep", "100"], /did not end within --budget/],
    [[], ["./static"], /linked statically/],
    [[], ["./own"], /has a malloc of its own/],
    [[], ["./script"], /is a script/],
    [[], ["cargo", "run"], /target\/release/],
    [[], ["plain"], /write \.\/plain/],
    [["--scope", "inlined"], ["./plain"], /no such function.*noinline/],
    [["--malloc", "libm"], ["./plain"], /does not take the place of malloc/],
    [["--stdin", "missing"], ["./plain"], /cannot read missing/],
  ])("by refusing %j %j", async (flags, command, cause) => {
    if (command[0] === "./sanitized") build("sanitized", "gcc", "-fsanitize=address", fixture("tried/plain.c"));
    if (flags.includes("pipe")) execFileSync("mkfifo", ["pipe"], { cwd });
    build("static", "gcc", "-static", fixture("tried/plain.c"));
    writeFileSync(
      join(cwd, "own.c"),
      "void* __libc_malloc(unsigned long); void* malloc(unsigned long n) { return __libc_malloc(n); }",
    );
    build("own", "gcc", "own.c", fixture("tried/plain.c"));
    writeFileSync(join(cwd, "script"), "#!/bin/sh\n./plain\n", { mode: 0o755 });
    const { status, stdout, stderr } = await tried(flags, command);
    expectRefusal({ status, stdout, stderr: stderr.replace(/^(Note: |\[).*\n/gm, "") }, cause);
  });
});

test("an argument reaches the program as it is, and stays text in the report", async () => {
  const { command } = await outcomeOf([], ["./plain", "<b>$(touch made); *"]);
  expect([command[1], existsSync(join(cwd, "made"))]).toEqual(["<b>$(touch made); *", false]);
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).not.toContain("<b>$");
});
