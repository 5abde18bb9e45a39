import { expect, test, vi } from "vitest";
import { MISTAKES } from "../../dist/harness/check/mistakes/programs.js";
import { StrategyProcess } from "../../dist/harness/check/strategy-process.js";
import { planStress } from "../../dist/harness/run/stress.js";
import { fixture, json, ownbench } from "./command.js";

const FILE = fixture("real/index.ts");
const as = (name) => ({ env: { REAL: name } });
const TEARDOWN = ["-w", "teardown", "--size", "1000"];

async function memoryOf(name, ...flags) {
  return (await json(["run", "-s", FILE, ...TEARDOWN, ...flags], as(name))).cells[0].memory;
}

// A node of the list has a link and a value.
test.each([
  ["counting pool", { peakBytes: 1000 * 40, reserveBytes: 1000 * 40 }],
  // Two counts and a header.
  ["strong and weak counts", { peakBytes: 1000 * 5 * 4 }],
  // 512 nodes of 4 words fill a half of 2,048. Then that block, one of twice the size and 512 handles are all held.
  ["semispace", { peakBytes: (2 * 2048 + 2 * 4096 + 2 * 512) * 4, reserveBytes: 2 * 4096 * 4 }],
  // The same nodes, and room for 1,024 handles.
  ["compacting collector", { peakBytes: (1000 * 4 + 2 * 1024) * 4 }],
  // 12 bytes and the library's header of 8, rounded up to a multiple of 8.
  ["outside heap", { peakBytes: 1000 * 24 }],
  // A count, a header and the allocator's header.
  ["refcount on tlsf", { peakBytes: 1000 * 5 * 4, allocator: "tlsf" }],
])("a %s keeps every rule, and has the figures that were worked out for it", async (name, figures) => {
  vi.stubEnv("REAL", name);
  const [strategy] = await planStress({ strategies: [FILE] });
  const { outcome } = await new StrategyProcess(strategy, { seed: 1, timeoutSeconds: 120 }).during(async (tried) => {
    const checks = await tried.trials({});
    expect(checks.map(({ rule }) => rule)).toEqual(
      expect.arrayContaining(["what it keeps is used again", "a failed allocation changes nothing"]),
    );
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
    return tried.mistake(MISTAKES.findIndex((mistake) => mistake.name === "dangling-link"));
  });
  expect(outcome).toBe(/weak|semispace|collector/.test(name) ? "safe" : "corrupt");
  const whole = { estimate: false, allocations: 1000, frees: 1000, leakedNodes: 0, leakedBytes: 0 };
  expect(await memoryOf(name, "--quick")).toMatchObject({ ...whole, ...figures });
});

test.each(["silent pool", "managed outside heap"])("a %s needs no accounts to be seen not to leak", async (name) => {
  expect((await ownbench(["check", "-s", FILE], as(name))).status).toBe(0);
  const memory = await memoryOf(name, "--no-timing");
  expect(memory).toMatchObject({ estimate: true, allocations: 1000, frees: 1000, leakedNodes: 0, leakedBytes: 0 });
  expect(memory.peakBytes).toBeGreaterThanOrEqual(24_000);
});

test.each([
  ["counting pool that never reuses", { leakedBytes: 40_000 }],
  ["silent pool that never reuses", { leakedNodes: 1000, frees: 0 }],
  ["outside heap that never frees", { leakedBytes: 24_000 }],
  ["managed outside heap that never frees", { leakedBytes: 24_000, leakedNodes: 1000, frees: 0 }],
])("a %s is caught", async (name, figures) => {
  const { status, stdout } = await ownbench(["check", "-s", FILE], as(name));
  expect(stdout).toContain('breaks the rule "what it keeps is used again"');
  expect(status).toBe(1);
  expect(await memoryOf(name, "--no-timing")).toMatchObject(figures);
});

test.each([
  ["count of 5 bits", "a node may have more than 65,536 owners"],
  ["count of 16 bits", "a node may have more than 65,536 owners"],
  ["counts that claim to expire", "links expire if the capabilities say so"],
])("check fails a strategy with a %s", async (name, rule) => {
  const { status, stdout } = await ownbench(["check", "-s", FILE, "--timeout", "10"], as(name));
  expect(stdout).toContain(`breaks the rule "${rule}"`);
  expect(status).toBe(1);
});
