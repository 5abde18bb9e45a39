import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { expectRefusal, newFolder, ownbench, readJson, root } from "./command.js";

// `report --sources`, from a project whose module imports from above its folder, and by an alias.

const top = newFolder();
const cwd = join(top, "bench");
const REPORT = ["report", "run", "--formats", "markdown"];

beforeAll(async () => {
  const region = readFileSync(join(root, "docs/examples/new-strategy.ts"), "utf8");
  const files = {
    "bench/mine.ts": `import "../lib/above.js";\nimport "@own/aliased";\n${region}`,
    "bench/src/aliased.ts": "export {};\n",
    "bench/tsconfig.json": '{ "compilerOptions": { "paths": { "@own/*": ["./src/*"] } } }',
    "bench/secret.ts": "",
    "bench/blocks.ts": readFileSync(join(root, "docs/examples/new-allocator.ts"), "utf8"),
    "lib/above.ts": "export {};\n",
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    writeFileSync(join(top, name), text);
  }
  const flags = ["-s", "./mine.ts,manual:allocator=./blocks.ts", "-w", "teardown", "--size", "100", "--no-timing"];
  expect(await ownbench(["run", ...flags, "--out", "run"], { cwd })).toMatchObject({ status: 0 });
});

test("nothing is copied without the flag, and the report says what a reader lacks", async () => {
  await ownbench([...REPORT, "--out", "plain"], { cwd });
  expect(existsSync(join(cwd, "plain/mine.ts"))).toBe(false);
  expect(readFileSync(join(cwd, "plain/report.md"), "utf8")).toContain("It needs ./mine.ts and ./blocks.ts");
});

test("the printed command repeats the run from a copy of the folder", async () => {
  expect(await ownbench([...REPORT, "--out", "post", "--sources"], { cwd })).toMatchObject({ status: 0 });
  const copy = newFolder();
  cpSync(join(cwd, "post"), copy, { recursive: true });
  const [, folder, command] = /^ {4}cd (.*)\n {4}npx ownbench (.*)/m.exec(
    readFileSync(join(copy, "report.md"), "utf8"),
  );
  expect(await ownbench([...command.split(" "), "--out", "again"], { cwd: join(copy, folder) })).toMatchObject({
    status: 0,
  });
  const [first, again] = [readJson(cwd, "run/results.json"), readJson(copy, folder, "again/results.json")];
  expect(again.strategies).toEqual(first.strategies);
  expect(again.cells.map(({ memory }) => memory.peakBytes)).toEqual(first.cells.map(({ memory }) => memory.peakBytes));
  expect(existsSync(join(copy, folder, "secret.ts"))).toBe(false);
});

test("a file of the user's in the folder is not replaced", async () => {
  mkdirSync(join(cwd, "taken/lib"), { recursive: true });
  writeFileSync(join(cwd, "taken/lib/above.ts"), "mine");
  expectRefusal(await ownbench([...REPORT, "--out", "taken", "--sources"], { cwd }), /above.ts is no copy of ours/);
});

test.each([
  ["../lib/above.ts", /mine.ts has changed since the run, or a file that it imports has/],
  ["blocks.ts", /blocks.ts has changed since the run/],
])("a change to %s is refused, and nothing is written", async (name, message) => {
  const before = readFileSync(join(cwd, name));
  appendFileSync(join(cwd, name), "export const more = 1;\n");
  expectRefusal(await ownbench([...REPORT, "--out", "changed", "--sources"], { cwd }), message);
  expect(existsSync(join(cwd, "changed"))).toBe(false);
  writeFileSync(join(cwd, name), before);
});
