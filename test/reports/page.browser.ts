import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, full, open, redrawn, tooltipAt } from "./browser.js";

test("the full report takes at most 15 kB for each cell and a screen for each comparison, and cuts no chart off", async () => {
  const ran = full.cells.filter(({ status }) => status !== "unsupported");
  const page = await open("example");
  expect(statSync(join(folder, "example/report.html")).size / ran.length).toBeLessThanOrEqual(15_000);
  const height = await page.evaluate(() => document.documentElement.scrollHeight);
  expect(height / new Set(ran.map(({ workload, lane }) => workload + lane)).size).toBeLessThanOrEqual(900);
  const isCut = await page.$$eval(".plot", (plots) => plots.some((plot) => plot.scrollWidth > plot.clientWidth + 1));
  expect(isCut).toBe(false);
});

test("without script, the switches work, a cell leads to its workload, and what is folded prints", async () => {
  const page = await open("awkward", { javaScriptEnabled: false });
  await page.locator("label", { hasText: /^memory$/ }).click();
  await page.locator("#recommendation summary:visible").click();
  expect(await page.locator("#recommendation").innerText()).toContain("the least memory by exact figures");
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
  const { y, height } = await (await open("default")).locator("#picture svg").first().boundingBox();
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

test.each(["cpp", "rust"])("in the answer for %s, no name runs into the next column", async (language) => {
  const page = await open("lanes", { query: `?language=${language}&estimates=on` });
  await redrawn(page);
  const cells = await page
    .locator(".choices td:visible")
    .evaluateAll((all) => all.map((cell) => [cell.textContent, cell.scrollWidth > cell.clientWidth]));
  expect(cells.length).toBeGreaterThan(9);
  expect(cells.filter(([, overflows]) => overflows)).toEqual([]);
});

test("every outcome of a mistake has a colour", async () => {
  const page = await open("example", { javaScriptEnabled: false });
  const colours = await page.$$eval(".outcomes td", (cells) =>
    cells.map((cell) => [cell.className, getComputedStyle(cell).backgroundColor]),
  );
  expect(Object.fromEntries(colours)).toHaveProperty("rejected");
  expect(colours.filter(([, colour]) => colour === "rgba(0, 0, 0, 0)")).toEqual([]);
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
  const bar = page.locator('#chart-w1-swept-memory [role="graphics-symbol"]').nth(1);
  expect(await tooltipAt(page, bar)).toMatch(/<img src=x.*peak 1,000 B \(leaks\)/);
  expect(await page.locator("img").count()).toBe(0);
});

test("the reader can choose the baseline and hide strategies", async () => {
  const page = await open("awkward");
  await page.locator("#w1-swept > details > summary").click();
  await page.selectOption("select", { label: "constructor" });
  await redrawn(page);
  expect(await page.locator("#w1-swept > details tbody tr").first().innerText()).toMatch(/base\t10.0 ms\t2.00×/);
  expect(await page.locator("#chart-w1-swept-time svg").textContent()).toContain("multiple of constructor");

  await page.locator("#controls summary").click();
  await page.getByLabel("dead", { exact: true }).uncheck();
  await redrawn(page);
  expect(await page.locator("#w1-swept").textContent()).not.toContain("dead");
  await page.getByRole("button", { name: "None" }).click();
  await redrawn(page);
  expect(await page.locator("#recommendation").innerText()).toContain("No strategy is ticked");
});
