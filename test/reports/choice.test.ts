import { join } from "node:path";
import colors from "picocolors";
import { expect, test } from "vitest";
import { choose } from "../../reports/choice/choose.js";
import { choicesTable, findingText } from "../../reports/choice/words.js";
import { runText } from "../../reports/export/terminal.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { mistakesMatrix } from "../../reports/text/stress-tables.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { expectRefusal, json, ownbench, root } from "../harness/command.js";
import { one, synthetic } from "./synthetic.js";

/** Thirteen mistakes for each strategy, of which it survives so many. */
const surviving = (counts) => ({
  mistakes: Object.entries(counts).flatMap(([strategy, count]) =>
    Array.from({ length: 13 }, (_, index) => ({
      mistake: `m${index}`,
      does: "slips",
      strategy,
      outcome: index < count ? "safe" : "corrupt",
      evidence: "",
    })),
  ),
});
const choiceOf = (results, preference) => choose(results, preference).choices[0];

test("it chooses the safest of those close to the fastest, and says the price", () => {
  const results = one(
    { a: {}, b: { ms: 1.08 }, c: { ms: 1.3 }, d: { leak: 19_350 } },
    surviving({ a: 3, b: 8, c: 13, d: 13 }),
  );
  expect(choiceOf(results)).toMatchObject({
    workload: "w",
    strategy: "b",
    reason: "8% slower than a, in the same memory, and it survives 5 more of the 13 mistakes.",
    watch: "It does not survive 5 of the mistakes. Avoid d, which leaks 19,350 nodes.",
  });
  expect(findingText(results, mainComparisons(results)[0])).toBe(
    "a is the fastest, and c takes 1.30× as long; d leaks 19,350 nodes.",
  );
  expect(runText(results, colors.createColors(false))).toMatch(
    /^ +Workload +Choose +Why +Watch for\n +w +b +8% slower/,
  );
});

test.each([
  [
    "passes over none for a slower one whose interval is wide",
    { a: {}, b: { ms: [1.1, 1.11, 1.09, 1.12, 1.08, 1.1] }, c: { ms: [0.7, 1.9, 0.8, 1.8, 1.2, 1.2] }, d: { ms: 2 } },
    /^a, b and c are the fastest, and d/,
  ],
  [
    "says when an unsound one is faster",
    { a: {}, b: { ms: 2 }, c: { ms: 0.5, leak: 3 } },
    /^Of the sound ones, a is the fastest, and b .*; c leaks 3 nodes/,
  ],
])("the finding %s", (_, cells, sentence) => {
  const results = one(cells);
  expect(findingText(results, mainComparisons(results)[0])).toMatch(sentence);
});

test.each([
  ["speed", "a"],
  ["memory", "b"],
  ["pauses", "c"],
  ["safety", "d"],
])("to prefer %s chooses %s", (preference, strategy) => {
  const cells = { a: { pause: 5 }, b: { ms: 2, peak: 500, pause: 5 }, c: { ms: 3, pause: 1 }, d: { ms: 4, pause: 5 } };
  expect(choiceOf(one(cells, surviving({ a: 1, b: 1, c: 1, d: 9 })), preference).strategy).toBe(strategy);
});

test("a tie goes to the one that another lane chooses", () => {
  const results = one({ a: {}, b: {}, "a@cpp": {}, "b@cpp": { ms: 0.5 } });
  expect(choiceOf(results)).toMatchObject({ strategy: "b", tied: ["a"], lanes: [{ agrees: true }] });
});

test("a tie goes to the leaner, and then to the first of the run", () => {
  expect(choiceOf(one({ a: { ms: 1.01 }, b: {} }, surviving({ a: 5, b: 5 })))).toMatchObject({
    strategy: "a",
    tied: ["b"],
  });
  expect(choiceOf(one({ a: {}, b: { peak: 900 } })).strategy).toBe("b");
});

test("a lead within noise or luck decides nothing, even for speed", () => {
  const noisy = one(
    { a: { ms: [1, 1, 1, 1, 1, 1] }, b: { ms: [0.5, 0.5, 0.5, 0.5, 0.5, 1.1] } },
    surviving({ a: 9, b: 1 }),
  );
  expect(choiceOf(noisy, "speed")).toMatchObject({
    strategy: "a",
    reason: expect.stringMatching(/within noise or luck/),
  });
  const lucky = one({ a: {}, b: { ms: 0.85 } }, surviving({ a: 9, b: 1 }));
  expect(choiceOf(lucky, "speed").strategy).toBe("b");
  for (const cell of lucky.cells) cell.luck = 0.22;
  expect(choiceOf(lucky, "speed").strategy).toBe("a");
});

test.each([undefined, "speed", "memory", "pauses", "safety"])(
  "a leader that leaks, fails or blows up is never chosen: %s",
  (preference) => {
    const best = { ms: 0.1, pause: 0 };
    const cells = {
      leaky: { ...best, peak: 1, leak: 4 },
      deep: { status: "stack-overflow" },
      fat: { ...best, peak: 2e6 },
      a: { pause: 9 },
      b: { ms: 2, pause: 9 },
    };
    expect(choiceOf(one(cells, surviving({ leaky: 13, deep: 13, fat: 13, a: 1, b: 1 })), preference)).toMatchObject({
      strategy: "a",
      watch: expect.stringContaining(
        "Avoid leaky, which leaks 4 nodes; deep, which overflows the stack; fat, which takes 2000× the usual memory.",
      ),
    });
  },
);

test("where all strategies fail, none is chosen", () => {
  expect(choiceOf(one({ a: { status: "timeout" }, b: { status: "timeout" }, c: { leak: 1 } }))).toMatchObject({
    strategy: null,
    watch: "Avoid a and b, which do not finish; c, which leaks 1 node.",
  });
});

test("a single strategy is chosen, and said to be alone", () => {
  expect(choiceOf(one({ a: {} }))).toMatchObject({ strategy: "a", reason: "The only strategy that was measured." });
});

test("without the mistakes of all, safety plays no part, and the rule says so", () => {
  for (const overrides of [{}, surviving({ b: 2 })]) {
    const { choices, rule } = choose(one({ a: {}, b: { ms: 1.08 } }, overrides));
    expect([choices[0].strategy, choices[0].reason]).toEqual(["a", "7% less time than b, in the same memory."]);
    expect(rule).toContain("safety may play no part");
  }
});

test("an estimate is never the leanest, and a footprint far above the peak counts", () => {
  const results = one({ v8: { peak: 1, estimate: true }, a: { peak: 1000 }, b: { peak: 1100 } });
  expect(choiceOf(results, "memory").strategy).toBe("a");
  results.cells[1].memory.footprintBytes = 2e6;
  expect(choiceOf(results, "memory").strategy).toBe("b");
});

test("where a budget left too few sets, it chooses as a quick run does, and says so", () => {
  const cut = { a: { ms: [1] }, b: { ms: [1.01], peak: 900 }, c: { ms: [9], peak: 5000 } };
  const results = synthetic(
    [
      ["whole", 1, { a: {}, b: {}, c: {} }],
      ["cut", 1, cut],
    ],
    surviving({ a: 1, b: 1, c: 13 }),
  );
  for (const cell of results.cells) cell.luck = 0.03;
  const { choices, rule } = choose(results);
  expect(choices.map(({ strategy }) => strategy)).toEqual(["c", "b"]);
  expect(rule).toContain("On cut, this run has no times to trust");
  expect(warningsOf(results)).toEqual([
    { kind: "indicative", message: expect.stringContaining("b on cut and c on cut") },
  ]);
});

test("a quick run chooses only on what it measured exactly", () => {
  const results = one({ a: { ms: 0.1 }, b: { peak: 500 }, v8: { peak: 1, estimate: true } });
  results.settings.quick = true;
  expect(choiceOf(results, "speed")).toMatchObject({ strategy: "b", reason: "Beside a, it runs in 50% less memory." });
});

test.each([
  [{ "a@cpp": {}, "b@cpp": { ms: 3 } }, "cpp agrees."],
  [{ "a@cpp": { ms: 3 }, "b@cpp": {} }, "cpp disagrees, and chooses b@cpp."],
  [{ "b@cpp": { ms: 0.1 } }, "cpp does not have it, and chooses b@cpp."],
  [{ "a@cpp": { status: "unsupported" } }, "memory."],
])("lanes do not compete, and it says whether they agree: %#", (lane, ending) => {
  const [[, strategy, why]] = choicesTable(choose(one({ a: {}, b: { ms: 2 }, ...lane }))).rows;
  expect([strategy, why.slice(-ending.length)]).toEqual(["a", ending]);
});

test("an input gets one answer, from a strategy that is sound on all its workloads", () => {
  const results = synthetic([
    ["x", 24, { a: {}, b: { ms: 0.8 }, c: { ms: 0.1, leak: 1 } }],
    ["y", 24, { a: {}, b: { ms: 3 }, c: { ms: 0.1 } }],
  ]);
  results.settings.input = { file: "./mine.csv", sha256: "", nodes: 24, edges: 1, options: {} };
  const { input, choices } = choose(results);
  expect([input.workload, input.strategy, ...choices.map(({ strategy }) => strategy)]).toEqual([
    "mine.csv",
    "a",
    "b",
    "c",
  ]);
});

test("choose reads the first release's results", async () => {
  const file = join(root, "test/reports/formats/1.json");
  const { choices } = await json(["choose", file, "--prefer", "memory"]);
  expect(choices[0]).toMatchObject({
    workload: expect.any(String),
    strategy: expect.any(String),
    reason: expect.any(String),
  });
  expect((await ownbench(["choose", file])).stdout).toContain("The rule:");
  expectRefusal(await ownbench(["choose", file, "--prefer", "luck"]), /speed, memory, pauses, safety/);
});

test("a run has the matrix of its strategies, with its marks, which shards and a stress run keep", async () => {
  const flags = ["run", "--quick", "-s", "unique,arena", "-w", "teardown,ring", "--size", "10"];
  const { cwd } = await ownbench([...flags, "--shard", "1/2", "--out", "a"], { mistakes: true });
  await ownbench([...flags, "--shard", "2/2", "--out", "b"], { cwd, mistakes: true });
  const { mistakes } = await json(["merge", "a", "b", "--out", "c"], { cwd });
  expect(mistakes).toHaveLength(26);
  expect(mistakesMatrix(mistakes, "words").rows[2]).toEqual([
    "double-drop",
    "corrupt, Rust rejects it",
    "safe, held until scope ends",
  ]);
  expect((await json(["stress", "-s", "gc", "--out", "c"], { cwd })).mistakes).toHaveLength(39);
  expect((await json([...flags, "--no-mistakes"], { mistakes: true })).mistakes).toEqual([]);
});
