import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRefusal, newFolder, ownbench } from "./command.js";

const SMALL = ["run", "--quick", "-s", "manual,arena", "-w", "teardown", "--size", "200"];

/** The environment in which the command first runs this code. */
function preloading(code) {
  const file = join(newFolder(), "preload.cjs");
  const temporary = newFolder();
  writeFileSync(file, `if (process.argv[1].endsWith("main.js")) { ${code} }`);
  return { NODE_OPTIONS: `--require ${JSON.stringify(file)}`, TMPDIR: temporary, TEMP: temporary };
}

test.each(["Bun", "Deno"])("under %s, what needs workers says at once that it needs Node", async (name) => {
  const env = preloading(`globalThis.${name} = {};`);
  for (const args of [SMALL, ["stress"], ["calibrate"], ["check", "-s", "manual"]])
    expectRefusal(await ownbench(args, { env }), new RegExp(`needs Node.js, and this is ${name}`));
  expect((await ownbench(["list"], { env })).status).toBe(0);
});

const changingSpawn = (body) =>
  preloading(`
    const processes = require("node:child_process");
    const { spawn } = processes;
    processes.spawn = (file, args, options) => { ${body}; return spawn(file, args, options); };
    require("node:module").syncBuiltinESMExports();`);

test("an internal error ends the process, although workers are running", async () => {
  const env = changingSpawn(`
    const isTimed = args.some((arg) => arg.startsWith("--random-seed"));
    if (isTimed && globalThis.hasStarted) throw new TypeError("planted");
    globalThis.hasStarted ||= isTimed`);
  const { status, stderr } = await ownbench(SMALL, { env });
  expect([status, stderr]).toEqual([70, expect.stringContaining("a bug in ownbench: TypeError: planted")]);
  await expect.poll(() => readdirSync(env.TMPDIR), { timeout: 10_000 }).toEqual([]);
});

test("a run in which no worker starts does not exit 0", async () => {
  const env = changingSpawn('if (args.some((arg) => arg.includes("bundle"))) args = ["-e", "process.exit(9)"]');
  const { status, stderr } = await ownbench(SMALL, { env });
  expect([status, stderr]).toEqual([1, expect.stringContaining("nothing could be measured")]);
});
