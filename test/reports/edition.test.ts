import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { differenceCiede2000, filterDeficiencyDeuter, filterDeficiencyProt, filterDeficiencyTrit } from "culori";
import { describe, expect, test } from "vitest";
import { editionsOf, withoutRunsOwn } from "../../harness/system/files/edition.js";
import { standingAlone } from "../../reports/charts/alone.js";
import { lookAt } from "../../reports/charts/style.js";
import { choose } from "../../reports/choice/choose.js";
import { chartsOf } from "../../reports/document/blocks.js";
import { partOf } from "../../reports/document/edition.js";
import { reportDocument } from "../../reports/document/report.js";
import { siteIndexDocument } from "../../reports/document/site-index.js";
import { reportFiles } from "../../reports/export/files.js";
import { proseOf } from "../../reports/export/prose.js";
import { parseResults } from "../../reports/results/parse.js";
import { evidenceText } from "../../reports/text/stress-tables.js";
import { HOSTILE, one, synthetic } from "./synthetic.js";

// What an author can ask of a report.

const example = parseResults(readFileSync(new URL("../../docs/example-report/results.json", import.meta.url), "utf8"));
const editionOf = async (results, request) => (await editionsOf([results], request))[0];
const filesOf = async (results, request, ...formats) =>
  reportFiles(results, { formats, script: "", onWarning: expect.unreachable }, await editionOf(results, request));
const POST = { strategies: ["manual", "refcount", "arena"], workloads: ["server", "queue-churn"], language: "js" };

describe("a part of a run", () => {
  test("is a page of Markdown with one answer, one table and one chart for each workload", async () => {
    const files = await filesOf(example, { ...POST, title: "Does it pay?" }, "markdown");
    const text = files.get("report.md");
    expect(text.split("\n").length).toBeLessThanOrEqual(150);
    expect(text).toMatch(/^# Does it pay\?\n\n.*shows a part of the run: 3 of its \d+ strategies and 2 of its/);
    expect([text.match(/^## What to choose/gm).length, text.match(/^\|---/gm).length]).toEqual([1, 1]);
    const images = [...text.matchAll(/^!\[.*\]\((.*)\)$/gm)].map(([, path]) => path);
    expect(images).toEqual(["charts/w1-server-time.svg", "charts/w2-queue-churn-time.svg"]);
    expect(images.filter((path) => files.has(path))).toEqual(images);
    expect(text.split("## To repeat")[0]).not.toMatch(/\bgc\b|teardown|<details/);
  });

  test("has the same strategies, names and baseline in every format", async () => {
    const request = { ...POST, baseline: "refcount", names: { arena: "My arena", server: "Web" } };
    const files = await filesOf(example, request, "csv", "bench-json", "vega-lite");
    const rows = parse(files.get("results.csv"), { columns: true, bom: true });
    expect(rows.map(({ workload, strategy, baseline }) => [workload, strategy, baseline].join()).sort()).toEqual(
      ["Web", "queue-churn"].flatMap((name) =>
        ["My arena", "manual", "refcount"].map((each) => `${name},${each},refcount`),
      ),
    );
    for (const [path, content] of files) expect(content, path).not.toMatch(/"(gc|arena|server)[" ]/);
    expect(files.get("bench.json")).toContain("Web / My arena / time");
  });

  test("takes the first strategy that is shown where it leaves the baseline out, in each lane", async () => {
    const { cells } = partOf(
      example,
      await editionOf(example, { strategies: ["arena", "refcount"], workloads: ["server"] }),
    );
    expect([...new Set(cells.map(({ time }) => time.baseline))]).toEqual(["refcount", "refcount@cpp", "refcount@rust"]);
  });

  test("gives the same advice under other names, estimates included", async () => {
    const names = { refcount: HOSTILE, "unique@rust": "Box", arena: "manual 2", "list-surgery": "lists" };
    const renamed = partOf(example, await editionOf(example, { names }));
    const typesOf = (results, language) =>
      choose(results, { language }).choices.map(({ type, price }) => [type, price?.time?.factor]);
    for (const language of ["js", "cpp", "rust"])
      expect(typesOf(renamed, language)).toEqual(typesOf(example, language));
  });

  test("keeps a curve whole when its strategy, or one of its values, gets another name", async () => {
    const at = (k) => ({ ms: k, options: { k } });
    const results = one({ a: {}, "b:k=1": at(1), "b:k=2": at(2), "b:k=3": at(3) });
    const edition = await editionOf(results, { strategies: ["b"], names: { b: "Mine", "b:k=1": "Small" } });
    const { table } = chartsOf(reportDocument(results, edition)).find(({ id }) => id === "w1-w-time-against-k");
    expect(table.rows).toEqual([["Mine", "1.00×", "2.00×", "3.00×"]]);
  });

  test.each([
    [{ strategies: ["refcuont"] }, /unknown strategy "refcuont". Did you mean "refcount"/],
    [{ workloads: ["srever"] }, /Did you mean "server"/],
    [{ baseline: "nothing" }, /unknown strategy "nothing"/],
    [{ names: { arena: "gc" } }, /would make two strategies of the run "gc"/],
    [{ names: { arena: " " } }, /empty name/],
    [{ language: "go" }, /unknown language "go"/],
    [{ text: "missing.md" }, /cannot read missing.md/],
  ])("refuses %j", (request, message) => expect(editionOf(example, request)).rejects.toThrow(message));

  test("is not asked for by a script that gives report the options of its run", () => {
    const results = one({ a: {}, "a@cpp": {}, "joined@cpp": {} });
    results.settings.language = "cpp";
    expect(withoutRunsOwn({ strategies: ["a"], language: "cpp" }, [results])).toEqual({});
  });
});

describe("an author's text", () => {
  test("keeps HTML as text, and no link can run script", () => {
    const links = [
      "[a](javascript:alert(1))",
      "<javascript:alert(1)>",
      "[b][c]",
      "![d](data:text/html,x)",
      "[e](jav&#x09;ascript:x)",
    ];
    const { html, markdown } = proseOf(
      `<script>x</script>\n\n<b onclick=x>b</b> ${links.join(" ")}\n\n[c]: JaVaScRiPt:x\n`,
    );
    expect(html).not.toMatch(/<script|<b |<img|href="[^"]/);
    expect(html).toContain("&lt;script&gt;x");
    expect(markdown).not.toMatch(/(?<!\\)<(script|b |javascript)|\]\([^)]|\]: [^<]/i);
  });

  test("has tables and links, closes an open fence, and may bring the title", () => {
    const { title, html, markdown } = proseOf("# Why *so*\n\n| a |\n|-|\n| [x](https://example.org) |\n\n```\n<open");
    expect([title, markdown.endsWith("<open\n```\n")]).toEqual(["Why so", true]);
    expect(html).toMatch(/^<table>.*<a href="https:\/\/example.org">x<\/a>/s);
  });
});

describe("every chart", () => {
  const some = {
    ...example,
    workloads: example.workloads.filter(({ name }) => /^(cyclic-graph|server|hand-off)$/.test(name)),
  };
  const charts = ["js", "rust"].flatMap((language) => chartsOf(reportDocument(some, {}, { language })));

  test("says what it shows, which way is better, and where it was measured", () => {
    expect(charts.length).toBeGreaterThan(30);
    for (const chart of charts) {
      const { text, subtitle } = standingAlone(chart, some).spec.title;
      if (!chart.id.startsWith("overview")) expect(text.join(""), chart.id).toMatch(/cyclic-graph|server|hand-off/);
      expect(subtitle.join(""), chart.id).toMatch(
        /is (better|faster).*(TypeScript on Node|with (rustc|g\+\+)).* cores.*ownbench \d/,
      );
      expect(JSON.stringify(chart.spec), chart.id).toMatch(/"axis":{[^}]*"title":"/);
    }
  });

  test("has a name for what it shows, and its name of earlier releases", async () => {
    const files = await filesOf(example, { workloads: ["server"], strategies: ["unique", "arena"] }, "vega-lite");
    const names = {
      overview: "overview-time",
      "overview-memory-lane3": "overview-memory-rust",
      picture: "w1-server-memory-held",
      "w1-server-lane2-time": "w1-server-cpp-time",
      "w1-server-lanes": "w1-server-time-by-language",
    };
    for (const pair of Object.entries(names)) {
      const [former, present] = pair.map((name) => files.get(`charts/${name}.vl.json`));
      expect([typeof former, former], pair[0]).toEqual(["string", present]);
    }
  });

  test("has a colour of its own for each strategy, and the first twelve differ under any dichromacy", () => {
    const colours = Array.from({ length: 300 }, (_, index) => lookAt(index).colour);
    expect(new Set(colours).size).toBe(300);
    for (const seen of [filterDeficiencyProt(1), filterDeficiencyDeuter(1), filterDeficiencyTrit(1)])
      for (const [index, colour] of colours.slice(0, 12).entries())
        for (const other of colours.slice(0, index))
          expect(differenceCiede2000()(seen(colour), seen(other)), `${colour} ${other}`).toBeGreaterThan(10);
  });
});

const wordsOf = ({ sections }, id) =>
  JSON.stringify(sections.find((section) => section.id === id).blocks.filter(({ kind }) => kind === "text"));

test("a headline has the base of the chart below it", () => {
  const results = one({ a: {}, b: { ms: 0.5 }, c: { ms: 1.5 } });
  expect(wordsOf(reportDocument(results), "w1-w")).toMatch(
    /at 0.50× the time of a. c is the slowest, at 1.50× the time of a/,
  );
  expect(wordsOf(reportDocument(results, {}, { baseline: "b" }), "w1-w")).toContain("slowest, at 3.00× the time of b");
});

test("a report of threads names the types, and sets one thread against two", () => {
  const cells = (threads, ms) => ({ "unique@rust": { threads, ms: 1 }, "refcount-atomic@rust": { threads, ms } });
  const results = synthetic([
    ["w", 9, cells(1, 2)],
    ["w", 9, cells(2, 8)],
  ]);
  results.strategies[1].type = "Arc<T>";
  const document = reportDocument(results);
  expect(wordsOf(document, "w1-w")).toMatch(
    /time on 1 thread, the same work on 2 takes about 1× with unique@rust and 4× with Arc<T>/,
  );
  expect(chartsOf(document).find(({ id }) => id.endsWith("time-against-threads")).table.rows[1][2]).toBe(
    "8.00 ms (8.00× unique@rust)",
  );
});

test("a site's history names the run that got worse, by how much and where, and has every run in its table", () => {
  const counted = (executed) => ({
    unit: "blocks",
    executed,
    functions: [{ name: "attach", file: "mine.ts", line: 7, executed }],
  });
  const runs = [1, 1, 1, 1.4, 1.4, 1.4].map((factor) => {
    const run = one({ mine: { ms: [], counts: counted(1000 * factor) } });
    return { ...run, settings: { ...run.settings, timing: false } };
  });
  const document = siteIndexDocument(runs, [{}]);
  expect(wordsOf(document, "history").match(/Run \d[^"]*worse[^"]*/g)).toEqual([
    expect.stringMatching(
      /^Run 4.* mine on w got worse than in run 3: executes 40.0% more, most of it in attach \(mine.ts:7\)/,
    ),
  ]);
  expect(chartsOf(document).map(({ table }) => table.rows.length)).toEqual([6, 6]);
});

test("a corruption is not also said to be refused", () => {
  const corrupt = example.mistakes.filter(({ outcome }) => outcome === "corrupt");
  expect(corrupt.some(({ unchecked }) => unchecked?.startsWith("is refused"))).toBe(true);
  expect(corrupt.map(evidenceText).join()).not.toContain("refused");
});

test("front matter is no part of the text, and a badge keeps one link", () => {
  const { title, html } = proseOf(
    "---\r\ntitle: x\r\n---\r\n# Real\n\n[![ci](https://example.org/b.svg)](https://example.org/ci)",
  );
  expect([title, html.trim()]).toEqual(["Real", '<p><a href="https://example.org/ci">ci</a></p>']);
});

test("a baseline that the report's language lacks is refused", async () => {
  await expect(editionOf(example, { baseline: "gc", language: "rust" })).rejects.toThrow(/not in Rust.*--language js/);
});

test("a baseline that has a time brings no warning of another", async () => {
  const request = {
    strategies: ["refcount", "arena"],
    workloads: ["server", "hand-off"],
    baseline: "arena",
    language: "cpp",
  };
  expect((await filesOf(example, request, "markdown")).get("report.md")).not.toMatch(/has no time on/);
});
