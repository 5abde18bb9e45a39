import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseResults } from "../../reports/results/parse.js";
import { fixture, ownbench, root } from "./command.js";

const lineOf = (file, mark) =>
  `${file}:${
    1 +
    readFileSync(fixture(file), "utf8")
      .split("\n")
      .findIndex((line) => line.endsWith(`// ${mark}`))
  }`;
const at = (mark) => lineOf("slips.ts", mark);

async function run(flags, env, mistakes) {
  const answer = await ownbench(["run", "--quick", "--out", "out", ...flags], { env, mistakes });
  return { ...answer, ...parseResults(readFileSync(join(answer.cwd, "out/results.json"), "utf8")) };
}
const runSlip = (SLIP, strategies = "manual") => run(["-w", fixture("slips.ts"), "-s", strategies], { SLIP });
const runFaults = (faults, flags, mistakes) =>
  run(flags, { FAULTS: JSON.stringify({ charge: 0, ...faults }) }, mistakes);

test("a double drop fails the cell with its three lines, and the strategy that noticed is not ruled out", async () => {
  const { status, stdout, cells } = await runSlip("drops twice", "manual,generational,arena");
  for (const cell of cells.slice(0, 2)) {
    expect(cell).toMatchObject({ status: "error", fault: "workload", misuse: true });
    expect(cell.detail).toMatch(/^double-free: created at .*; freed at .*; freed again at /);
    for (const mark of ["made", "freed", "freed again"]) expect(cell.detail).toContain(`(${at(mark)})`);
  }
  expect(stdout).toContain("The workload is at fault in slips");
  expect(stdout).not.toMatch(/Avoid|The only/);
  expect(status).toBe(1);
});

test.each([
  ["reads what it emptied", "refcount", new RegExp(`^use-after-free.*${at("emptied")}.*${at("shared")}`)],
  ["drops twice when large", "manual", new RegExp(`${at("freed again")}`)],
  ["has an async scope", "arena", /the body of a scope must not be async/],
  ["is async", "manual", /an iteration must not be async/],
  ["erases in forEach", "gc", new RegExp(`inside its own forEach.*${at("changed")}`)],
  ["inserts in forEach", "manual", /inside its own forEach/],
  ["has an unsigned key", "manual", /signed 32-bit integer, and 2147483648 is not/],
  ["has the wrong model", "manual", /^checksum 7, but the model gives 8/],
  ["throws", "manual", new RegExp(`oops \\(${at("thrown")}\\)`)],
])("a workload that %s is told so under %s, and gets no time", async (slip, strategy, detail) => {
  const [cell] = (await runSlip(slip, strategy)).cells;
  expect(cell).toMatchObject({ fault: "workload", detail: expect.stringMatching(detail), samples: [] });
});

test("a workload that is sound at its own size is not failed for a smaller one", async () => {
  expect((await runSlip("needs its own size")).cells[0].status).toBe("ok");
});

test("the types refuse an async scope, and nothing that they used to accept", () => {
  const flags = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2023",
  ];
  const tsc = spawnSync(
    process.execPath,
    [join(root, "node_modules/typescript/bin/tsc"), ...flags, fixture("scope-types.ts")],
    {
      encoding: "utf8",
    },
  );
  expect([tsc.stdout, tsc.status]).toEqual(["", 0]);
});

test.each([
  ["none", 0, /slips keeps all 4 rules/],
  ["drops twice", 1, new RegExp(`slips breaks the rule "it misuses no memory".*${at("freed again")}`, "s")],
  [
    "forgets to drop",
    1,
    new RegExp(`"it drops all that it makes".*${at("made")}.*Under manual, generational and refcount`, "s"),
  ],
  ["has the wrong model", 1, /the model gives 8/],
])("check -w on a workload whose slip is: %s", async (SLIP, status, output) => {
  const flags = SLIP === "none" ? [] : ["-s", "manual,generational,refcount"];
  expect(await ownbench(["check", "-w", fixture("slips.ts"), ...flags], { env: { SLIP } })).toMatchObject({
    status,
    stdout: expect.stringMatching(output),
  });
});

const FAULTY = ["-s", fixture("faulty-strategy.ts")];

test("a fraction of a byte for each node is rounded up", async () => {
  const { cells } = await runFaults({ charge: 1 / 8 }, [...FAULTY, "-w", "teardown", "--size", "101"]);
  expect(cells[0].memory.peakBytes).toBe(101 * 12 + 13);
});

test("charges that no file could hold fail the mistakes too, and the results open", async () => {
  const { mistakes } = await runFaults(
    { charge: 1e300, strategy: "keeps its charges" },
    [...FAULTY, "-w", "teardown", "--size", "1"],
    true,
  );
  expect(mistakes.filter(({ outcome }) => outcome === "safe")).toEqual([]);
  expect(mistakes).toHaveLength(17);
});

test.each([["teardown"], [fixture("faulty-workload.ts")]])(
  "a free of the wrong size is the strategy's fault on %s",
  async (workload) => {
    const { cells, stdout } = await runFaults({ strategy: "frees the wrong size" }, [
      ...FAULTY,
      "-w",
      workload,
      "--size",
      "10",
    ]);
    expect(cells[0]).toMatchObject({
      fault: "strategy",
      detail: expect.stringContaining("allocated as 3 words, but freed as 9"),
    });
    expect(cells[0].detail).toContain(lineOf("random-faults.ts", "wrong size"));
    expect(stdout).toMatch(/every strategy is ruled out/);
  },
);

test("check gives a strategy's own line, and says when a failure was injected", async () => {
  const { stdout } = await ownbench(["check", "-s", fixture("broken.ts")], {
    env: { BROKEN: "leaks when an allocation fails" },
  });
  expect(stdout).toMatch(/after an injected allocation failure at copy\(\) \(broken\.ts:\d+\)/);
});

test("whatever a strategy and a workload get wrong, the results open, and no figure is negative", async () => {
  const faults = fc.record({
    charge: fc.constantFrom("0", "0.125", "0.3333333333333333", "-1", "NaN", "Infinity", "1e300"),
    strategy: fc.constantFrom(
      "none",
      "keeps its charges",
      "never frees",
      "frees twice",
      "frees the wrong size",
      "throws no error",
      "reads nonsense",
    ),
    workload: fc.constantFrom(
      "none",
      "has no form",
      "does nothing",
      "has too many phases",
      "forgets to drop",
      "drops twice",
      "returns nothing",
    ),
  });
  const flags = ["-s", `manual,${fixture("faulty-strategy.ts")}`, "-w", fixture("faulty-workload.ts")];
  let runs = 0;
  const property = fc.asyncProperty(faults, async (chosen) => {
    // The mistakes take most of a run's time.
    const { status, stderr, cells, pending } = await runFaults(chosen, flags, runs++ % 6 === 0);
    expect([0, 1], stderr).toContain(status);
    expect([cells.length, pending]).toEqual([2, []]);
    if (chosen.workload === "drops twice") expect(cells[0].fault).toBe("workload");
  });
  await fc.assert(property, { seed: 11, numRuns: 12, endOnFailure: true });
});
