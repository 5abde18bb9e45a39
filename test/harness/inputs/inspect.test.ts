import fc from "fast-check";
import { expect, test } from "vitest";
import { inspect } from "../../../harness/inputs/graphs/analysis/inspect.js";
import { read } from "./reading.js";

const inspectEdges = (edges) => inspect(read(`from,to\n${edges.map((edge) => edge.join()).join("\n")}`));
const N = 8;

/** The length of the shortest path of at least one edge between any two vertices, by Floyd and Warshall. */
function distances(edges) {
  const d = Array.from({ length: N }, () => Array(N).fill(Number.POSITIVE_INFINITY));
  for (const [a, b] of edges) d[a][b] = 1;
  for (const k of d.keys())
    for (const a of d.keys()) for (const b of d.keys()) d[a][b] = Math.min(d[a][b], d[a][k] + d[k][b]);
  return d;
}
const girth = (edges) => Math.min(...distances(edges).map((row, vertex) => row[vertex]));

test("the leak, the shortest cycle and the cure agree with brute force", () => {
  const vertex = fc.nat(N - 1);
  const property = fc.property(fc.array(fc.tuple(vertex, vertex), { minLength: 1, maxLength: 14 }), (edges) => {
    const found = inspectEdges(edges);
    const d = distances(edges);
    const onCycles = [...d.keys()].filter((a) => d[a][a] <= N);
    expect(found.nodesOnCycles).toBe(onCycles.length);
    expect(found.leakedNodes).toBe([...d.keys()].filter((b) => onCycles.some((a) => d[a][b] <= N)).length);

    const cycle = found.exampleCycle;
    expect(cycle.length || Number.POSITIVE_INFINITY).toBe(girth(edges));
    for (const [index, name] of cycle.entries()) expect(d[name][cycle[(index + 1) % cycle.length]]).toBe(1);

    const kept = edges.filter((edge) => !found.edgesToWeaken.some((weak) => weak.join() === edge.join()));
    expect(girth(kept)).toBe(Number.POSITIVE_INFINITY);
    for (const weak of found.edgesToWeaken) expect(girth([...kept, weak])).toBeLessThanOrEqual(N);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("one edge that every cycle shares is the whole cure", () => {
  const fan = Array.from({ length: 50 }, (_, i) => [
    ["b", `c${i}`],
    [`c${i}`, "a"],
  ]).flat();
  expect(inspectEdges([["a", "b"], ...fan]).edgesToWeaken).toEqual([["a", "b"]]);
});

test("depth counts a group of cycles as one, and shared nodes have two owners", () => {
  expect(inspectEdges(["ab", "bc", "cb", "cd", "ad"].map((edge) => [...edge]))).toMatchObject({
    depth: 3,
    sharedNodes: 2,
    cycles: 1,
  });
});

test("a cycle of 200,000 nodes needs no stack", () => {
  const ring = Array.from({ length: 200_000 }, (_, i) => [i, (i + 1) % 200_000]);
  expect(inspectEdges(ring)).toMatchObject({ leakedNodes: 200_000, cycles: 1, edgesToWeaken: { length: 1 } });
});
