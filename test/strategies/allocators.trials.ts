import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRefusal, newFolder, ownbench } from "../harness/command.js";

// A user's allocator, under `check` and `run`.

test("the scaffold keeps every rule, under a strategy that walks the heap too", async () => {
  const cwd = newFolder();
  await ownbench(["new", "allocator", "mine"], { cwd });
  const { stdout } = await ownbench(["check", "-s", "mark-sweep:allocator=./mine.ts"], { cwd });
  expect(stdout).toMatch(/^mine keeps all.*^mark-sweep:allocator=mine keeps all/ms);
});

test.each([
  ["{ allocate: (size) => { space.extend(size); return 2; } }", "blocks lie apart"],
  ["{ blockSize: () => 0 }", "blocks lie apart"],
  ["{ blockSize: () => 5000 }", "block sizes add up"],
  ["{ free() {} }", "freed memory is used again"],
  ["{ nextBlock: () => 0 }", "a walk meets each live block"],
  ["{ reset() {} }", "reset forgets every block"],
])("an allocator with %s fails its rule, and is not measured", async (flaw, rule) => {
  const cwd = newFolder();
  const create = `(space) => Object.assign(allocators["size-classes"].create(space), ${flaw})`;
  const source = `import { allocators } from "ownbench"; export default { name: "x", summary: "", create: ${create} };`;
  writeFileSync(join(cwd, "x.ts"), source);
  const { status, stdout } = await ownbench(["check", "--allocator", "x.ts"], { cwd });
  expect(stdout).toContain(`breaks the rule "${rule}`);
  expect(status).toBe(1);
  expectRefusal(await ownbench(["run", "--allocator", "x.ts"], { cwd }), new RegExp(rule));
});
