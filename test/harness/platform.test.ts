import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, json, newFolder, ownbench, readJson } from "./command.js";

// What differs between platforms. `npm run test:windows` runs this file under Wine.

/** A working folder and a temporary folder, each with a space and letters that no one code page has. */
function awkwardFolders() {
  const [cwd, temporary] = ["my wörk Ж", "témp 日本"].map((name) => join(newFolder(), name));
  for (const folder of [cwd, temporary]) mkdirSync(folder);
  return { cwd, env: { TMPDIR: temporary, TEMP: temporary, TMP: temporary } };
}

test("a timed run has its mistakes and its report, and says what the platform lacks", async () => {
  const options = { ...awkwardFolders(), mistakes: true, report: true };
  const flags = ["-s", "manual,gc", "-w", "teardown", "--size", "2000", "--budget", "1", "--out", "out"];
  const { status, stdout, stderr } = await ownbench(["run", ...flags], options);
  expect(status, stderr).toBe(0);
  const { cells, mistakes, environment } = readJson(options.cwd, "out/results.json");
  expect(cells.map(({ time, samples }) => [time.confidence, samples.length])).toEqual(Array(2).fill([0.95, 3]));
  expect(mistakes.filter(({ mistake }) => mistake === "use-after-drop").map(({ outcome }) => outcome)).toEqual([
    "corrupt",
    "safe",
  ]);
  const page = readFileSync(join(options.cwd, "out/report.html"), "utf8");
  expect(page).toContain("<svg");
  const isLinux = process.platform === "linux";
  expect(environment.lacks?.includes("pinning") ?? false).toBe(!isLinux);
  for (const text of [stdout, page]) expect(/On \w+[\d. ]*, workers are not pinned/.test(text)).toBe(!isLinux);
  await expect.poll(() => readdirSync(options.env.TMPDIR), { timeout: 10_000 }).toEqual([]);
});

test("a scaffolded strategy passes check, and a fault in it is found at its line", async () => {
  const options = awkwardFolders();
  await ownbench(["new", "strategy", "mine"], options);
  const { status, stdout } = await ownbench(["check", "-s", "./mine.ts"], options);
  expect([status, stdout]).toEqual([0, expect.stringContaining("mine keeps all")]);
  const source = `import mine from "./mine.js";
    export default { ...mine, create: (heap) => Object.assign(mine.create(heap), { copy() { throw new Error("no"); } }) };`;
  writeFileSync(join(options.cwd, "bäd.ts"), source);
  const broken = await ownbench(["check", "-s", join(options.cwd, "bäd.ts")], options);
  expect([broken.status, broken.stdout]).toEqual([1, expect.stringContaining("no (bäd.ts:2)")]);
});

test.each(["census", "slice"])("a worker that is killed in %s is tried again", async (CALL) => {
  const env = { CALL, SIGNAL: "SIGKILL", PID_FILE: join(newFolder(), "pid") };
  const { cells } = await json(["run", "--quick", "-w", "teardown", "--size", "200", "-s", fixture("killed-once.ts")], {
    env,
  });
  expect([existsSync(env.PID_FILE), cells[0].status, cells[0].samples.length]).toEqual([true, "ok", 1]);
});

test("code that V8 throws away on the clock is noticed", async () => {
  const { cells } = await json(["run", "--quick", "-w", "teardown", "--size", "2000", "-s", fixture("restless.ts")]);
  expect(cells[0].samples.map(({ settled }) => settled)).toEqual([false]);
});

test("what a strategy prints is not taken for V8's trace", async () => {
  const cwd = newFolder();
  const source = `import { strategies } from "ownbench";
    const create = (heap) => Object.assign(strategies.manual.create(heap), { settle: () => console.log("[bailout") });
    export default { ...strategies.manual, create };`;
  writeFileSync(join(cwd, "noisy.ts"), source);
  const { cells } = await json(["run", "--quick", "-w", "teardown", "--size", "20000", "-s", "./noisy.ts"], { cwd });
  expect(cells[0].samples.map(({ settled }) => settled)).toEqual([true]);
});

test("a user without a home folder can run a module", async () => {
  const cwd = newFolder();
  const homeless = `require("node:os").homedir = () => { throw new Error("uv_os_homedir returned ENOENT"); };
    require("node:module").syncBuiltinESMExports();`;
  writeFileSync(join(cwd, "homeless.cjs"), homeless);
  const env = { NODE_OPTIONS: "--require ./homeless.cjs" };
  const { cells } = await json(["run", "--no-timing", "-w", "teardown", "--size", "10", "-s", "manual"], { cwd, env });
  expect(cells[0].status).toBe("ok");
});
