import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { writeGraphFile, writeTraceFile } from "../../dist/harness/lanes/input-files.js";
import { NATIVE } from "../../reports/choice/languages.js";
import { freedVertices, GraphBuilder } from "../../workloads/data/graph.js";
import { defaultWorkloads, knownWorkloads, workloads } from "../../workloads/registry.js";
import replay from "../../workloads/replay.js";

const THREADED = knownWorkloads.filter(({ takesThreads }) => takesThreads);

/** Holds the workloads with threads to their models, with odd numbers of threads and more than there are batches. */
export function testThreadedTwins(fileOf) {
  const cases = [1, 2, 3, 6].map((threads, index) => ({ threads, size: [1, 13_000, 11_111, 5000][index] }));
  test.each(THREADED)("$name has one checksum and one peak, however its threads run, and no leak", (workload) => {
    const strategies = ["unique", "refcount-atomic", "clone", ...(workload.name === "hand-off" ? ["arena"] : [])];
    for (const { threads, size } of cases) {
      const seed = 2 ** 32 - threads;
      const checksum = String(workload.expected({ size, seed }) >>> 0);
      for (const strategy of strategies) {
        const input = `load ${strategy} ${workload.name} ${size} ${seed} 1073741824 threads=${threads}\ncount\nrun 0\ncount\n`;
        const { stdout, stderr, status } = spawnSync(fileOf(), { input, encoding: "utf8" });
        const [counted, ran, again] = stdout
          .trim()
          .split("\n")
          .slice(-3)
          .map((line) => line.split(" "));
        expect([
          strategy,
          threads,
          stderr,
          status,
          counted[1],
          counted.slice(6, 8),
          ran[3],
          ran.slice(4),
          again,
        ]).toEqual([
          ...[strategy, threads, "", 0, checksum, ["0", "0"], checksum],
          [...workload.phases.map(() => expect.any(String)), expect.stringMatching(/^overlap=\d+$/)],
          counted,
        ]);
      }
    }
  });

  test.runIf(process.platform === "linux")("threads that must share one CPU report a poor overlap", () => {
    const [cpu] = /(?<=Cpus_allowed_list:\s*)\d+/.exec(readFileSync("/proc/self/status", "utf8"));
    const input = "load unique shared-reads 200000 1 1073741824 threads=4\nrun 0\n";
    const stdout = execFileSync("taskset", ["-c", cpu, fileOf()], { input, encoding: "utf8" });
    expect(Number(/overlap=(\d+)/.exec(stdout)[1])).toBeLessThan(90);
  });
}

/** Holds a built-in lane's workloads to their TypeScript twins. The `special` strategies have only the units game. */
export function testTwins(lane, build, special = []) {
  let [file, timedFile, greeting] = [];
  const named = (kind) => [
    ...new Set(greeting.filter((line) => line.startsWith(`${kind} `)).map((line) => line.split(" ")[1])),
  ];

  /** One process for a cell. It ends normally, so that LeakSanitizer sees whether the sweep freed every leak. */
  function tryCell(strategy, workload, size, seed, input = "") {
    const commands = `load ${strategy} ${workload} ${size} ${seed} 1073741824 ${input}\ncount\nrun 0\nrun 0\n`;
    const { stdout, stderr, status } = spawnSync(file, { input: commands, encoding: "utf8" });
    expect([stderr, status], `${strategy} on ${workload}`).toEqual(["", 0]);
    const [loaded, counted, ...ran] = stdout
      .trim()
      .split("\n")
      .slice(greeting.length)
      .map((line) => line.split(" "));
    return {
      form: loaded.slice(1).join(" "),
      checksums: [counted?.[1], ...ran.map((words) => words[3])].map(Number),
      leaked: Number(counted?.[6]),
      phases: ran[0]?.length - 4,
    };
  }

  beforeAll(async () => {
    ({ file, timedFile } = await build());
    greeting = execFileSync(file, { input: "", encoding: "utf8" }).trim().split("\n");
  }, 600_000);

  const WORKLOADS = NATIVE[lane].workloads.filter((name) => workloads.some((each) => each.name === name));
  const hasValues = (workload) => defaultWorkloads.some(({ name }) => name === workload);
  const general = (workload) =>
    named("strategy").filter((name) => !special.includes(name) && (name !== "values" || hasValues(workload)));

  test("it has the workloads and the strategies that an estimate counts on", () => {
    expect(named("workload").sort()).toEqual([...NATIVE[lane].workloads, "replay-plan"].sort());
    expect(named("strategy")).toEqual(expect.arrayContaining([...Object.keys(NATIVE[lane].types), ...special]));
  });

  test.each(WORKLOADS)("%s gives the model's checksum and phases, at three sizes and seeds", (name) => {
    const workload = workloads.find((each) => each.name === name);
    const strategies = [...general(name), ...(name.startsWith("units") ? special : [])];
    const sizes = workload.size.exponential ? [1, 5, 8] : [1, 77, 900];
    for (const [size, seed] of sizes.map((size, index) => [size, [1, 42, 2 ** 32 - 1][index]])) {
      const expected = workload.expected({ size, seed }) >>> 0;
      for (const strategy of strategies) {
        const { checksums, phases, leaked } = tryCell(strategy, name, size, seed);
        expect([strategy, size, checksums, phases]).toEqual([
          strategy,
          size,
          Array(3).fill(expected),
          workload.phases.length,
        ]);
        expect(leaked > 0).toBe(name === "cyclic-graph" && strategy.startsWith("refcount"));
      }
    }
  });

  testThreadedTwins(() => file);

  test("the build that is timed has no counting code and no allocator of ours, and gives the same checksums", () => {
    const counting = (path) =>
      execFileSync("nm", ["-C", "--defined-only", path], { encoding: "utf8", maxBuffer: 2 ** 28 })
        .split("\n")
        .filter((line) => /census::|Counting| operator new\(unsigned long\)$/.test(line));
    expect([counting(timedFile), counting(file).length > 0]).toEqual([[], true]);
    for (const workload of defaultWorkloads) {
      for (const strategy of general(workload.name)) {
        const input = `load ${strategy} ${workload.name} 77 42 1073741824\nrun 0\n`;
        const [, checksum] = /^ran \S+ \S+ (\d+)/m.exec(execFileSync(timedFile, { input, encoding: "utf8" }));
        expect([strategy, Number(checksum)]).toEqual([strategy, workload.expected({ size: 77, seed: 42 }) >>> 0]);
      }
    }
  });

  test("a trace with an empty block, and one that is never freed, gives the checksum and no leak", () => {
    const trace = { slots: Int32Array.of(0, 1, 0, 0, 2, 1, 2), bytes: Int32Array.of(16, 0, -1, 70_000, 3, -1, -1) };
    const expected = replay.expected({ trace, size: 7, seed: 1 }) >>> 0;
    for (const strategy of general()) {
      const { checksums, leaked } = tryCell(strategy, "replay", 7, 1, writeTraceFile(trace));
      expect([strategy, checksums, leaked]).toEqual([strategy, Array(3).fill(expected), 0]);
    }
  });

  const graphOf = (nodes, edges, sizes) => {
    const builder = new GraphBuilder();
    for (const edge of edges) builder.add(...edge);
    return builder.build(nodes, sizes && Int32Array.from(sizes));
  };
  test.each([
    [
      "a forest",
      graphOf(5, [
        [3, 1],
        [3, 0],
        [0, 4],
      ]),
      "ownership tree",
    ],
    [
      "a DAG",
      graphOf(3, [
        [0, 2],
        [1, 2],
        [0, 2],
      ]),
      "owning edges",
    ],
    [
      "weak edges, sizes and a cycle",
      graphOf(
        4,
        [
          [0, 1],
          [1, 1],
          [1, 2],
          [2, 3, false],
        ],
        [9, 0, 40, 2],
      ),
      "owning edges",
    ],
  ])("an input with %s has the form, checksum and leak that TypeScript has", (title, input, sharedForm) => {
    const path = writeGraphFile(input);
    for (const name of ["cyclic-graph", "cyclic-graph-weak"]) {
      const expected =
        workloads.find((each) => each.name === name).expected({ input, size: input.nodes, seed: 1 }) >>> 0;
      for (const strategy of general(name))
        expect(tryCell(strategy, name, input.nodes, 1, path).checksums).toEqual(Array(3).fill(expected));
    }
    expect(tryCell("refcount", "cyclic-graph", input.nodes, 1, path)).toMatchObject({
      form: sharedForm,
      // In Rust a node is its block, which a leaked Weak keeps.
      leaked: input.nodes - freedVertices(input).length + Number(lane === "rust" && title.startsWith("weak")),
    });
  });
}
