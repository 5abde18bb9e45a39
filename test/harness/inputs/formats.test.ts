import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inspect } from "../../../harness/inputs/graphs/analysis/inspect.js";
import { newFolder } from "../command.js";
import { edgesOf, read } from "./reading.js";

test.each([
  ["/* c */ strict DiGraph g { a }", "misnamed.csv", "dot"],
  ['{"a": 1}', "data", "json"],
  ["7", "DATA.JSON", "json"],
  ["[dbo].[a],[dbo].[b]\n[dbo].[b],[dbo].[a]", "tables.txt", "edges"],
  ["graph tree\ntree graph", "words.txt", "edges"],
])("%j in %s is %s", (content, name, format) => {
  expect(read(content, name).reading.format).toBe(format);
});

describe("DOT", () => {
  test.each([
    ["digraph { a -> b -> c [label=x]; d }", 4, "a>b b>c"],
    ["digraph { {a b a} -> subgraph s { c -> d } }", 4, "a>c a>d b>c b>d c>d"],
    ["digraph { subgraph s {a} b -> subgraph s {c} }", 3, "b>a b>c"],
    ["digraph { a:p:n -> b:s; a, b -> c }", 3, "a>b a>c b>c"],
    ["strict digraph { a -> b; a -> b; b -> a; a -> a }", 2, "a>b a>a b>a"],
    ["graph { a -- b; a -- a }", 2, "a>b a>a b>a"],
    ["strict graph { a -- b; b -- a }", 2, "a>b b>a"],
    ['digraph { rankdir=LR; NODE [a=b, c=d][e=<<b>]</b>>]; "node" -> "x\\"" + "y" // z -> w\n -1.5 }', 3, 'node>x"y'],
  ])("%s", (content, nodes, edges) => {
    const input = read(content);
    expect([input.graph.nodes, edgesOf(input)]).toEqual([nodes, edges]);
  });

  test.each([
    ["digraph {\n a -> b", /line 2: .* cut off/],
    ['digraph {\n a -> "b }', /line 2: this quoted string is never closed/],
    ["digraph {\n\n a -- b }", /line 3: .* written "->"/],
    ["digraph { a -> ; }", /expected a name, but found ";"/],
    ["digraph { a } digraph { b }", /one graph in a file/],
    ["digraph { }", /no nodes/],
  ])("%j is refused with the cause", (content, message) => {
    expect(() => read(content, "a.dot")).toThrow(message);
  });

  test("subgraphs nest without limit", () => {
    expect(edgesOf(read(`digraph { a -> ${"{".repeat(100_000)} b ${"}".repeat(100_000)} }`))).toBe("a>b");
  });
});

describe("JSON", () => {
  test("has one node for each value, repeated keys included", () => {
    expect(inspect(read('{"a": [1, {}, []], "a": null}'))).toMatchObject({
      nodes: 6,
      edges: 5,
      depth: 3,
      leakedNodes: 0,
    });
  });

  test("lines are trees of their own", () => {
    expect(inspect(read('{"a": 1}\r\n\r\n[2, 3]\r\n4', "a.jsonl"))).toMatchObject({ nodes: 6, edges: 3 });
  });

  test("nests 100,000 deep", () => {
    expect(inspect(read("[".repeat(100_000) + "]".repeat(100_000))).depth).toBe(100_000);
  });

  test.each([
    ['{"a":\n[1,\n', /line 2: .* cut off/],
    ['{"a":\n"b', /line 2: .* cut off/],
    ['{"a": 1,\n}\n{}', /line 2: expected a key/],
    ["[1 2]", /expected "," or "]"/],
    ["{} {}", /end of the line/],
  ])("%j is refused with the cause", (content, message) => {
    expect(() => read(content, "a.json")).toThrow(message);
  });
});

describe("a heap snapshot", () => {
  const snapshot = {
    snapshot: {
      meta: {
        node_fields: ["edge_count", "self_size", "id", "name"],
        edge_fields: ["to_node", "type"],
        edge_types: ["node", ["weak", "property"]],
      },
      node_count: 2,
      edge_count: 3,
    },
    nodes: [2, 400, 1, 0, 1, 10, 3, 1],
    edges: [0, 0, 4, 1, 0, 0],
    strings: ["Root", "Leaf"],
  };

  test("takes its fields from its meta, and its weak edges do not own", () => {
    const input = read(JSON.stringify(snapshot));
    expect(inspect(input)).toMatchObject({
      format: "heapsnapshot",
      nodes: 2,
      edges: 3,
      nonOwningEdges: 2,
      leakedNodes: 0,
    });
    expect([...input.graph.sizes, input.nameOf(1)]).toEqual([100, 3, "Leaf @3"]);
  });

  test("that is cut off or inconsistent is refused", () => {
    expect(() => read(JSON.stringify(snapshot).slice(0, -30))).toThrow(/cut off/);
    expect(() => read(JSON.stringify({ ...snapshot, edges: [] }))).toThrow(/promises 2 nodes and 3 edges/);
    expect(() => read(JSON.stringify({ ...snapshot, edges: [0, 0, 8, 1, 0, 0] }))).toThrow(/edge 2 leads to no node/);
  });

  test("of a real process has the counts of its header", () => {
    const cwd = newFolder();
    execFileSync(process.execPath, ["-e", "v8.writeHeapSnapshot('real')"], { cwd });
    const bytes = readFileSync(join(cwd, "real"));
    const { node_count: nodes, edge_count: edges } = JSON.parse(bytes).snapshot;
    expect(inspect(read(bytes, "real"))).toMatchObject({ nodes, edges });
  });
});
