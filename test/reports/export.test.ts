import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import colors from "picocolors";
import { beforeAll, describe, expect, test } from "vitest";
import { renderSvg } from "../../reports/charts/render.js";
import { chartsOf } from "../../reports/document/blocks.js";
import { reportDocument } from "../../reports/document/report.js";
import { reportFiles, siteFiles } from "../../reports/export/files.js";
import { runText, stressText } from "../../reports/export/terminal.js";
import { parseResults } from "../../reports/results/parse.js";
import { formatBytes, formatTime } from "../../reports/text/units.js";
import { awkward, one } from "./synthetic.js";

const warnings = [];
const options = (...formats) => ({ formats, script: "", onWarning: (message) => warnings.push(message) });

async function strictly(make) {
  const files = await make();
  expect(warnings.splice(0)).toEqual([]);
  return files;
}

test("a warning from Vega reaches the tests", async () => {
  const zeroOnLog = {
    data: { values: [{ x: 0 }, { x: 1 }] },
    mark: "point",
    encoding: { x: { field: "x", type: "quantitative", scale: { type: "log" } } },
  };
  await renderSvg(zeroOnLog, options());
  expect(warnings.splice(0).join()).toMatch(/zero/);
});

test("the example run draws without a warning", async () => {
  const results = parseResults(
    readFileSync(new URL("../../docs/example-report/results.json", import.meta.url), "utf8"),
  );
  const page = (await strictly(() => reportFiles(results, options("html")))).get("report.html");
  expect(
    page
      .match(/<figure.*<\/figure>/g)
      .join()
      .match(/NaN|undefined|Infinity/),
  ).toBeNull();
});

describe("an awkward run", () => {
  let files;
  beforeAll(async () => {
    files = await strictly(() => reportFiles(awkward(), options("html", "markdown", "csv", "vega-lite")));
  });

  test("has the answer first, then mistakes, workloads and provenance", () => {
    const ids = [...files.get("report.html").matchAll(/<section id="(w\d|\w+)/g)].map(([, id]) => id);
    expect(ids).toEqual([
      "recommendation",
      "picture",
      "overview",
      "mistakes",
      "w1",
      "w2",
      "w3",
      "strategies",
      "method",
      "environment",
      "repeat",
    ]);
  });

  test("has no two ids alike, and no broken number", () => {
    const page = files.get("report.html");
    const ids = [...page.matchAll(/<[a-zA-Z][^<>]* id="([^"]+)"/g)].map(([, id]) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(page.match(/NaN|undefined|Infinity/)).toBeNull();
  });

  test("shows a failed cell in every chart of its workload, and a leak wherever its time is", () => {
    const charts = chartsOf(reportDocument(awkward())).filter(({ id }) => id.startsWith("w1"));
    expect(charts).toHaveLength(10);
    for (const { id, caption } of charts) {
      expect(files.get(`charts/${id}.svg`) + caption, id).toContain("stack overflow");
      expect(files.get(`charts/${id}.svg`), id).toMatch(/leaks/);
    }
  });

  test("keeps names as text in HTML, SVG and Markdown", () => {
    for (const [path, content] of files) {
      if (!/\.(html|svg)$/.test(path)) continue;
      expect(content.match(/<img|<[^<>]* onerror="/), path).toBeNull();
      expect(content, path).not.toContain("\x1b");
    }
    const prose = files.get("report.md").replace(/^ {4}.*/gm, "");
    expect(prose).not.toMatch(/<img|<\/script|```/);
    expect(prose).toContain("a.b\\[0\\] \\|\\*");
  });

  test("keeps names as text in CSV and the terminal", () => {
    const rows = parse(files.get("results.csv"), { columns: true, bom: true });
    expect(rows).toHaveLength(awkward().cells.length);
    expect(rows[1].strategy).toMatch(/^'=1\+1 <\/script><img src=x onerror="alert/);
    expect(rows[3]).toMatchObject({ status: "stack-overflow", medianMs: "" });
    const plain = colors.createColors(false);
    expect(runText(awkward(), plain) + stressText(awkward(), plain)).not.toContain("\x1b");
  });

  test("has every image that its Markdown names, and specifications that draw the same charts", async () => {
    const images = [...files.get("report.md").matchAll(/^!\[.*\]\((.*)\)$/gm)].map(([, path]) => path);
    expect(images).toHaveLength(3);
    for (const path of images)
      expect(await renderSvg(JSON.parse(files.get(path.replace(/svg$/, "vl.json"))))).toBe(files.get(path));
  });

  test("goes into a site beside another", async () => {
    const site = await strictly(() => siteFiles([awkward(), awkward()], options()));
    expect([...site.keys()]).toEqual([
      "index.html",
      "ownbench.js",
      ".nojekyll",
      ...[1, 2].map((run) => `run-${run}/report.html`),
    ]);
    expect(site.get("index.html")).toContain('href="run-2/report.html"');
  });
});

test("a strategy keeps its colour when another is hidden, and ratios follow the chosen baseline", () => {
  const results = one({ a: {}, b: { ms: 2 }, c: { ms: 4 } });
  const points = (view) =>
    chartsOf(reportDocument(results, {}, view)).find(({ id }) => id === "w1-w-time").spec.layer[1].data.values;
  const [, last] = points({ hidden: ["a"], baseline: "b" });
  expect(last.colour).toBe(points({})[2].colour);
  expect(last.ratio).toBeCloseTo(2);
});

test("charts are written as PNG", async () => {
  const png = (await reportFiles(one({ a: {} }), options("png"))).get("charts/overview.png");
  expect(png.toString("latin1", 1, 4)).toBe("PNG");
});

test("units scale", () => {
  expect([0.00005, 0.25, 12.34, 4321].map(formatTime)).toEqual(["50.0 ns", "250 µs", "12.3 ms", "4.32 s"]);
  expect([0, 1023, 1536, 3 * 2 ** 30].map(formatBytes)).toEqual(["0 B", "1,023 B", "1.50 KiB", "3.00 GiB"]);
});
