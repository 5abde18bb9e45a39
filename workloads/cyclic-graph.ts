import type { Container, Seen } from "../strategies/container.js";
import type { Graph } from "./data/graph.js";
import { graphFor } from "./parts/random-graph.js";
import { expectedSum, type GraphForm, graphs, naturalForm } from "./structures/graph.js";
import { defineWorkload, type Iteration } from "./workload.js";

export function buildTraverseRelease(c: Container, graph: Graph, form: GraphForm): Iteration {
  const { build, gather, traverse } = graphs(c, graph, form);
  return (nextPhase) => {
    const held = form === "owner table" ? [gather(build())] : build();
    nextPhase();
    const sum =
      form === "owner table"
        ? traverse(graph.nodes, (index) => c.peek(held[0], index) as Seen)
        : traverse(held.length, (index) => held[index]);
    nextPhase();
    for (let index = 0; index < held.length; index++) c.drop(held[index]);
    return sum;
  };
}

export default defineWorkload({
  name: "cyclic-graph",
  reveals:
    "What becomes of a graph with cycles once every outside reference is dropped: plain counts never reach zero.",
  size: { default: 20_000, unit: "vertices" },
  phases: ["build", "traverse", "release"],
  takesInput: true,
  form: (capabilities, params) => naturalForm(graphFor(params), capabilities),
  expected: (params) => expectedSum(graphFor(params)),
  prepare(c, params, capabilities) {
    const graph = graphFor(params);
    return buildTraverseRelease(c, graph, naturalForm(graph, capabilities));
  },
});
