import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { newFolder, ownbench, readJson, root } from "../harness/command.js";
import { awkward } from "./synthetic.js";

const folder = newFolder();
const trouble = [];
let browser;

beforeAll(async () => {
  writeFileSync(join(folder, "awkward.json"), JSON.stringify(awkward()));
  const full = readJson(root, "docs/example-report/results.json");
  const [strategies, workloads] = [full.strategies.slice(0, 6), full.workloads.slice(0, 8)];
  const isAmong = (list, name) => list.some((each) => each.name === name);
  const cells = full.cells.filter((cell) => isAmong(strategies, cell.strategy) && isAmong(workloads, cell.workload));
  writeFileSync(join(folder, "default.json"), JSON.stringify({ ...full, strategies, workloads, cells }));
  for (const [results, out] of [
    ["default.json", "default"],
    ["awkward.json", "awkward"],
    [join(root, "docs/example-report"), "example"],
  ]) {
    await ownbench(["report", results, "--out", out, "--formats", "html"], { cwd: folder });
  }
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(trouble.splice(0)).toEqual([]);
});

/** Any request, error or dialog fails the test. */
async function open(name, options = {}) {
  const url = pathToFileURL(join(folder, name, "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.on("request", (request) => request.url() !== url && trouble.push(request.url()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && trouble.push(message.text()));
  page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  await page.goto(url);
  return page;
}

const redrawn = (page) => page.waitForSelector('[aria-busy="true"]', { state: "detached", timeout: 120_000 });

test("the full report is at most 5 MB, takes a screen for each workload, and cuts no chart off", async () => {
  expect(statSync(join(folder, "example/report.html")).size).toBeLessThanOrEqual(5e6);
  const page = await open("example");
  const height = await page.evaluate(() => document.documentElement.scrollHeight);
  expect(height / (await page.locator(".workload").count())).toBeLessThanOrEqual(900);
  const isCut = await page.$$eval(".plot", (plots) => plots.some((plot) => plot.scrollWidth > plot.clientWidth + 1));
  expect(isCut).toBe(false);
});

test("without script, the switches work, a cell leads to its workload, and what is folded prints", async () => {
  const page = await open("awkward", { javaScriptEnabled: false });
  await page.locator("label", { hasText: /^memory$/ }).click();
  expect(await page.locator("#recommendation").innerText()).toContain("the least memory by exact figures");
  await page.locator("label", { hasText: /^Rust$/ }).click();
  expect(await page.locator("#recommendation").innerText()).toMatch(/least memory.*Rust prevents/s);
  await page.locator("label", { hasText: "longest pause" }).click();
  await page.locator("#chart-overview-pauses svg a").first().click();
  expect(page.url()).toMatch(/#w1-swept$/);
  const folded = page.locator("#chart-w1-swept-pauses svg");
  expect(await folded.isVisible()).toBe(false);
  await page.emulateMedia({ media: "print" });
  expect(await folded.evaluate((svg) => svg.checkVisibility())).toBe(true);
  expect(await page.locator("#chart-overview-memory svg").isVisible()).toBe(true);
});

test("a default run has its table and its picture on the first screen", async () => {
  const { y, height } = await (await open("default")).locator("#chart-picture svg").boundingBox();
  expect(y + height / 2).toBeLessThan(800);
});

test("without script, the answer is on the first screen and every chart has its picture and its table", async () => {
  const page = await open("example", { javaScriptEnabled: false });
  expect((await page.locator("#recommendation table:visible").boundingBox()).y).toBeLessThan(200);
  expect(await page.locator("#w1-teardown figure:visible").count()).toBeGreaterThanOrEqual(2);
  const figures = await page.locator("figure").count();
  expect(figures).toBeGreaterThan(100);
  expect([await page.locator("figure svg").count(), await page.locator("figure table").count()]).toEqual([
    figures,
    figures,
  ]);
  expect(await page.locator("#controls").isVisible()).toBe(false);
});

describe.each(["example", "awkward"])("%s", (name) => {
  test("has no clipped label", async () => {
    const page = await open(name);
    await page.emulateMedia({ media: "print" });
    const clipped = await page.$$eval("svg text", (texts) =>
      texts
        .filter((text) => {
          const [inner, outer] = [text.getBoundingClientRect(), text.ownerSVGElement.getBoundingClientRect()];
          const outside =
            inner.left < outer.left - 1 ||
            inner.right > outer.right + 1 ||
            inner.top < outer.top - 1 ||
            inner.bottom > outer.bottom + 1;
          return text.textContent && (outside || text.textContent.endsWith("…"));
        })
        .map((text) => text.textContent),
    );
    expect(clipped).toEqual([]);
  });

  test("fits a phone", async () => {
    const page = await open(name, { viewport: { width: 360, height: 740 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});

test("chart text follows the page into the dark, and back for print", async () => {
  const page = await open("awkward", { colorScheme: "dark" });
  const ink = () => page.$eval("#chart-w1-swept-time text", (text) => getComputedStyle(text).fill);
  expect(await ink()).toBe("rgb(228, 232, 237)");
  await page.emulateMedia({ media: "print" });
  expect(await ink()).toBe("rgb(31, 35, 40)");
});

test("a mark shows its tooltip, as text", async () => {
  const page = await open("awkward");
  await page.locator("#w1-swept > details > summary").click();
  await page
    .locator('#chart-w1-swept-memory [role="graphics-symbol"]')
    .nth(1)
    .hover({ position: { x: 5, y: 5 } });
  expect(await page.locator("#tooltip").innerText()).toMatch(/<img src=x.*peak 1,000 B \(leaks\)/);
  expect(await page.locator("img").count()).toBe(0);
});

test("the reader can choose the baseline and hide strategies", async () => {
  const page = await open("awkward");
  await page.locator("#w1-swept > details > summary").click();
  await page.selectOption("select", { label: "constructor" });
  await redrawn(page);
  expect(await page.locator("#w1-swept > details tbody tr").first().innerText()).toMatch(/base\t10.0 ms\t2.00×/);
  expect(await page.locator("#chart-w1-swept-time svg").textContent()).toContain("time against constructor");

  await page.getByLabel("dead", { exact: true }).uncheck();
  await redrawn(page);
  expect(await page.locator("#w1-swept").textContent()).not.toContain("dead");
  for (const box of await page.locator("#controls input").all()) await box.uncheck();
  await redrawn(page);
  expect(await page.locator("figure:visible").count()).toBe(0);
});
