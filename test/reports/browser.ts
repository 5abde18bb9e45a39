import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { once } from "../../harness/system/once.js";
import { newFolder, ownbench, readJson, root } from "../harness/command.js";
import { awkward, defaultOf } from "./synthetic.js";

export const folder = newFolder();
export const full = readJson(root, "docs/example-report/results.json");
const trouble = [];
let browser;

beforeAll(async () => {
  for (const [name, results] of Object.entries({ default: defaultOf(full), awkward: awkward() })) {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(results));
    await ownbench(["report", `${name}.json`, "--out", name, "--formats", "html"], { cwd: folder });
  }
  const example = ["report", join(root, "docs/example-report"), "--formats", "html", "--out"];
  await ownbench([...example, "lanes", "-w", "teardown,server,ring"], { cwd: folder });
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(trouble.splice(0)).toEqual([]);
});

const exampleReport = once(() =>
  ownbench(["report", join(root, "docs/example-report"), "--formats", "html", "--language", "js", "--out", "example"], {
    cwd: folder,
  }),
);

/** Any error or dialog fails the test, and so does any request but that for a site's script. */
export async function open(name, { query = "", ...options } = {}) {
  if (name === "example") await exampleReport();
  const url = pathToFileURL(join(folder, name, "report.html")).href + query;
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.on(
    "request",
    (request) =>
      request.url() !== url && !/^(blob|data):|\/site\/ownbench.js$/.test(request.url()) && trouble.push(request.url()),
  );
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && trouble.push(message.text()));
  page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  await page.goto(url);
  return page;
}

export const redrawn = (page) => page.waitForSelector('[aria-busy="true"]', { state: "detached", timeout: 120_000 });

/** What the tooltip says at the centre of an element. */
export async function tooltipAt(page, locator) {
  await locator.evaluate((element) => element.scrollIntoView({ block: "center" }));
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const { x, y, width, height } = await locator.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  return page.locator("#tooltip:visible").innerText();
}
