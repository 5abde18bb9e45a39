import { join } from "node:path";
import colors from "picocolors";
import { expect, test } from "vitest";
import { answerOf } from "../../reports/choice/answer.js";
import { choose } from "../../reports/choice/choose.js";
import { findingText } from "../../reports/choice/finding.js";
import { runText } from "../../reports/export/terminal.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { expectRefusal, json, ownbench, root } from "../harness/command.js";
import { choiceOf, harmedBy, RAW } from "./programs.js";
import { one, synthetic } from "./synthetic.js";

// What is said of a choice. The rule itself is in rule.test.ts.

test("a choice has its price, the hazard that this buys off, and what to avoid", () => {
  const results = one(
    { a: {}, b: { ms: 1.3 }, c: { ms: 2 }, d: { leak: 19_350 } },
    harmedBy({ a: RAW, b: { cycle: "leak" }, c: {}, d: {} }),
  );
  expect(choiceOf(results)).toMatchObject({
    workload: "w",
    strategy: "b",
    reason: "Chosen because with a, a use after free corrupts memory. It takes 1.30× the time of a.",
    watch: "A cycle leaks. Avoid d, which leaks 19,350 nodes.",
  });
  expect(findingText(results, mainComparisons(results)[0])).toBe(
    "d leaks 19,350 nodes. a is the fastest. c is the slowest, at 2.00× the time of a.",
  );
  expect(runText(results, colors.createColors(false))).toMatch(
    /\n +If your program +Choose +Time +Memory +Because +But\n.* b +1\.3× +1\.0× /,
  );
});

test("workloads with the same answer share a row", () => {
  const results = synthetic(["x", "y", "z"].map((name) => [name, 1, { a: {}, b: { ms: name === "y" ? 0.5 : 2 } }]));
  expect(answerOf(results).table.rows.map((row) => row.slice(0, 2))).toEqual([
    ["is like this workload", "a"],
    ["  but as in y", "b"],
  ]);
});

test.each([
  [
    "counts one whose interval is wide among the fastest",
    { a: {}, b: { ms: 1.02 }, c: { ms: [0.7, 1.9, 0.8, 1.8, 1.2, 1.2] }, d: { ms: 2 } },
    /^a, b and c are the fastest. d is/,
  ],
  [
    "says when one that is ruled out is faster",
    { a: {}, b: { ms: 2 }, c: { ms: 0.5, leak: 3 } },
    /^c leaks 3 nodes. Of the others, a is the fastest. b is/,
  ],
  [
    "says when one that is ruled out is slower",
    { a: {}, b: { ms: 2 }, c: { ms: 60, leak: 3 } },
    /^c leaks 3 nodes. Of the others, a is the fastest. b is the slowest/,
  ],
])("the finding %s", (_, cells, sentence) => {
  const results = one(cells);
  expect(findingText(results, mainComparisons(results)[0])).toMatch(sentence);
});

test("where all strategies fail, none is chosen", () => {
  expect(choiceOf(one({ a: { status: "timeout" }, b: { status: "timeout" }, c: { leak: 1 } }))).toMatchObject({
    strategy: null,
    watch: "Avoid a and b, which do not finish; c, which leaks 1 node.",
  });
});

test("a single strategy is chosen, and said to be alone", () => {
  expect(choiceOf(one({ a: {} }))).toMatchObject({ strategy: "a", reason: "Chosen because no other was measured." });
});

test("without the mistakes, safety plays no part, and the rule says so", () => {
  const { choices, rule } = choose(one({ a: {}, b: { ms: 1.15 } }));
  expect([choices[0].strategy, choices[0].reason]).toEqual(["a", "Chosen because none is faster or leaner."]);
  expect(rule).toContain("safety plays no part");
});

test("where a budget left too few repetitions, it chooses as a quick run does, and says so", () => {
  const results = synthetic([
    ["whole", 1, { a: { ms: 2 }, b: { ms: 2 }, c: {} }],
    ["cut", 1, { a: { ms: [1] }, b: { ms: [2], peak: 900 }, c: { ms: [0.1], peak: 5000 } }],
  ]);
  const { choices, rule } = choose(results);
  expect(choices.map(({ strategy }) => strategy)).toEqual(["c", "b"]);
  expect(rule).toContain("On cut, this run has no reliable times");
  expect(warningsOf(results)).toEqual([
    { kind: "indicative", message: expect.stringContaining("b on cut and c on cut") },
  ]);
});

test("a quick run chooses only on what it measured exactly, and prints no verdict", () => {
  const results = one({ a: { ms: [0.1] }, b: { ms: [1], peak: 500 }, v8: { ms: [1], peak: 1, estimate: true } });
  results.settings.quick = true;
  expect(choiceOf(results, { prefer: "speed" })).toMatchObject({
    strategy: "b",
    reason: "Chosen because it has the lowest peak of those not ruled out.",
  });
  expect(runText(results, colors.createColors(false))).not.toMatch(/unresolved|slower|Verdict/);
});

test.each([
  [{ "a@cpp": {}, "b@cpp": { ms: 3 } }, [{ strategy: "a@cpp", agrees: true }]],
  [{ "a@cpp": { ms: 3 }, "b@cpp": {} }, [{ strategy: "b@cpp", agrees: false }]],
  [{ "b@cpp": { ms: 0.1 } }, [{ strategy: "b@cpp", agrees: null }]],
  [{ "a@cpp": { status: "unsupported" } }, []],
])("lanes do not compete, and it says whether they agree: %#", (lane, lanes) => {
  expect(choiceOf(one({ a: {}, b: { ms: 2 }, ...lane }))).toMatchObject({ strategy: "a", lanes });
});

test.each(["1.json", "1-second-release.json"])("choose reads %s, and says what it lacks", async (name) => {
  const file = join(root, "test/reports/formats", name);
  const { choices, rule } = await json(["choose", file, "--prefer", "memory", "--language", "rust"]);
  expect(choices[0]).toMatchObject({
    workload: expect.any(String),
    strategy: expect.any(String),
    reason: expect.any(String),
    watch: expect.any(String),
    tied: expect.any(Array),
  });
  expect(choices[0]).toHaveProperty("otherwise");
  expect(rule).toContain("did not measure growth, resources or destructors");
  expect((await ownbench(["choose", file])).stdout).toContain("The rule:");
  expectRefusal(await ownbench(["choose", file, "--prefer", "luck"]), /speed, memory, pauses, safety/);
});

test("a sweep without times gives the peak at each size", async () => {
  const { stdout } = await ownbench("run --sweep --no-timing -s manual -w teardown --size 1000".split(" "));
  expect(stdout).not.toContain("not measured");
  expect(stdout).toMatch(/manual .*120 B .*11\.7 KiB/);
});
