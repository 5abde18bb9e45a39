import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ALLOCATOR_RULES } from "../../harness/check/contract/allocator-rules.js";
import { RULES } from "../../harness/check/contract/rules.js";
import { TestBed } from "../../harness/check/test-bed.js";
import { runWhole } from "../../harness/measure/job.js";
import { allocators } from "../../strategies/allocators/registry.js";
import tlsf from "../../strategies/allocators/tlsf.js";
import manual from "../../strategies/manual.js";
import { MeteredHeap } from "../../strategies/memory/metered-heap.js";
import { strategies } from "../../strategies/registry.js";
import fragmentation from "../../workloads/fragmentation.js";
import { expectRefusal, json, ownbench, root } from "../harness/command.js";

describe.each(allocators)("$name", (allocator) => {
  test.each(Object.keys(ALLOCATOR_RULES))("%s", (rule) => {
    expect(() => ALLOCATOR_RULES[rule](allocator, { seed: 3, operations: 20_000 })).not.toThrow();
  });
});

test.each(strategies)("$name keeps the contract on tlsf", (strategy) => {
  expect(() => RULES["reset forgets every node"]({ strategy: { ...strategy, allocator: tlsf } })).not.toThrow();
});

test("tlsf survives a seeded soak of 10 million operations", async () => {
  const { status, stdout } = await ownbench(["check", "--allocator", "tlsf", "--operations", "1e7", "--seed", "11"]);
  expect(stdout).toContain("10,000,000 operations");
  expect(status).toBe(0);
});

test("tlsf merges freed neighbours, and splits the result", () => {
  const heap = new MeteredHeap({ allocator: tlsf });
  const blocks = [7, 7, 7, 7].map((size) => heap.allocate(size));
  for (const index of [0, 2, 1]) heap.free(blocks[index], 7);
  expect([heap.allocate(15), heap.allocate(7)]).toEqual([blocks[0], blocks[2]]);
  expect(heap.footprintBytes).toBe(4 * (4 * 8 + 1));
});

test.each([1, 2, 3])(
  "on fragmentation with seed %d only tlsf keeps its footprint within 1.5 times the peak",
  (seed) => {
    const [unmerged, merged] = allocators.map((allocator) => {
      const { c, heap, capabilities } = TestBed.real({ strategy: { ...manual, allocator } });
      runWhole(c, fragmentation.prepare(c, { size: fragmentation.size.default, seed }, capabilities));
      return heap.footprintBytes / heap.accounts.peakBytes;
    });
    expect(unmerged).toBeGreaterThan(4);
    expect(merged).toBeLessThan(1.5);
  },
);

test("two allocators compare in one run, which shows a footprint that is far above the peak", async () => {
  const { stdout } = await ownbench([
    "run",
    "--no-timing",
    "-s",
    "manual,manual:allocator=tlsf",
    "-w",
    "fragmentation",
  ]);
  expect(stdout).toMatch(/ manual +\d+ KiB \(footprint \d+ KiB\)/);
  expect(stdout).toMatch(/ manual:allocator=tlsf +\d+ KiB +no +none/);
});

test("--allocator reaches the strategies that take blocks, and results say which did", async () => {
  const flags = ["--quick", "-s", "manual,arena,gc", "-w", "teardown", "--size", "1000"];
  const { cells, settings } = await json(["run", ...flags, "--allocator", join(root, "docs/examples/thing-malloc.ts")]);
  expect(cells.map(({ status, memory }) => [status, memory.allocator])).toEqual([
    ["ok", "thing-malloc"],
    ["ok", undefined],
    ["ok", undefined],
  ]);
  expect(cells[0].memory.peakBytes).toBe(24_000);
  expect(settings.allocator).toBe("./thing-malloc.ts");
});

test.each([
  [["--allocator", "tslf"], /Did you mean "tlsf"/],
  [["-s", "gc:allocator=tlsf"], /gc takes no allocator/],
])("run %j is refused", async (flags, message) => {
  expectRefusal(await ownbench(["run", ...flags]), message);
});
