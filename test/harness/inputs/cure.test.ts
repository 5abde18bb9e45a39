import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inspect } from "../../../harness/inputs/graphs/analysis/inspect.js";
import { json, newFolder, ownbench } from "../command.js";
import { read } from "./reading.js";

function snapshotOf(script) {
  const cwd = newFolder();
  execFileSync(process.execPath, ["-e", `${script}; require("v8").writeHeapSnapshot("real")`], { cwd });
  return join(cwd, "real");
}

const PAIRS = `
  class Parent { constructor() { this.child = new Child(this) } }
  class Child { constructor(parent) { this.parent = parent } }
  const pairs = Array.from({ length: 5000 }, () => new Parent());`;

test("a snapshot of 5,000 pairs names the field first, with their bytes, and leaks as predicted", async () => {
  const path = snapshotOf(PAIRS);
  const { cures, exampleCycle, leakedClasses, leakedByEngine, leakedNodes } = await json(["inspect", path]);
  const { snapshot, nodes, strings } = JSON.parse(readFileSync(path));
  const width = snapshot.meta.node_fields.length;
  let freedBytes = 0;
  for (let at = 0; at < nodes.length; at += width) {
    const isObject = snapshot.meta.node_types[0][nodes[at]] === "object";
    if (isObject && /^(Parent|Child)$/.test(strings[nodes[at + 1]])) freedBytes += nodes[at + 3];
  }
  expect(cures[0]).toMatchObject({ fields: ["Child.parent"], cycles: 5000, freedNodes: 10_000 });
  expect(cures[0].freedBytes / freedBytes).toBeCloseTo(1, 2);
  expect(exampleCycle.map((name) => name.split(" ")[0])).toEqual(["Parent", "Child"]);
  expect(leakedClasses.map(({ name }) => name)).toEqual(expect.arrayContaining(["Parent", "Child"]));
  expect(leakedByEngine.nodes).toBeGreaterThan(1000);

  const { stderr, stdout, cwd } = await ownbench(
    ["run", "--no-timing", "--input", path, "-s", "refcount", "-w", "cyclic-graph", "--json", "--out", "."],
    { report: true },
  );
  expect(stderr).toMatch(/^Format +heapsnapshot.*^\[1\/1\]/ms);
  expect(JSON.parse(stdout).cells[0].memory.leakedNodes).toBe(leakedNodes);
  const page = readFileSync(join(cwd, "report.html"), "utf8");
  expect(page).toMatch(/5,000 cycles run through Child.parent. Make that field weak, and [\d.]+ KiB is freed/);
  expect(page).toContain(">weaken Child.parent</text>");
});

test.each([
  ["both ends are held", `${PAIRS} const kids = pairs.map((pair) => pair.child)`, ["Child.parent"]],
  [
    "two fields lead back",
    `class Item {}; const lists = Array.from({ length: 3000 }, () => {
      const [head, tail] = [new Item(), new Item()];
      return Object.assign(head, { next: Object.assign(tail, { prev: head, first: head }) });
    })`,
    ["Item.prev", "Item.first"],
  ],
  [
    "the way back is through a Set",
    `class Owner {}; class Bell {}; const all = Array.from({ length: 3000 }, () => {
      const owner = new Owner();
      return Object.assign(owner, { bell: Object.assign(new Bell(), { listeners: new Set([owner]) }) });
    })`,
    ["Bell.listeners[]"],
  ],
  [
    "each object holds itself",
    "class Loner { self = this }; const all = Array.from({ length: 5000 }, () => new Loner())",
    ["Loner.self"],
  ],
])("the cure is right when %s", (_, script, fields) => {
  expect(inspect(read(readFileSync(snapshotOf(script)))).cures[0].fields).toEqual(fields);
});

test("shortcuts, V8's own self-edges and a WeakMap's own edge to a value do not own", () => {
  const pair = "1 / part of key (K @5) -> value (V @7) pair in WeakMap (table @3)";
  const [SHORTCUT, INTERNAL] = [0, 1];
  const snapshot = {
    snapshot: {
      meta: {
        node_fields: ["name", "id", "self_size", "edge_count"],
        edge_fields: ["type", "name_or_index", "to_node"],
        edge_types: [["shortcut", "internal"]],
      },
      node_count: 4,
      edge_count: 5,
    },
    nodes: [0, 1, 0, 1, 0, 3, 8, 1, 0, 5, 8, 1, 0, 7, 8, 2],
    edges: [SHORTCUT, 0, 4, INTERNAL, 1, 12, INTERNAL, 1, 12, INTERNAL, 0, 12, SHORTCUT, 0, 8],
    strings: ["", pair],
  };
  expect([...read(JSON.stringify(snapshot)).graph.owning]).toEqual([1, 0, 1, 0]);
});

test("the largest groups of cycles are drawn first, and a long cycle loses its middle", () => {
  const ring = Array.from({ length: 10 }, (_, index) => `n${index} -> n${(index + 1) % 10}`);
  expect(inspect(read(["a <-> b", ...ring].join("\n"))).leadingCycles).toEqual([
    { nodes: ["n0", "n1", "n2", "n7", "n8", "n9"], omitted: 4 },
    { nodes: ["a", "b"], omitted: 0 },
  ]);
});
