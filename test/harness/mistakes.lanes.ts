import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { choose } from "../../reports/choice/choose.js";
import { NATIVE } from "../../reports/choice/languages.js";
import { json, root } from "./command.js";

// The mistakes as the compilers and the programs answer them, and the choices that follow.

let results;
const found = (strategy, mistake) =>
  results.mistakes.find((each) => each.strategy === strategy && each.mistake === mistake);

beforeAll(async () => {
  const ofLanes = Object.entries(NATIVE).flatMap(([lane, { types }]) =>
    Object.keys(types).map((name) => `${name}@${lane}`),
  );
  const strategies = ["refcount", ...ofLanes, join(root, "docs/examples/intrusive.hpp")];
  results = await json(["run", "--quick", "-s", strategies.join(), "-w", "teardown,server,scene"], { mistakes: true });
});

test.each([
  ["unique@rust", "use-after-move", "rejected", /use of moved value/],
  ["arena@rust", "escaped-scope", "rejected", /does not live long enough/],
  ["refcount@rust", "cycle", "leak", /\d/],
  ["unique-recursive@rust", "deep-teardown", "crash", /stack/],
  ["unique@cpp", "shallow-copy", "rejected", /deleted/],
  ["unique@cpp", "use-after-move", "crash", /./],
  ["manual@cpp", "use-after-drop", "corrupt", /use-after-free/],
  ["refcount@cpp", "destructor-throws", "crash", /./],
  ["arena@rust", "skipped-destructor", "leak", /never ran/],
  ["arena@cpp", "skipped-destructor", "leak", /never ran/],
  ["unique@cpp", "dropped-borrow", "corrupt", /use-after-free/],
  ["refcount@cpp", "use-after-drop", "corrupt", /use-after-free/],
  ["generational@rust", "forgotten-drop", "safe", /until its map was dropped/],
  ["generational@rust", "wrong-container", "corrupt", /read 99/],
  ["values@rust", "stale-handle", "corrupt", /read 99/],
  ["refcount@rust", "destructor-reenters", "crash", /already (mutably )?borrowed/],
  ["scratch-arena@cpp", "escaped-scope", "corrupt", /^in the arena/],
  ["intrusive@cpp", "cycle", "leak", /\d/],
])("%s has for %s the outcome %s, with its evidence", (strategy, mistake, outcome, evidence) => {
  expect(found(strategy, mistake)).toMatchObject({ outcome, evidence: expect.stringMatching(evidence) });
});

test("a weak_ptr expires, and no evidence names a folder of this machine", () => {
  expect(found("refcount@cpp", "dangling-link").outcome).toBe("safe");
  expect(results.mistakes.filter(({ evidence }) => /(^|\s)\/\w+\//.test(evidence ?? ""))).toEqual([]);
});

describe.each(Object.entries(NATIVE))("the estimate for %s", (lane, { types }) => {
  test.each(Object.entries(types))("says of %s what is observed", (name, { type, harms, needsLoop = false }) => {
    const strategy = `${name}@${lane}`;
    const observed = results.mistakes.filter((each) => each.strategy === strategy);
    const harmful = observed.filter(({ outcome }) => ["corrupt", "crash", "leak"].includes(outcome));
    const estimated = Object.entries(harms).flatMap(([harm, names]) =>
      names.split(" ").map((each) => `${each} ${harm}`),
    );
    expect(harmful.map(({ mistake, outcome }) => `${mistake} ${outcome}`).sort()).toEqual(estimated.sort());
    expect(observed.some((each) => each.needsLoop)).toBe(needsLoop);
    expect(results.strategies.find((each) => each.name === strategy).type).toBe(type);
  });
});

test("a language's choice is one of its own lane, by its own name", () => {
  for (const language of ["cpp", "rust"]) {
    for (const { strategy, type, estimate } of choose(results, { language, prefer: "safety" }).choices)
      expect([strategy.split("@")[1], type !== null, estimate]).toEqual([language, true, false]);
  }
});

test("a user's policy competes under its own name, and wins where it is the leanest with linked nodes", () => {
  const scene = choose(results, { language: "cpp", prefer: "memory" }).choices.at(-1);
  expect([scene.workload, scene.strategy, scene.otherwise]).toEqual(["scene", "values@cpp", "intrusive@cpp"]);
  expect(scene.candidates.map(({ strategy }) => strategy)).toContain("refcount@cpp");
});
