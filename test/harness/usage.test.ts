import { existsSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { strategies } from "../../strategies/registry.js";
import { knownWorkloads } from "../../workloads/registry.js";
import { expectRefusal, json, newFolder, ownbench, root } from "./command.js";

test.each([
  ["run -s refcuont", /unknown strategy "refcuont". Did you mean "refcount"/],
  ["run -w tear-down", /Did you mean "teardown"/],
  ["run -s ,", /--strategies needs at least one name/],
  ["run -s mark-sweep:heap-facter=2", /Did you mean "heap-factor"/],
  ["run -s mark-sweep:heap-factor=1", /heap-factor must be from 1.05 to 100/],
  ["run --size 1.5", /--size must be a whole number.*"1.5"/],
  ["run --size -3", /--size must be/],
  ["run -w binary-trees --size 99", /binary-trees takes 25 levels at most/],
  ["run --seed 0", /--seed must be/],
  ["run --heap-limit lots", /--heap-limit must be.*"lots"/],
  ["run --timeout 5x", /--timeout must be/],
  ["run --shard 3/2", /--shard must be/],
  ["run --undirected", /--undirected needs --input/],
  ["run -w replay", /replay needs.*--input/],
  ["run --language go", /Allowed choices are js, cpp, rust/],
  ["run --noise -1", /--noise must be/],
  ["run --input x.csv", /cannot read x.csv: there is no such file/],
  ["run --resume", /no unfinished run/],
  ["run --malloc mimalloc", /--malloc needs --native/],
  ["run -s unique@zig", /unique@zig needs the program of its lane/],
  ["run --program ./nothing", /cannot read .\/nothing: there is no such file/],
  ["run --quik", /Did you mean --quick/],
  ["inspect .", /it is a folder/],
  ["check", /required option/],
  ["report missing.json", /no such file/],
  ["new strategy ../up", /cannot name a strategy/],
  ["new thing x", /Allowed choices are strategy, workload/],
])("%s is refused by name, and writes nothing", async (line, message) => {
  const answer = await ownbench(line.split(" "));
  expectRefusal(answer, message);
  expect(existsSync(join(answer.cwd, "results"))).toBe(false);
});

test("an input that none of the workloads takes is refused", async () => {
  const input = join(root, "docs/examples/widgets.csv");
  expectRefusal(await ownbench(["run", "-w", "treap", "--input", input]), /none of these workloads takes/);
});

test("an input past the limit is refused", async () => {
  const path = join(newFolder(), "huge.csv");
  writeFileSync(path, "");
  truncateSync(path, 2 ** 29);
  expectRefusal(await ownbench(["inspect", path]), /past the limit of 500 MiB/);
});

test("names from a file cannot steer the terminal", async () => {
  const path = join(newFolder(), "edges.csv");
  writeFileSync(path, "from,to\n\x1b[2Ja,b\u009b\nb\u009b,\x1b[2Ja\n");
  const { stdout } = await ownbench(["inspect", path]);
  expect(stdout).toContain("\\u001b[2Ja -> b\\u009b");
  expect((await json(["inspect", path])).exampleCycle).toEqual(["\x1b[2Ja", "b\u009b"]);
});

test("list follows the registries, and each entry has a file of its name for workers to load", async () => {
  const listed = await json(["list"]);
  for (const [folder, entries] of Object.entries({ strategies, workloads: knownWorkloads })) {
    expect(listed[folder].map(({ name }) => name)).toEqual(entries.map(({ name }) => name));
    for (const { name } of entries) expect(existsSync(join(root, folder, `${name}.ts`)), name).toBe(true);
  }
});
