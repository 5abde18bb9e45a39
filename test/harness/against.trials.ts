import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectRefusal, newFolder, ownbench } from "./command.js";

const strategy = (extra = "", head = "") => `import { defineStrategy, LinearContainer } from "ownbench";
${head}
function audit(times) { while (times-- > 0); }
class Mine extends LinearContainer {
  release(node) { this.destroy(node); }
  allocate(shape) {
    ${extra}
    return super.allocate(shape);
  }
}
const capabilities = { share: "none", reclaim: "drop", scopeCleanup: false, reclaimsCycles: false };
export default defineStrategy({ name: "mine", summary: "", capabilities, create: (heap) => new Mine(heap) });
`;

/** A repository with one commit of these files. */
function project(files) {
  const cwd = newFolder();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.org", ...args], { cwd, encoding: "utf8" });
  const write = (more) => {
    for (const [name, text] of Object.entries(more)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
  };
  write({ ".gitignore": "node_modules\n", ...files });
  git("init", "-q", "-b", "main");
  git("add", ".");
  git("commit", "-qm", "First");
  const gate = async (flags = ["--no-timing"], { against = "main", module = "./mine.ts" } = {}) => {
    const args = ["run", "-s", module, "-w", "teardown", "--size", "2000", "--against", against, "--out", newFolder()];
    const answer = await ownbench([...args, ...flags], { cwd });
    return { ...answer, text: answer.stdout.replace(/\s+/g, " ") };
  };
  return { cwd, git, write, gate };
}

const failing = (words) => ({ status: 1, text: expect.stringMatching(words) });

test("unchanged code passes, and the working tree, the index and the stash stay as they were", async () => {
  const { cwd, git, write, gate } = project({ "mine.ts": strategy(), "notes.txt": "one" });
  write({ "notes.txt": "two" });
  git("stash", "-q");
  write({ "staged.txt": "three", "mine.ts": `// A comment.\n${strategy()}` });
  git("add", "staged.txt");
  const state = () => [
    readFileSync(join(cwd, ".git/index")),
    git("--no-optional-locks", "status", "-s"),
    git("stash", "list"),
  ];
  const before = state();
  const { status, stdout, stderr } = await gate(["--no-timing", "--json"]);
  expect([status, state()]).toEqual([0, before]);
  expect(JSON.parse(stdout).against).toMatchObject({
    verdict: "passed",
    commit: git("rev-parse", "main").trim(),
    changes: [{ workload: "teardown", strategy: "mine", executed: 1, judged: "count" }],
  });
  expect(stderr).toMatch(/^Against main .*no regression in counts or memory, but no time was judged\.$/m);
});

test("work inside a builtin, which no count sees, fails by its time", async () => {
  const { write, gate } = project({
    "mine.ts": strategy("page.fill(1, 0, 0);", "const page = new Uint8Array(65536);"),
  });
  write({ "mine.ts": strategy("page.fill(1, 0, 65536);", "const page = new Uint8Array(65536);") });
  expect(await gate([])).toMatchObject(failing(/1\.000× REGRESSION: slower/));
});

describe("a new loop", () => {
  const { write, gate } = project({ "mine.ts": strategy() });

  test("fails, with the function that grew, unless --threshold allows it", async () => {
    write({ "mine.ts": strategy("audit(3);") });
    expect(await gate()).toMatchObject(failing(/executes [\d.]+% more, most of it in audit \(mine\.ts:3/));
    expect((await gate(["--no-timing", "--threshold", "90"])).status).toBe(0);
  });

  test("fails although chance makes its count an estimate", async () => {
    write({ "mine.ts": strategy("audit(60); if (Math.random() < 0.01) audit(1);") });
    expect(await gate()).toMatchObject(failing(/executes about [\d.]+% more/));
  });

  test("fails if it can no longer be counted", async () => {
    const whenCounted = "if (process.execArgv.concat(process.argv).some((word) => /counts/.test(word))) for (;;);";
    write({ "mine.ts": strategy(whenCounted) });
    expect(await gate(["--no-timing", "--timeout", "8"])).toMatchObject(failing(/can no longer be counted/));
  });

  test("that misuses memory fails", async () => {
    write({ "mine.ts": strategy().replace("this.destroy(node);", "$& $&") });
    expect(await gate()).toMatchObject(failing(/REGRESSION.*mine\.ts:5/));
  });
});

test("a module that is new is no failure, and one that was renamed is compared", async () => {
  const { cwd, git, write, gate } = project({ "first.ts": strategy() });
  write({ "mine.ts": strategy().replaceAll("Mine", "Other") });
  expect(await gate()).toMatchObject({
    status: 0,
    text: expect.stringMatching(/is new since main.*nothing was compared/),
  });
  git("mv", "first.ts", "second.ts");
  write({ "second.ts": strategy("audit(9);") });
  expect(await gate(undefined, { module: "./second.ts" })).toMatchObject(failing(/most of it in audit/));
  renameSync(join(cwd, ".git"), join(cwd, "no-git"));
  expectRefusal(await gate(), /is no folder, and git finds no repository/);
});

describe("a dependency that does more work", () => {
  const library = (times) => ({
    "package.json": '{ "name": "work", "type": "module", "main": "index.js" }',
    "index.js": `export function work() { for (let left = ${times}; left > 0; left--); }`,
  });
  const within = (folder, files) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
  const MINE = { "mine.ts": strategy("work();", 'import { work } from "work";') };

  test("is named as not compared at a revision, and fails against a folder with its own packages", async () => {
    const { cwd, write, gate } = project({
      ...MINE,
      "package-lock.json": "1",
      ...within("node_modules/work", library(1)),
    });
    const copy = newFolder();
    cpSync(cwd, copy, { recursive: true });
    write({ "package-lock.json": "2", ...within("node_modules/work", library(60)) });
    expect((await gate()).text).toMatch(/package-lock\.json differs in main.*give a folder/);
    expect(await gate(undefined, { against: copy })).toMatchObject(failing(/most of it in work/));
  });

  test("fails at a revision if it is a workspace of the project", async () => {
    const { cwd, write, gate } = project({ ...MINE, ...within("packages/work", library(1)) });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(join(cwd, "packages/work"), join(cwd, "node_modules/work"), "junction");
    write(within("packages/work", library(60)));
    expect(await gate()).toMatchObject(failing(/most of it in work/));
  });
});

test.each([
  [
    "reads from the working folder",
    'import { readFileSync } from "node:fs"; const times = Number(/\\d+/.exec(readFileSync("times.js", "utf8")));',
  ],
  ["imports through an absolute link", 'import times from "./link.js";'],
])("a file that the module %s is the old one for the old version", async (_, head) => {
  const { cwd, git, write, gate } = project({
    "mine.ts": strategy("audit(times);", head),
    "times.js": "export default 1;",
  });
  symlinkSync(join(cwd, "times.js"), join(cwd, "link.js"));
  git("add", ".");
  git("commit", "-qm", "Second");
  write({ "times.js": "export default 60;" });
  expect(await gate()).toMatchObject(failing(/most of it in audit/));
});

test("bad usage is refused", async () => {
  const { gate } = project({ "mine.ts": strategy() });
  expectRefusal(await gate(undefined, { against: "mian" }), /"mian" is no folder, and git knows no such revision/);
  expectRefusal(await gate(undefined, { module: "manual" }), /needs a module or a C\+\+ policy of yours/);
  expectRefusal(await ownbench(["run", "--threshold", "5"]), /--threshold needs --against/);
});
