import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { expectRefusal, json, newFolder, ownbench, root } from "./command.js";

test.each([["commonjs"], ["module"]])("scaffolds check and run at once in a %s package", async (type) => {
  const cwd = newFolder();
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type }));
  await ownbench(["new", "strategy", "mine"], { cwd });
  await ownbench(["new", "workload", "stack"], { cwd });
  expect((await ownbench(["check", "-s", "./mine.ts"], { cwd })).stdout).toContain("mine keeps all");
  const { cells } = await json(["run", "--quick", "-s", "manual,./mine.ts", "-w", "stack.ts", "--size", "1000"], {
    cwd,
  });
  expect(cells.map((cell) => [cell.workload, cell.strategy, cell.status, cell.memory.peakBytes])).toEqual([
    ["stack", "manual", "ok", 12008],
    ["stack", "mine", "ok", 12008],
  ]);
});

test("new never overwrites a file", async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, "mine.ts"), "precious");
  expectRefusal(await ownbench(["new", "strategy", "mine"], { cwd }), /mine.ts: a file of that name is in the way/);
  expect(readFileSync(join(cwd, "mine.ts"), "utf8")).toBe("precious");
});

test.each([
  ["export default {", /bad.ts, line 1: /],
  ["export const x = 1;", /bad.ts does not load as a strategy: it has no default export/],
  ['export default { name: "x", summary: "", create() {} };', /bad.ts does not load.*capabilities: missing/],
  ['import "./helper.js";', /bad.ts imports ".\/helper.js", which does not exist/],
  ['import "not-installed";', /bad.ts imports the package "not-installed"/],
  ['import { Nothing } from "ownbench"; console.log(Nothing);', /bad.ts does not load.*Nothing/],
  ['throw new Error("boom");', /bad.ts does not load.*boom/],
  ["process.exit(3);", /bad.ts does not load.*status 3/],
  [
    'export default { name: "x", summary: "", create: () => ({ read() {} }), capabilities: { share: "none", reclaim: "drop", scopeCleanup: false, reclaimsCycles: false } };',
    /is missing create, shapeOf, write/,
  ],
])("a module that says %s is refused with its name and the cause", async (source, message) => {
  const cwd = newFolder();
  writeFileSync(join(cwd, "bad.ts"), source);
  expectRefusal(await ownbench(["check", "-s", "./bad.ts"], { cwd }), message);
});

test("a module may import its own files", async () => {
  const cwd = newFolder();
  await ownbench(["new", "strategy", "base"], { cwd });
  writeFileSync(join(cwd, "name.json"), '"from-json"');
  writeFileSync(
    join(cwd, "top.ts"),
    'import base from "./base.js"; import name from "./name.json"; export default { ...base, name };',
  );
  expect((await ownbench(["check", "-s", "top.ts"], { cwd })).stdout).toContain("from-json keeps all");
});

test("the tutorial's strategy breaks no rule, and the tutorial quotes it truly", async () => {
  const file = join(root, "docs/examples/region.ts");
  expect((await ownbench(["check", "-s", file])).stdout).toMatch(
    /region breaks no rule that was checked: .* 3 not checked/,
  );
  const tutorial = readFileSync(join(root, "docs/tutorial.md"), "utf8");
  const squeeze = (code) => code.replace(/\s+/g, " ").trim();
  const blocks = [...tutorial.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => squeeze(code));
  expect(blocks.length).toBeGreaterThan(3);
  for (const block of blocks) expect(squeeze(readFileSync(file, "utf8"))).toContain(block);
});

test("a script can run, stress and report through the library", () => {
  const cwd = newFolder();
  const script = `
    import { report, run, UsageError } from ${JSON.stringify(pathToFileURL(join(root, "dist/harness/index.js")).href)};
    const results = await run({ strategies: ["manual", "arena"], workloads: ["teardown"], size: 100, quick: true });
    const paths = await report(results, { out: "out", formats: ["csv"] });
    const refused = await run({ size: -1 }).catch((error) => error instanceof UsageError);
    console.log(JSON.stringify([results.cells.map((cell) => cell.checksum), paths, refused]));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd, encoding: "utf8" });
  expect(JSON.parse(printed)).toEqual([[4950, 4950], [join("out", "results.csv"), join("out", "results.json")], true]);
});
