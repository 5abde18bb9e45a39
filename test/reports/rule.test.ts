import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { choose } from "../../reports/choice/choose.js";
import { parseResults } from "../../reports/results/parse.js";
import { COUNTED, choiceOf, chosen, harmedBy, RAW, SCOPED, withCapabilities } from "./programs.js";
import { holding, one, synthetic } from "./synthetic.js";

const PREFERENCES = [undefined, "speed", "memory", "pauses", "safety"];
/** Times with no variance, for a test that stands just beside a limit. */
const exactly = (ms) => ({ ms: Array(6).fill(ms) });
const work = (liveBytes) => ({ work: { liveBytes, shares: false, cycles: false } });

describe("the work rules a strategy out", () => {
  const ruledOut = (results) => choiceOf(results).ruledOut.map(({ strategy, because }) => `${strategy} ${because}`);

  test.each([
    [{ status: "stack-overflow" }, "overflows the stack"],
    [{ leak: 4 }, "leaks 4 nodes"],
    [{ memory: { leakedBytes: 64 } }, "leaks 64 B"],
    [holding(10, { unreleased: 1 }), "leaks resources"],
    [{ memory: { grows: true } }, "grows with the length of the run"],
    [{ memory: { grows: true, growthBytesPerStep: 2 }, ...work(1000) }, "grows with the length of the run"],
    [holding(21), "holds far more resources than the 10 needed"],
    [{ peak: 11e6, ...work(1e6) }, "takes 11× the memory of the live data"],
  ])("with %j, under every preference and beside any rivals", (figures, because) => {
    const leader = { ms: 0.1, pause: 0, peak: 1, ...figures };
    const slow = { ms: 9, pause: 9, peak: 2e7, ...work(2e7) };
    for (const rivals of [{}, { slow }, { slow, twin: leader }])
      expect(ruledOut(one({ leader, ...rivals }))[0]).toBe(`leader ${because}`);
    for (const prefer of PREFERENCES)
      expect(chosen({ leader, slow }, { leader: {}, slow: RAW }, { prefer })).toBe("slow");
  });

  test.each([
    ["resources that are only late", holding(10, { unreleased: 5, late: 5 })],
    ["twice the resources", holding(20)],
    ["growth of a byte in ten steps", { memory: { grows: true, growthBytesPerStep: 0.1 }, ...work(1000) }],
    ["nine resources more", holding(10, { needed: 1 })],
    ["ten times the live data", { peak: 1e7, ...work(1e6) }],
    ["less than 1 MiB more than it", { peak: 1e6, ...work(1000) }],
  ])("but not for %s, however lean a rival is", (_, figures) => {
    expect(ruledOut(one({ a: figures, lean: { peak: 1 } }))).toEqual([]);
  });

  test("as a broken contract does", () => {
    const results = one({ a: {}, b: { ms: 2 } });
    results.stress = { checks: [{ strategy: "a", rule: "r", passed: false, detail: "" }] };
    expect([choiceOf(results).strategy, ruledOut(results)]).toEqual(["b", ["a breaks the contract"]]);
  });
});

test.each(PREFERENCES)("one that overflows the stack on a long chain loses to any other: %s", (prefer) => {
  const cells = { deep: { ms: 0.5, peak: 500, pause: 0.001 }, flat: { pause: 1 } };
  expect(chosen(cells, { deep: { "deep-teardown": "crash" }, flat: RAW }, { prefer })).toBe("flat");
  const elsewhere = synthetic([
    ["w", 1, cells],
    ["long", 1, { deep: { status: "stack-overflow" }, flat: {} }],
  ]);
  expect(choiceOf(elsewhere, { prefer }).strategy).toBe("flat");
});

test.each(PREFERENCES)("only short pauses outweigh releasing resources on time: %s", (prefer) => {
  const cells = { late: { ms: 0.5, peak: 500, ...holding(12) }, prompt: { pause: 5, ...holding(10) } };
  expect(chosen(cells, { late: {}, prompt: RAW }, { prefer })).toBe(prefer === "pauses" ? "late" : "prompt");
});

describe("by default", () => {
  test.each([
    ["corrupt", 1.6, 1.65],
    ["leak", 1.3, 1.33],
    ["crash", 1.3, 1.33],
  ])("to be spared a mistake that would %s is worth %f times the time, and not %f", (harm, worth, tooMuch) => {
    const at = (ms) => chosen({ risky: exactly(1), safe: exactly(ms) }, { risky: { cycle: harm }, safe: {} });
    expect([at(worth), at(tooMuch)]).toEqual(["safe", "risky"]);
  });

  test("the prices of several families add up, and a second mistake of one family adds nothing", () => {
    const handicap = (risky) => choiceOf(one({ risky: {} }, harmedBy({ risky }))).candidates[0].handicap;
    const freed = { "use-after-drop": "corrupt" };
    expect([{}, freed, { ...freed, "double-drop": "corrupt" }, RAW].map(handicap)).toEqual([1, 1.5, 1.5, 1.75]);
    const at = (ms) => chosen({ risky: exactly(1), safe: exactly(ms) }, { risky: RAW, safe: {} });
    expect([at(1.85), at(1.93)]).toEqual(["safe", "risky"]);
  });

  test("a mistake with links counts only in a program that has links", () => {
    const harms = { a: { "dangling-link": "corrupt" }, b: {} };
    const at = (usesLinks) => chosen({ a: { usesLinks }, b: { ms: 1.15, usesLinks } }, harms);
    expect([at(true), at(false)]).toEqual(["b", "a"]);
  });

  test("a cycle counts against a sole owner only in a program that has cycles", () => {
    const at = (cycles) => {
      const figures = { work: { liveBytes: 1000, shares: cycles, cycles } };
      const results = one({ sole: figures, copies: figures }, harmedBy({ sole: { cycle: "leak" }, copies: {} }));
      return choiceOf(withCapabilities(results, { sole: { ...COUNTED, share: "none" } })).strategy;
    };
    expect([at(false), at(true)]).toEqual(["sole", "copies"]);
  });

  test("a tie goes to the leaner, and then to the first of the run", () => {
    expect(choiceOf(one({ a: { ms: 1.01 }, b: {} }))).toMatchObject({ strategy: "a", tied: ["b"] });
    expect(chosen({ a: {}, b: { peak: 900 } })).toBe("b");
  });

  test("a tie goes to the one that another lane chooses", () => {
    const results = one({ a: {}, b: {}, "a@cpp": {}, "b@cpp": { ms: 0.5 } });
    expect(choiceOf(results)).toMatchObject({ strategy: "b", tied: ["a"], lanes: [{ agrees: true }] });
  });
});

describe("a preference", () => {
  test.each([
    ["speed", "a"],
    ["memory", "b"],
    ["pauses", "c"],
    ["safety", "d"],
  ])("for %s chooses %s", (prefer, strategy) => {
    const cells = {
      a: { pause: 5 },
      b: { ms: 2, peak: 500, pause: 5 },
      c: { ms: 3, pause: 1 },
      d: { ms: 4, pause: 5 },
    };
    expect(chosen(cells, { a: RAW, b: RAW, c: RAW, d: {} }, { prefer })).toBe(strategy);
  });

  test("for speed takes the safer only within the noise threshold", () => {
    const at = (ms, thresholds) =>
      chosen(
        { risky: { ...exactly(1), ...thresholds }, safe: { ...exactly(ms), ...thresholds } },
        { risky: RAW, safe: {} },
        { prefer: "speed" },
      );
    expect([at(1.04), at(1.06), at(1.15, { noise: 0.2 }), at(1.15, { luck: 0.2 })]).toEqual([
      "safe",
      "risky",
      "safe",
      "safe",
    ]);
  });

  test("for speed is not swayed by a difference that its interval does not bear out", () => {
    const cells = { safe: exactly(1), risky: { ms: [0.5, 0.5, 1.5, 0.6, 1.4, 0.7] } };
    const choice = choiceOf(one(cells, harmedBy({ safe: {}, risky: RAW })), { prefer: "speed" });
    expect(choice).toMatchObject({ strategy: "safe", tied: ["risky"], price: { time: { estimate: true } } });
  });

  test.each([
    ["memory", { peak: 1015 }, { peak: 1025 }, { peak: 1000 }],
    ["pauses", { pause: 1.9 }, { pause: 2.1 }, { pause: 1 }],
    ["pauses", { pause: 0.045 }, { pause: 0.055 }, { pause: 0.001 }],
  ])("for %s lets time decide at %j, and not at %j", (prefer, level, beyond, best) => {
    const at = (figures) => chosen({ best: { ms: 2, ...best }, fast: figures }, {}, { prefer });
    expect([at(level), at(beyond)]).toEqual(["fast", "best"]);
  });

  test("for memory trusts no estimate, and counts a footprint that is far above the peak", () => {
    const at = (memory) =>
      chosen({ v8: { peak: 1, estimate: true }, a: { memory }, b: { peak: 1100 } }, {}, { prefer: "memory" });
    expect([at({}), at({ footprintBytes: 2e6 })]).toEqual(["a", "b"]);
  });

  test("for safety weighs one corruption above any leaks, and then counts those", () => {
    const harms = {
      corrupts: { "double-drop": "corrupt" },
      leaksTwice: { cycle: "leak", "forgotten-drop": "leak" },
      leaks: { cycle: "leak" },
    };
    const prefer = "safety";
    expect(chosen({ corrupts: {}, leaksTwice: { ms: 2 } }, harms, { prefer })).toBe("leaksTwice");
    expect(chosen({ leaksTwice: {}, leaks: { ms: 2 } }, harms, { prefer })).toBe("leaks");
  });
});

describe("a language with its lane", () => {
  test("has only that lane's times and mistakes, and nothing is inherited by name", () => {
    const cells = { a: {}, b: { ms: 9 }, "a@cpp": {}, "b@cpp": { ms: 1.2 }, "a@rust": {}, "b@rust": { ms: 1.2 } };
    const harms = { a: {}, b: RAW, "a@cpp": RAW, "b@cpp": {}, "a@rust": { cycle: "rejected" }, "b@rust": {} };
    expect(["js", "cpp", "rust"].map((language) => chosen(cells, harms, { language }))).toEqual([
      "a",
      "b@cpp",
      "a@rust",
    ]);
  });

  test("lets a strategy compete that TypeScript does not have", () => {
    const cells = { refcount: {}, "refcount@cpp": { peak: 69_000 }, "mine@cpp": { peak: 44_000 } };
    expect(choiceOf(one(cells), { language: "cpp", prefer: "memory" })).toMatchObject({
      strategy: "mine@cpp",
      estimate: false,
    });
  });
});

describe("a language without its lane", () => {
  const on = (workload, cells, language) => choiceOf(synthetic([[workload, 100, cells]]), { language });

  test.each([
    ["cpp", "std::shared_ptr"],
    ["rust", "Rc<T>"],
  ])("names only what %s has, as an estimate with the command that measures it", (language, type) => {
    const cells = { gc: { estimate: true }, "mark-sweep": {}, "refcount-cycles": {}, refcount: { ms: 5 } };
    expect(on("scene", cells, language)).toMatchObject({
      strategy: "refcount",
      type,
      estimate: true,
      measureWith: expect.stringContaining(`--language ${language}`),
    });
  });

  test("says that a Box needs a loop for a long chain", () => {
    expect(on("teardown", { unique: {} }, "rust").risks).toEqual(["A long chain needs a loop to free it."]);
  });
});

describe.each(["cpp", "rust"])("a stored run of the third release, asked for %s", (language) => {
  const stored = parseResults(readFileSync(new URL("formats/1-third-release.json", import.meta.url), "utf8"));

  test.each(PREFERENCES)("never takes clone where nothing is copied: %s", (prefer) => {
    const { choices } = choose(stored, { language, prefer });
    const uncopied = choices.filter(({ workload }) => ["server", "queue-churn", "teardown"].includes(workload));
    expect(uncopied).not.toEqual([]);
    expect(uncopied.filter(({ strategy }) => strategy?.startsWith("clone"))).toEqual([]);
  });
});

test("a ring of boxes is not advised for Rust, which cannot write it", () => {
  const results = synthetic([["ring", 100, { unique: { usesLinks: true }, refcount: { ms: 3, usesLinks: true } }]]);
  expect(choiceOf(results, { language: "rust" }).type).toBe("Rc<T>");
});

describe("a condition", () => {
  const kinds = { scoped: SCOPED, counted: COUNTED };
  const of = (cells) => choiceOf(withCapabilities(one(cells), kinds));

  test("comes with the best strategy that does not need it, and its price", () => {
    expect(of({ scoped: {}, slow: { ms: 3 }, plain: { ms: 2, peak: 500 } })).toMatchObject({
      condition: "everything dies together",
      otherwise: "plain",
      otherwisePrice: { time: { factor: expect.closeTo(2, 1) }, memory: { factor: 0.5 } },
    });
    expect(of({ counted: {}, scoped: { ms: 2 }, plain: { ms: 3 } })).toMatchObject({
      condition: "no nodes own each other in a cycle",
      otherwise: "plain",
    });
    expect(of({ plain: {}, scoped: { ms: 2 } })).toMatchObject({ condition: null, otherwise: null });
  });

  test("that everything dies together falls back on one that works, but never on one that leaks", () => {
    const leaky = { leak: 1 };
    expect(of({ scoped: {}, leaky, fat: { ms: 5, peak: 2e6, ...work(1000) } }).otherwise).toBe("fat");
    expect(of({ scoped: {}, leaky })).toMatchObject({ otherwise: null, watch: expect.stringContaining("--all") });
  });
});

describe("an input", () => {
  function resultsOf(comparisons) {
    const results = withCapabilities(synthetic(comparisons), { scoped: SCOPED });
    results.settings.input = { file: "./mine.csv", sha256: "", nodes: 24, edges: 1, options: {} };
    for (const workload of results.workloads) workload.takesInput = workload.name !== "ring";
    return results;
  }

  test("gets one answer, from a strategy that is ruled out on none of its workloads", () => {
    const { input, choices } = choose(
      resultsOf([
        ["x", 24, { a: {}, b: { ms: 0.8 }, c: { ms: 0.1, leak: 1 } }],
        ["y", 24, { a: {}, b: { ms: 3 }, c: { ms: 0.1 } }],
      ]),
    );
    expect([input.workload, input.strategy]).toEqual(["mine.csv", "a"]);
    expect(choices.map(({ strategy }) => strategy)).toEqual(["b", "c"]);
  });

  test("is not charged with another workload that happens to have its size", () => {
    const results = resultsOf([
      ["x", 24, { a: {}, b: { ms: 0.5 } }],
      ["ring", 24, { a: {}, b: { leak: 24 } }],
    ]);
    expect(choose(results).input.strategy).toBe("b");
  });

  test("gets an answer for either kind of lifetime, whichever wins", () => {
    const answer = (ms) => choose(resultsOf([["x", 24, { a: {}, scoped: { ms } }]])).input;
    expect(answer(0.5)).toMatchObject({ strategy: "scoped", otherwise: "a" });
    expect(answer(2)).toMatchObject({ strategy: "a", condition: "nodes are freed one by one", otherwise: "scoped" });
  });
});
