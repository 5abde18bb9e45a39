import { describe, expect, test } from "vitest";
import { compareResults } from "../../reports/changes/regression.js";
import { countsChart } from "../../reports/charts/counts-chart.js";
import { looksOf } from "../../reports/charts/style.js";
import { siteIndexDocument } from "../../reports/document/site-index.js";
import { benchJsonWarnings } from "../../reports/export/bench-json.js";
import { changesMarkdown } from "../../reports/export/changes.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { whySentences } from "../../reports/text/counts.js";
import { one } from "./synthetic.js";

/** The figures of a cell that executes so much in each function. */
function executing(byName, estimate) {
  const functions = Object.entries(byName).map(([name, executed]) => ({
    name,
    file: "s/a.ts",
    line: 3,
    calls: 5,
    executed,
  }));
  return {
    counts: { executed: functions.reduce((sum, each) => sum + each.executed, 0), unit: "blocks", functions, estimate },
  };
}
const plain = executing({ make: 600, free: 400 });
const grown = executing({ make: 600, free: 420, check: 100 });

test("a difference is put down to its functions, and a time that it does not explain is pointed out", () => {
  const collecting = { ms: 4, process: { peakRssBytes: 1, collectionsPerIteration: 2 } };
  const results = one({
    a: plain,
    b: { ...grown, ms: 1.1 },
    c: executing({ make: 600 }),
    d: { ...plain, ...collecting },
  });
  expect(whySentences(mainComparisons(results)[0])).toEqual([
    "b executes 12% more than a, most of it in check (a.ts:3, 5 calls).",
    expect.stringMatching(/^c executes 40% less than a, which spends most of the difference in its own free/),
    expect.stringMatching(/^d executes as much as a. Yet it takes 4\.0\d× as long. V8 collects 2\.00 times/),
  ]);
});

test("a bar reaches its total, although not every function is listed", () => {
  const results = one({ a: { counts: { ...plain.counts, executed: 1300 } } });
  const { spec } = countsChart(mainComparisons(results)[0], looksOf(results));
  expect(spec.layer[0].data.values.map(({ to }) => to)).toEqual([1000, 1300]);
});

describe("compare", () => {
  const NOISY = [0.7, 1.5, 0.8, 1.4, 1, 1.2];
  const compared = (figures, change = () => {}) => {
    const now = one({ a: figures });
    change(now);
    const changes = compareResults(one({ a: plain }), now);
    return { regressed: changes.regressed, text: changesMarkdown(changes) };
  };

  test.each([
    ["a time that is clearly the same", { ...grown }, false, /no regression.*executes 12\.0% more/s],
    ["a slower time", { ...grown, ms: 1.5 }, true, /slower; executes 12\.0% more, most of it in check/],
    ["an inconclusive time", { ...grown, ms: NOISY }, true, /1 regression/],
    ["no time", { ...grown, samples: [] }, true, /most of it in check/],
    [
      "no time, and an estimated count",
      { ...executing({ make: 9000 }, true), samples: [] },
      false,
      /count of 1 cell was not judged/,
    ],
    [
      "no time, and more allocations",
      { ...plain, samples: [], memory: { allocations: 12 } },
      true,
      /allocates 20\.0% more/,
    ],
  ])("with %s", (_, figures, regressed, words) => {
    expect(compared(figures)).toEqual({ regressed, text: expect.stringMatching(words) });
  });

  const [before, after] = [plain, grown].map((figures) => ({ ...figures, samples: [] }));

  test.each(["node", "ownbench"])("judges no count across versions of %s, and says that it judged nothing", (field) => {
    const now = one({ a: after });
    now.environment[field] = "99.0.0";
    const changes = compareResults(one({ a: before }), now);
    expect(changes).toMatchObject({ regressed: false, unjudged: "no cell's speed could be judged" });
    expect(changesMarkdown(changes)).not.toMatch(/no regression|without a regression/);
  });

  test.each([
    ["g++ 12", true],
    ["g++ 14", false],
  ])("judges a lane's count from g++ 12 against one from %s: %s", (compiler, regressed) => {
    const built = (figures, by) => {
      const run = one({ "a@cpp": figures });
      run.environment.lanes = [{ name: "cpp", title: "C++", about: { compiler: by } }];
      return run;
    };
    expect(compareResults(built(before, "g++ 12"), built(after, compiler)).regressed).toBe(regressed);
  });

  test("has a cell whose speed was not judged in its headline", () => {
    const estimated = { ...executing({ make: 9000 }, true), samples: [] };
    const changes = compareResults(one({ a: before, b: before }), one({ a: before, b: estimated }));
    expect(changesMarkdown(changes)).toMatch(/^## ownbench: the speed of 1 cell was not judged/);
  });

  test("fails a cell that had a count and now has none", () => {
    const { regressed, text } = compared({ samples: [], uncounted: "timeout" });
    expect([regressed, text]).toEqual([true, expect.stringContaining("can no longer be counted: timeout")]);
  });

  test("never calls an inconclusive time no regression, and says what could hide in it", () => {
    const { regressed, text } = compared({ ...plain, ms: NOISY });
    expect([regressed, text]).toEqual([
      false,
      expect.stringMatching(/1 time inconclusive.*up to \d+% could hide.*budget/s),
    ]);
    expect(text).not.toMatch(/no regression|without a regression/);
  });
});

test("a site of 200 runs has three charts for a workload, marks a new Node, and links every run", () => {
  const runs = Array.from({ length: 200 }, (_, index) => {
    const run = one({ a: index < 150 ? plain : grown, b: plain });
    Object.assign(run.environment, { node: index < 120 ? "22.0.0" : "24.0.0", label: `build ${index}` });
    return run;
  });
  const [history, ...others] = siteIndexDocument(runs, [{}]).sections;
  const [{ text }, { charts }] = history.blocks.slice(-2);
  expect([text, charts.length, others.length]).toEqual([expect.stringContaining("Before run 121, Node changed"), 3, 6]);
  expect(JSON.stringify(charts[0].spec)).toContain("a: 1,120 in Run 151, build 150");
  expect(new Set(JSON.stringify(others).match(/run-\d+\/report\.html/g)).size).toBe(200);
});

test("bench-json warns of each failed cell that it leaves out", () => {
  const results = one({ a: plain, b: { status: "timeout" }, c: { status: "unsupported" } });
  expect(benchJsonWarnings(results)).toEqual([expect.stringMatching(/^bench\.json leaves out b on w: /)]);
});
