import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { TestBed } from "../../harness/check/test-bed.js";
import { inspect } from "../../harness/inputs/graphs/analysis/inspect.js";
import { parseInput } from "../../harness/inputs/graphs/read.js";
import { awaitFinalizers, runProgram } from "../../harness/measure/event-loop.js";
import manual from "../../strategies/manual.js";
import refcount from "../../strategies/refcount.js";
import { strategies } from "../../strategies/registry.js";
import { defaultWorkloads, knownWorkloads, workloads } from "../../workloads/registry.js";

const named = (name) => workloads.find((workload) => workload.name === name);

async function iterate(bed, workload, params) {
  let phases = 1;
  const checksum = await runProgram(bed.c, workload.prepare(bed.c, params, bed.capabilities), {
    nextPhase: () => phases++,
  });
  await awaitFinalizers(bed.c);
  return { checksum, phases, leaked: bed.heap.accounts.liveNodes };
}

test.each([
  ["teardown", 180_000, 3315008112],
  ["sorted-insert", 3000, 3983574996],
  ["binary-trees", 12, 674478],
  ["binary-trees", 10, 135854],
  ["treap", 30_000, 8332],
  ["treap", 1_000_000, 331665],
])("%s at %d has the outside answer %d", async (name, size, answer) => {
  expect(named(name).expected({ size, seed: 1 }) >>> 0).toBe(answer);
  expect((await iterate(TestBed.real({ strategy: manual }), named(name), { size, seed: 1 })).checksum).toBe(answer);
});

const CYCLIC = ["cyclic-graph", "graph-copy", "ring"];

describe.each(knownWorkloads.filter(({ takesTrace }) => !takesTrace))("$name", (workload) => {
  const largest = { "binary-trees": 4, "search-scratch": 2, snapshots: 12 }[workload.name] ?? 70;

  test.each(strategies)(
    "agrees with its model on $name under the checked heap, and leaks only cycles",
    async (strategy) => {
      const { share, reclaimsCycles } = strategy.capabilities;
      for (const params of [
        { size: 1, seed: 2 ** 32 - 1 },
        { size: largest, seed: 7 },
      ]) {
        const { checksum, phases, leaked } = await iterate(TestBed.checked({ strategy }), workload, params);
        expect(checksum).toBe(workload.expected(params) >>> 0);
        expect(phases).toBe(workload.phases.length);
        expect(leaked > 0).toBe(CYCLIC.includes(workload.name) && share === "alias" && !reclaimsCycles);
      }
    },
  );
});

test("manual takes 12 bytes for a node of the list, however long", async () => {
  const bed = TestBed.real({ strategy: manual });
  await iterate(bed, named("teardown"), { size: 1_800_000, seed: 1 });
  expect(bed.heap.accounts.peakBytes).toBe(12 * 1_800_000);
});

describe.each([
  ["a tree", "x.json", `${"[1,".repeat(200)}{"a":[]}${"]".repeat(200)}\n2`],
  ["a graph", "x.dot", "digraph { a -> b -> c -> b -> b; a -> {d e} -> f; c -> g; lone }"],
])("on %s from a file", (_, name, text) => {
  const input = parseInput(Buffer.from(text), name);
  const params = { size: input.graph.nodes, seed: 1, input: input.graph };

  test.each(strategies)("$name agrees with the models", async (strategy) => {
    for (const workload of workloads.filter((each) => each.takesInput)) {
      expect((await iterate(TestBed.checked({ strategy }), workload, params)).checksum).toBe(
        workload.expected(params) >>> 0,
      );
    }
  });

  test("refcount leaks what inspect predicts", async () => {
    expect((await iterate(TestBed.real({ strategy: refcount }), named("cyclic-graph"), params)).leaked).toBe(
      inspect(input).leakedNodes,
    );
  });
});

test("the protocol's page has a known answer for each default workload", () => {
  const page = readFileSync(new URL("../../docs/protocol.md", import.meta.url), "utf8").replace(/ +/g, " ");
  for (const { name, expected } of defaultWorkloads)
    expect(page).toContain(`| \`${name}\` | ${expected({ size: 1000, seed: 1 }) >>> 0} |`);
});
