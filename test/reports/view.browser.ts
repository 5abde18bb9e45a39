import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ownbench, root } from "../harness/command.js";
import { folder, open, redrawn, tooltipAt } from "./browser.js";

// What a reader does with the page, and what it keeps of that.

const advice = (page) => page.locator("#recommendation table:visible").innerText();
const choose = (page, option) => page.locator("label", { hasText: new RegExp(`^${option}$`) }).click();

/** The fill and the words of one cell of an overview. */
const cellOf = (page, chart, strategy, workload) =>
  page.$$eval(
    `#chart-${chart} [role="graphics-symbol"]`,
    (marks, words) => {
      const mark = marks.find((each) => each.getAttribute("aria-label").includes(words));
      return { fill: mark.getAttribute("fill"), label: mark.getAttribute("aria-label") };
    },
    `${strategy} on ${workload}`,
  );

test("the address keeps the baseline, the filter, the language and the preference", async () => {
  const page = await open("default");
  await page.selectOption("select", { label: "arena" });
  await page.locator("#controls summary").click();
  await page.getByLabel("clone", { exact: true }).uncheck();
  await page.locator("#controls summary").click();
  await page.getByLabel("Estimate what was not measured").check();
  await choose(page, "Rust");
  await redrawn(page);
  await choose(page, "memory");
  await redrawn(page);
  const { search } = new URL(page.url());
  expect(search).toBe("?baseline=arena&hide=clone&estimates=on&language=rust&prefer=memory");

  const again = await open("default", { query: search });
  await redrawn(again);
  expect(await advice(again)).toContain("Box<T>");
  expect(await again.locator("main").innerText()).toBe(await page.locator("main").innerText());
});

test("the language switch shows advice that was measured in each lane", async () => {
  for (const [language, type] of [
    ["cpp", "std::unique_ptr"],
    ["rust", "bumpalo::Bump"],
  ]) {
    const page = await open("lanes", { query: `?language=${language}` });
    await redrawn(page);
    const server = await page.locator("#recommendation tr:visible", { hasText: "server" }).first().innerText();
    expect([await advice(page), server]).toEqual([
      expect.stringContaining(type),
      expect.not.stringMatching(/estimate/),
    ]);
  }
});

test("a large ratio is dark under any baseline, and a hidden baseline stays the baseline", async () => {
  const page = await open("example", { query: "?baseline=arena&hide=arena" });
  await page.locator("#overview").scrollIntoViewIfNeeded();
  await page.waitForFunction(
    () => !document.querySelector('#overview[aria-busy="true"], #overview [aria-busy="true"]'),
  );
  const [slow, level] = [
    await cellOf(page, "overview-time", "using", "server"),
    await cellOf(page, "overview-time", "manual", "sorted-insert"),
  ];
  expect(slow.fill).not.toBe(level.fill);
  await choose(page, "peak memory");
  expect(await page.locator("#chart-overview-memory").innerText()).toContain("The baseline is arena");
});

test("the advice and the headings follow the filter, folds stay open, and absolute times stay", async () => {
  const page = await open("default");
  await page.locator("#w1-teardown > details > summary").click();
  const timeOfUnique = async () =>
    (
      await page
        .locator("#w1-teardown > details tbody tr", { hasText: /^unique/ })
        .first()
        .innerText()
    ).split("\t")[1];
  const before = await timeOfUnique();
  await page.locator("#controls summary").click();
  await page.getByLabel("arena", { exact: true }).uncheck();
  await page.selectOption("select", { label: "gc" });
  await redrawn(page);
  expect([await advice(page), await page.locator("#w1-teardown").innerText()].join()).not.toContain("arena");
  expect([before, await timeOfUnique()]).toEqual([expect.stringMatching(/^\d+ µs$/), before]);
});

test("advice that is out of view follows the filter too, and its fold stays open", async () => {
  const page = await open("default");
  await choose(page, "speed");
  await page.locator("#recommendation summary:visible").click();
  const panel = page.locator("#recommendation [data-title]:visible");
  expect(await panel.innerText()).toContain("arena");
  await choose(page, "memory");
  await page.locator("#controls summary").click();
  await page.getByLabel("arena", { exact: true }).uncheck();
  await page.locator("#controls summary").click();
  await choose(page, "speed");
  await redrawn(page);
  expect(await panel.innerText()).not.toContain("arena");
  expect(await panel.locator("details[open]").count()).toBe(1);
});

test("the centre of a dot has a tooltip, and so have the names of strategies and mistakes", async () => {
  const page = await open("default");
  const tooltipOf = (locator) => tooltipAt(page, locator);
  const dot = page.locator('#chart-w1-teardown-time [role="graphics-symbol"]').last();
  expect(await tooltipOf(dot)).toMatch(/\d×/);
  expect(await tooltipOf(page.locator("#mistakes thead th", { hasText: /^arena$/ }).first())).toMatch(/^arena: Bump/);
  expect(await tooltipOf(page.locator("#mistakes tbody th", { hasText: "cycle" }).first())).toMatch(/own each other/);
});

test("the language is the first stop of the Tab key", async () => {
  const page = await open("example");
  await page.keyboard.press("Tab");
  expect(await page.evaluate(() => document.activeElement.name)).toBe("language");
});

test("all columns of the mistakes are in sight at 1280 px", async () => {
  const page = await open("example");
  const hidden = await page.$$eval("#mistakes > .outcomes > table", (tables) =>
    tables.map((table) => table.getBoundingClientRect().right > table.parentElement.getBoundingClientRect().right + 1),
  );
  expect(hidden).toEqual([false]);
});

test("on a phone the advice keeps its headings, and a wide chart its row names", async () => {
  const page = await open("example", { viewport: { width: 390, height: 800 } });
  const heading = await page
    .locator("#recommendation td:visible")
    .first()
    .evaluate((cell) => getComputedStyle(cell, "::before").content);
  expect(heading).toContain("Choose");
  const plot = page.locator("#chart-overview-time .plot");
  await plot.evaluate((element) => element.scrollTo(400, 0));
  const { x } = await plot.locator(".row-names").boundingBox();
  expect([await plot.evaluate(({ scrollLeft }) => scrollLeft), x >= 0]).toEqual([400, true]);
});

test("a report within a site has its own title and a link to the index, and shares its script", async () => {
  await ownbench(["report", "default.json", "awkward.json", "--out", "site", "--formats", "html"], { cwd: folder });
  const pages = [await open("site/run-1"), await open("site/run-2")];
  expect(await pages[0].title()).not.toBe(await pages[1].title());
  expect(await pages[0].getByRole("link", { name: "All runs" }).getAttribute("href")).toBe("../index.html");
  expect(await pages[0].locator("#controls").isVisible()).toBe(true);
  expect(statSync(join(folder, "site/run-2/report.html")).size).toBeLessThan(
    statSync(join(folder, "site/ownbench.js")).size,
  );
});

test.each([
  ["trace", "trace.rep"],
  ["graph", join(root, "docs/examples/widgets.csv")],
])("the report of a %s has its answer, and is redrawn", async (name, input) => {
  writeFileSync(join(folder, "trace.rep"), `0\n2\n400\n1\n${"a 0 8\na 1 90\nf 0\nf 1\n".repeat(100)}`);
  await ownbench(["run", "--quick", "-s", "manual,refcount,arena", "--input", input, "--out", name], {
    cwd: folder,
    report: true,
  });
  const page = await open(name, { query: "?baseline=refcount&hide=arena&language=js" });
  await redrawn(page);
  expect(await advice(page)).toMatch(/has your input.*manual/s);
  expect(await page.locator("#overview").innerText()).toContain("The baseline is refcount");
});
