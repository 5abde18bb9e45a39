import { components, edgesToWeaken, shortestCycle } from "./cycles.js";
import { countFreed, eachOwned, ownerCounts } from "./graph.js";
import type { Reading } from "./input.js";
import type { Input } from "./read.js";

export interface Inspection extends Reading {
  readonly nodes: number;
  readonly edges: number;
  readonly nonOwningEdges: number;
  readonly selfLoops: number;
  /** The nodes on the longest chain of ownership, with each group of cycles counted as one. */
  readonly depth: number;
  /** Nodes that more than one edge owns. */
  readonly sharedNodes: number;
  /** Groups of nodes that all own each other, and the nodes in them. */
  readonly cycles: number;
  readonly nodesOnCycles: number;
  /** What reference counting keeps when every outside reference is dropped. */
  readonly leakedNodes: number;
  readonly exampleCycle: readonly string[];
  /** False if the search for a shorter one was cut short. */
  readonly exampleIsShortest: boolean;
  /** Making all of these non-owning stops the leak. */
  readonly edgesToWeaken: readonly (readonly [source: string, target: string])[];
}

export function inspect({ graph, nameOf, reading }: Input): Inspection {
  const groups = components(graph);
  const { cycle, proven } = shortestCycle(graph, groups);
  const weaken = groups.cyclic > 0 ? edgesToWeaken(graph, groups) : [];
  let selfLoops = 0;
  for (const vertex of groups.onCycles) eachOwned(graph, vertex, (target) => void (target === vertex && selfLoops++));
  return {
    nodes: graph.nodes,
    edges: graph.targets.length,
    ...reading,
    nonOwningEdges: graph.owning.reduce((left, owning) => left - owning, graph.targets.length),
    selfLoops,
    depth: groups.depth,
    sharedNodes: ownerCounts(graph).filter((owners) => owners > 1).length,
    cycles: groups.cyclic,
    nodesOnCycles: groups.onCycles.length,
    leakedNodes: graph.nodes - countFreed(graph),
    exampleCycle: cycle.map(nameOf),
    exampleIsShortest: proven,
    edgesToWeaken: Array.from({ length: weaken.length / 2 }, (_, at) => [
      nameOf(weaken[2 * at]),
      nameOf(weaken[2 * at + 1]),
    ]),
  };
}
