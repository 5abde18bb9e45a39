import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { open, redrawn, tooltipAt } from "./browser.js";

// The whole page follows the reader's language and address, and a chart is saved as it is seen.

const language = (page, name) => page.locator("#controls label", { hasText: new RegExp(`^${name}$`) });
const SERVER = 'section[id$="-server"]';

test("the language is a switch for the whole page", async () => {
  const page = await open("lanes");
  expect(await page.locator("#picture").count()).toBe(0);
  await language(page, "TypeScript").click();
  await redrawn(page);
  expect(await page.locator("#picture svg").count()).toBe(2);
  expect(await page.locator("main").innerText()).not.toContain("@rust");

  await language(page, "Rust").click();
  await redrawn(page);
  await page.locator("#recommendation a:visible", { hasText: "server" }).click();
  expect(await page.locator(`${SERVER} .finding`).innerText()).toContain("@rust");
  const charts = await page.locator(`${SERVER} > .charts svg`).allTextContents();
  expect(charts.map((text) => /@rust/.test(text) && !/manual/.test(text))).toEqual([true, true]);
  const headings = await page.locator("section:visible > h2").allInnerTexts();
  expect(headings.filter((text) => !/Rust$|^Overview$/.test(text))).toEqual([
    expect.stringMatching(/^ring.*in TypeScript$/),
  ]);
  expect(await page.locator("#picture").isVisible()).toBe(false);
});

test("the filter keeps a strategy's twins", async () => {
  const page = await open("lanes");
  await page.locator("#controls summary").click();
  await page.getByRole("button", { name: "None" }).click();
  for (const name of ["manual", "refcount", "arena"]) await page.getByLabel(name, { exact: true }).check();
  await redrawn(page);
  const names = await page.locator(`${SERVER} > details > .scroll`).first().locator("tbody th").allTextContents();
  expect(names).toEqual(["refcount@rust", "arena@rust"]);
  expect(await page.locator("#recommendation").innerText()).not.toMatch(/To measure it|\(estimate\)/);
});

test("estimates are offered only when they are asked for", async () => {
  const page = await open("default");
  expect(await language(page, "Rust").isVisible()).toBe(false);
  await page.getByLabel("Estimate what was not measured").check();
  await language(page, "Rust").click();
  await redrawn(page);
  expect(await page.locator("#recommendation").innerText()).toMatch(/\(estimate\).*To measure it/s);
  expect(await page.locator(SERVER).innerText()).toContain(
    "Rust has no figures in this report. These figures are from TypeScript.",
  );
});

test("Back shows the view of the address", async () => {
  const page = await open("default");
  await page.selectOption("select", "arena");
  await page.locator("nav a", { hasText: "server" }).click();
  await page.selectOption("select", "unique");
  await page.locator("label", { hasText: /^speed$/ }).click();
  await page.goBack();
  await page.waitForFunction(() => document.querySelector("select").value === "arena");
  await redrawn(page);
  const again = await open("default", { query: new URL(page.url()).search });
  await redrawn(again);
  expect(new URL(page.url()).search).toBe("?baseline=arena");
  expect(await page.locator("main").innerText()).toBe(await again.locator("main").innerText());
});

test("the centre of every hollow dot has its own figures", async () => {
  const page = await open("lanes");
  await page.locator(`${SERVER} summary`, { hasText: "Beside" }).click();
  const dots = await page.locator('[id$="-server-time-by-language"] [role="graphics-symbol"]').all();
  expect(dots.length).toBeGreaterThan(10);
  for (const dot of dots) expect(await tooltipAt(page, dot)).toBe(await dot.getAttribute("aria-label"));
});

test("a tooltip goes when a link is followed, and when the page scrolls", async () => {
  const page = await open("default");
  const link = page.locator("#recommendation a:visible", { hasText: "server" });
  expect(await tooltipAt(page, link)).toMatch(/^server: /);
  await link.click();
  await page.waitForSelector("#tooltip", { state: "hidden" });
  await tooltipAt(page, link);
  await page.evaluate(() => scrollBy(0, 300));
  await page.waitForSelector("#tooltip", { state: "hidden" });
});

test("in the dark, the key of the counts has the colours of the bars", async () => {
  const page = await open("default", { colorScheme: "dark" });
  const [bars, key] = await page.$eval("#chart-w1-teardown-counts svg", (svg) =>
    [true, false].map((isBar) =>
      [...svg.querySelectorAll("path[fill]")]
        .filter((path) => path.hasAttribute("aria-label") === isBar)
        .map((path) => `${getComputedStyle(path).fill} ${getComputedStyle(path).opacity}`),
    ),
  );
  expect(new Set(bars).size).toBeGreaterThan(2);
  expect(key).toEqual(expect.arrayContaining(bars));
});

test("the table of mistakes has the words of the advice", async () => {
  const page = await open("default");
  const said = (await page.locator("#recommendation").textContent()).match(/a [a-z ]+?(?= (corrupts memory|leaks))/g);
  expect(said.length).toBeGreaterThan(0);
  const rows = await page.locator("#mistakes .outcomes tbody th").allInnerTexts();
  expect(said.filter((words) => !rows.some((row) => words.endsWith(row)))).toEqual([]);
});

test("a chart is saved in each format, with its title and the reader's view", async () => {
  const page = await open("default", { query: "?baseline=arena&hide=gc" });
  await redrawn(page);
  const saved = async (format) => {
    const button = page.locator("#chart-w1-teardown-time button", { hasText: format });
    const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
    return [download.suggestedFilename(), readFileSync(await download.path(), "latin1")];
  };
  for (const [format, ending] of [
    ["SVG", "svg"],
    ["Vega-Lite", "vl.json"],
  ]) {
    const [name, content] = await saved(format);
    expect([name, content]).toEqual([`w1-teardown-time.${ending}`, expect.stringMatching(/Time: teardown/)]);
    expect([/multiple of arena/.test(content), /\bgc\b/.test(content)]).toEqual([true, false]);
  }
  const [name, png] = await saved("PNG");
  expect([name, png.slice(1, 4), png.length > 10_000]).toEqual(["w1-teardown-time.png", "PNG", true]);
});
