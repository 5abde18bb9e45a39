import { describe, expect, test } from "vitest";
import { answerOf } from "../../reports/choice/answer.js";
import { choose } from "../../reports/choice/choose.js";
import { synthetic } from "./synthetic.js";

// Plain values, the scratch arena, and what the rule does with what it does not know.

const OWNER = { share: "none", reclaim: "drop", reclaimsCycles: false };
const DESIGNS = {
  values: ["plain values", { ...OWNER, reclaimsCycles: true, nodes: "inline" }],
  "scratch-arena": ["a scratch Bump", { ...OWNER, nodes: "scratch" }],
  arena: ["bumpalo::Bump", { share: "alias", reclaim: "scope", reclaimsCycles: true }],
  refcount: ["Rc<T>", { ...OWNER, share: "alias" }],
  generational: ["slotmap::SlotMap", OWNER],
  unique: ["Box<T>", OWNER],
  manual: ["new and delete", OWNER],
  "ptr-vector": ["boost::ptr_vector", OWNER],
};

/** A run of built-in strategies without its mistakes, so that those of the lanes' own tests count. */
function run(lane, cells, work = {}, workload = "w") {
  const figures = Object.entries(cells).map(([name, own]) => [
    lane ? `${name}@${lane}` : name,
    { usesLinks: false, work: { liveBytes: 1000, turnover: 1, ...work }, ...own },
  ]);
  const results = synthetic([[workload, 100, Object.fromEntries(figures)]]);
  for (const strategy of results.strategies) {
    const [type, capabilities] = DESIGNS[strategy.name.split("@")[0]];
    Object.assign(strategy, { capabilities, type: lane && type });
  }
  return results;
}

const choiceOf = (results, language, prefer) => choose(results, { language, prefer }).choices[0];
const linesOf = (results, language) => answerOf(results, { language }).table.rows;

describe("plain values", () => {
  const server = run(
    "rust",
    { unique: { ms: 6 }, "scratch-arena": { ms: 2 }, values: { form: "a Vec" } },
    { hasScopes: true },
  );

  test("are a choice with a condition, and the best linked design is the second line", () => {
    expect(choiceOf(server, "rust")).toMatchObject({
      strategy: "values@rust",
      condition: "nothing needs a pointer to one node",
      otherwise: "scratch-arena@rust",
    });
    const [first, second] = linesOf(server, "rust");
    expect(first[1]).toBe("plain values (a Vec)");
    expect(second.slice(0, 3).map((text) => text.trim())).toEqual(["with linked nodes", "a scratch Bump", "2.0×"]);
  });

  test("have a second line even if no other design will do", () => {
    const lines = linesOf(run("rust", { values: {}, refcount: { leak: 3 } }), "rust");
    expect(lines.map((line) => line[1])).toEqual(["plain values", "none"]);
  });

  test("are what a Box is called where only indexes are left of it, and are not as safe as one", () => {
    const indexes = { form: "indexes into a Vec", usesLinks: true };
    const alone = choiceOf(run("rust", { unique: indexes }), "rust");
    expect([alone.type, alone.risks[0]]).toEqual(["plain values", "A stale index silently reads another node."]);
    const beside = run("rust", { unique: { ...indexes, ms: 0.8 }, values: indexes, generational: { ms: 3 } });
    expect(choiceOf(beside, "rust")).toMatchObject({ strategy: "values@rust", otherwise: "generational@rust" });
  });
});

test("a scratch arena is set aside where there is no inner scope, whatever its luck", () => {
  expect(choiceOf(run("rust", { unique: {}, "scratch-arena": { ms: 0.5 } }), "rust").strategy).toBe("unique@rust");
});

test.each([undefined, "pauses"])("an arena that needs more memory must save time, with the preference %s", (prefer) => {
  const chosen = (arena) => choiceOf(run("cpp", { unique: {}, arena }), "cpp", prefer).strategy;
  expect([{ peak: 3000 }, { peak: 3000, ms: 0.7 }, {}].map(chosen)).toEqual(["unique@cpp", "arena@cpp", "arena@cpp"]);
});

test.each(["rust", "cpp"])("the first thing said of an arena in %s is that it runs no destructors", (lane) => {
  const results = run(lane, { unique: { ms: 9 }, arena: {} });
  const { watch, risks } = choiceOf(results, lane);
  for (const text of [watch, risks[0], linesOf(results, lane)[0][5]])
    expect(text).toMatch(/^the arena runs no destructors/i);
});

test("a strategy without mistakes on record does not turn safety off for the others", () => {
  const results = run("cpp", { manual: {}, unique: { ms: 1.3 }, "ptr-vector": { ms: 0.9 } });
  expect(choiceOf(results, "cpp", "safety").strategy).toBe("unique@cpp");
  expect(choose(results, { language: "cpp" }).rule).toContain("The mistakes were not run on ptr-vector@cpp");
});

test("counts that are kept by hand are charged for", () => {
  const resources = { needed: 5, mostOpen: 5, unreleased: 0, late: 0, acquired: 9, estimate: false };
  const results = run(
    "rust",
    { generational: { resources, usesLinks: true }, refcount: { resources, ms: 2 } },
    { shares: true },
  );
  const { strategy, candidates } = choiceOf(results, "rust", "safety");
  expect([strategy, candidates[0].hazards]).toEqual(["refcount@rust", ["wrong-container", "forgotten-count"]]);
});

test("growth that is unknown does not count as none for an arena under churn", () => {
  const cells = { refcount: { ms: 9 }, arena: { memory: { grows: undefined } } };
  expect([1, 3].map((turnover) => choiceOf(run("cpp", cells, { turnover }), "cpp").strategy)).toEqual([
    "arena@cpp",
    "refcount@cpp",
  ]);
});

describe("an estimate for Rust", () => {
  test("is not given where nodes come and go, and the answer says what to measure", () => {
    const results = run(undefined, { refcount: {}, generational: { ms: 2 } }, { turnover: 9 }, "game");
    expect(choiceOf(results, "rust")).toMatchObject({
      strategy: null,
      measureWith: expect.stringContaining("-w queue-churn,server,scene --language rust"),
    });
    expect(choiceOf(results, "cpp").type).toBe("std::shared_ptr");
  });

  test("never takes generational for a SlotMap", () => {
    expect(choiceOf(run(undefined, { refcount: { ms: 9 }, generational: {} }), "rust").type).toBe("Rc<T>");
  });
});

test("an estimate for C++ does not charge unique_ptr for the checks that only TypeScript's owner makes", () => {
  const cells = { manual: {}, unique: { ms: 2 } };
  const [estimated, measured] = [undefined, "cpp"].map((lane) => choiceOf(run(lane, cells), "cpp").strategy);
  expect([estimated, measured]).toEqual(["unique", "manual@cpp"]);
});

test("no mistake that needs a pointer to one node is priced for plain values, which have that as their condition", () => {
  expect(choiceOf(run("cpp", { values: {}, unique: { ms: 9 } }), "cpp").candidates[0].handicap).toBe(1.25);
});

test("a node that is forgotten in a SlotMap is a leak only where the map outlasts its nodes", () => {
  const hazards = (turnover) => choiceOf(run("rust", { generational: {} }, { turnover }), "rust").candidates[0].hazards;
  expect([hazards(1), hazards(9)]).toEqual([[], ["forgotten-drop"]]);
});

test("an input also gets a line for nodes that are freed one by one", () => {
  const results = run("rust", { values: {}, arena: { ms: 2 }, unique: { ms: 9 } });
  results.settings.input = { file: "./tree.csv" };
  results.workloads[0].takesInput = true;
  expect(linesOf(results, "rust").map(([whom, type]) => `${whom.trim()}: ${type}`)).toEqual([
    "has your input (w): plain values",
    "with linked nodes: bumpalo::Bump",
    "freed one by one: Box<T>",
  ]);
});
