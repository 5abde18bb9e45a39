import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { check, checkedContainer, layout, report, run, strategies, stress, UsageError } from "../../harness/index.js";
import { newFolder, ownbench, root } from "./command.js";

const { shape: ITEM, VALUE } = layout({ words: ["VALUE"] });
const REGION = pathToFileURL(join(root, "docs/examples/region.ts"));
const tsx = (args, cwd) =>
  execFileSync(process.execPath, [join(root, "node_modules/tsx/dist/cli.mjs"), ...args], { cwd, encoding: "utf8" });

test("a unit test can assert no leak and a peak on a checked container", () => {
  const { container: c, accounts, verify } = checkedContainer(strategies.refcount);
  const node = c.create(ITEM);
  c.write(node, VALUE, 1);
  expect(verify).toThrow("leak: 1 node, 12 bytes");
  c.drop(node);
  expect(verify).not.toThrow();
  expect(accounts.peakBytes).toBe(12);
  expect(() => c.read(node, VALUE)).toThrow("use-after-free");
});

test("a run without timing has exact memory, takes file: URLs, and makes a report", async () => {
  const results = await run({ strategies: [REGION, REGION.href], workloads: ["teardown"], size: 8, timing: false });
  for (const cell of results.cells) {
    expect(cell).toMatchObject({ status: "ok", samples: [], memory: { leakedNodes: 0, peakBytes: 8 * 12 + 8 * 4 } });
  }
  const out = newFolder();
  await report(results, { out: pathToFileURL(out), formats: ["html"] });
  await report(pathToFileURL(join(out, "results.json")), { out, formats: ["csv"] });
  expect(existsSync(join(out, "results.csv"))).toBe(true);
});

test("check() gives each rule's outcome", async () => {
  const checks = await check({ strategies: ["pool"], allocator: "tlsf" });
  expect(new Set(checks.map(({ strategy, passed }) => `${strategy} ${passed}`))).toEqual(
    new Set(["tlsf true", "pool true"]),
  );
});

test.each([
  [() => run({ workload: ["teardown"] }), 'unknown option "workload". Did you mean "workloads"?'],
  [() => run({ strategies: "manual" }), 'strategies must be a list, such as ["manual"'],
  [() => run({ strategies: [strategies.manual] }), "strategies.0 must be a name, a path or a file: URL"],
  [() => run({ size: "5" }), "size must be a number"],
  [() => run({ input: "x", inputOptions: { seperator: "," } }), 'Did you mean "separator"?'],
  [() => run({ input: new URL("https://example.org/x") }), "names no file"],
  [() => run("teardown"), "the options must be of the type object"],
  [() => stress({ timeout: 5 }), 'unknown option "timeout"'],
  [() => check({}), "a required option is missing"],
  [() => report([], {}), "needs the option out"],
])("a script's bad options are refused: %#", async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(message);
});

test("the example script and the command run from source through tsx", () => {
  const cwd = newFolder();
  expect(tsx([join(root, "docs/examples/script.ts")], cwd)).toMatch(/^region: [\d.]+ times as long/m);
  const flags = ["run", "--quick", "-s", REGION.href, "-w", "teardown", "--size", "8", "--json"];
  expect(JSON.parse(tsx([join(root, "harness/cli/main.ts"), ...flags], cwd)).cells[0].checksum).toBe(28);
});

test("a module's imports mean what they mean under tsx", async () => {
  const cwd = newFolder();
  const paths = { "@lib/*": ["missing/*", "lib/*"], exact: ["lib/exact.ts"], shadowed: ["lib/shadow.ts"] };
  const modules =
    `both.ts both.js bare.ts bare.js plain.js view.tsx folder/index.ts scripts/index.js module.mts dotted.name.ts
    lib/a.ts lib/deep/index.ts lib/exact.ts lib/shadow.ts based.ts inner.ts node_modules/shadowed/index.js
    node_modules/loose/part.js node_modules/typed/source.ts`.split(/\s+/);
  const specifiers =
    `./both.js ./bare ./plain ./view.js ./folder ./scripts/ ./module.mjs ./dotted.name ./data.json ./common.cjs
    @lib/a @lib/a.js @lib/deep exact shadowed based #inner loose/part typed`.split(/\s+/);
  const files = {
    ...Object.fromEntries(modules.map((path) => [path, `export default "${path}";`])),
    "package.json": JSON.stringify({ type: "module", imports: { "#inner": "./inner.js" } }),
    "base.json": JSON.stringify({ compilerOptions: { baseUrl: ".", paths } }),
    "tsconfig.json": '{ /* with a comment */ "extends": "./base.json" }',
    "node_modules/shadowed/package.json": '{ "type": "module" }',
    "node_modules/loose/package.json": '{ "type": "module" }',
    "node_modules/typed/package.json": '{ "type": "module", "exports": "./source.ts" }',
    "data.json": '"data.json"',
    "common.cjs": 'module.exports = require("node:path").basename(__filename);',
    "found.ts": `${specifiers.map((each, index) => `import m${index} from "${each}";`).join("\n")}
      export default [${specifiers.map((_, index) => `m${index}`)}].join(" ");`,
    "print.ts": 'import found from "./found.js"; console.log(found);',
    "mine.ts": `import { strategies } from "ownbench"; import summary from "./found.js";
      export default { ...strategies.manual, summary };`,
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const flags = ["run", "--no-timing", "-s", "./mine.ts", "-w", "teardown", "--size", "1", "--json"];
  const { stdout, stderr } = await ownbench(flags, { cwd });
  expect(stdout, stderr).not.toBe("");
  expect(JSON.parse(stdout).strategies[0].summary).toBe(tsx(["print.ts"], cwd).trim());
});
