import type { Borrowed, Seen } from "../strategies/container.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { forestRoots, type Graph } from "./data/graph.js";
import { graphFor } from "./parts/random-graph.js";
import { expectedSum, graphs, naturalForm } from "./structures/graph.js";
import { defineWorkload } from "./workload.js";

const VERTICES_PER_WALK = 256;
const LONGEST_WALK = 8;

/** A change goes from one of the held vertices along some edges, and adds 1 to the value of each vertex on the way. */
interface Walk {
  readonly start: number;
  readonly edges: number[];
  readonly vertices: number[];
}

function planWalks(graph: Graph, seed: number): Walk[] {
  const random = new Random(seed);
  const roots = forestRoots(graph);
  return Array.from({ length: Math.ceil(graph.nodes / VERTICES_PER_WALK) }, () => {
    const start = random.below(roots?.length ?? graph.nodes);
    const walk: Walk = { start, edges: [], vertices: [roots?.[start] ?? start] };
    for (let [at] = walk.vertices; walk.edges.length < LONGEST_WALK && graph.offsets[at + 1] > graph.offsets[at]; ) {
      const edge = random.below(graph.offsets[at + 1] - graph.offsets[at]);
      at = graph.targets[graph.offsets[at] + edge];
      walk.edges.push(edge);
      walk.vertices.push(at);
    }
    return walk;
  });
}

export default defineWorkload({
  name: "graph-copy",
  reveals: "The whole life of a structure: build it, walk it, copy it, change a little of the copy, and destroy both.",
  size: { default: 10_000, unit: "vertices" },
  phases: ["build", "traverse", "copy", "change", "check", "teardown"],
  takesInput: true,
  form: (capabilities, params) => naturalForm(graphFor(params), capabilities),

  expected(params) {
    const graph = graphFor(params);
    const values = new Int32Array(graph.nodes);
    for (const { vertices } of planWalks(graph, params.seed)) for (const vertex of vertices) values[vertex]++;
    return [expectedSum(graph), expectedSum(graph, values), expectedSum(graph)].reduce(fold, 0);
  },

  prepare(c, params, capabilities) {
    const graph = graphFor(params);
    const walks = planWalks(graph, params.seed);
    const { build, gather, traverse, cross, addToValue } = graphs(c, graph, naturalForm(graph, capabilities));
    const sum = (table: Seen): number => traverse(c.shapeOf(table).owning, (index) => c.peek(table, index) as Seen);
    return (nextPhase) => {
      const original = gather(build());
      nextPhase();
      const before = sum(original);
      nextPhase();
      const copy = c.copy(original);
      nextPhase();
      for (const { start, edges } of walks) {
        let vertex = c.child(copy, start) as Borrowed;
        addToValue(vertex, 1);
        for (const edge of edges) {
          vertex = cross(vertex, edge);
          addToValue(vertex, 1);
        }
      }
      nextPhase();
      const checksum = fold(fold(before, sum(copy)), sum(original));
      nextPhase();
      c.drop(copy);
      c.drop(original);
      return checksum;
    };
  },
});
