import { Random } from "../common/random.js";
import { type Graph, GraphBuilder } from "../data/graph.js";
import type { WorkloadParams } from "../workload.js";

const MOST_EDGES = 6;

/** The user's graph, or else one whose vertices have 1 to 6 edges to random targets. Such a graph has a cycle. */
export function graphFor({ input, size, seed }: WorkloadParams): Graph {
  if (input) return input;
  const random = new Random(seed);
  const builder = new GraphBuilder();
  for (let vertex = 0; vertex < size; vertex++) {
    for (let edges = 1 + random.below(MOST_EDGES); edges > 0; edges--) builder.add(vertex, random.below(size));
  }
  return builder.build(size);
}
