import { WORD_BYTES } from "../../../../strategies/heap/heap.js";
import { memoised } from "../../../../workloads/common/memoised.js";
import { eachOwned, freedVertices, type Graph, ownerCounts } from "../../../../workloads/data/graph.js";
import type { Anatomy, Input, Reading } from "../input.js";
import { type Cure, curesFor } from "./cure.js";
import { components, edgesToWeaken, shortestCycle } from "./cycles.js";
import { type Drawing, drawing, leadingCycles, MOST_DRAWN } from "./leading-cycles.js";
import { programGraph } from "./program-graph.js";

interface Amount {
  nodes: number;
  bytes: number;
}

/** The leak and its cure by class and field, where the file has those. */
interface ByClass {
  /** The program's classes that leak most, each with the arrays, strings and closures that its objects hold. */
  readonly leakedClasses: (Amount & { name: string })[];
  readonly leakedByProgram: Amount;
  readonly leakedByEngine: Amount;
  readonly cures: (Omit<Cure, "example" | "fields"> & { fields: string[] })[];
}

export interface Inspection extends Reading, Partial<ByClass> {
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
  /** What reference counting keeps when every outside reference is dropped. Null if links were not followed. */
  readonly leakedNodes: number | null;
  readonly exampleCycle: readonly string[];
  /** False if the search for a shorter one was cut short, or if it is the example of the first cure. */
  readonly exampleIsShortest: boolean;
  /** Making all of these non-owning stops the leak. */
  readonly edgesToWeaken: readonly (readonly [source: string, target: string])[];
  readonly leadingCycles: Drawing[];
}

const MOST_CLASSES = 10;

function byClass(graph: Graph, anatomy: Anatomy, freed: Int32Array): { found: ByClass; examples: Cure["example"][] } {
  const program = programGraph(graph, anatomy);
  const isFreed = new Uint8Array(graph.nodes);
  for (const vertex of freed) isFreed[vertex] = 1;
  const [leakedByProgram, leakedByEngine] = [0, 1].map((): Amount => ({ nodes: 0, bytes: 0 }));
  const classes = new Map<string, Amount & { name: string }>();
  const amountOf = memoised((name: string) => ({ name, nodes: 0, bytes: 0 }), classes);
  for (let vertex = 0; vertex < graph.nodes; vertex++) {
    if (isFreed[vertex]) continue;
    const object = program.objectOf[vertex];
    for (const amount of object >= 0 ? [leakedByProgram, amountOf(anatomy.classOf(object))] : [leakedByEngine]) {
      amount.nodes++;
      amount.bytes += graph.sizes[vertex] * WORD_BYTES;
    }
  }
  const leakedClasses = [...classes.values()]
    .sort((a, b) => b.bytes - a.bytes || b.nodes - a.nodes)
    .slice(0, MOST_CLASSES);
  const all = curesFor(program);
  const cures = all.map(({ example: _, fields, ...rest }) => ({ fields: [...fields], ...rest }));
  return {
    found: { leakedClasses, leakedByProgram, leakedByEngine, cures },
    examples: all.map(({ example }) => example),
  };
}

export function inspect({ graph, nameOf, reading, anatomy, lacksLinks }: Input): Inspection {
  const groups = components(graph);
  const freed = freedVertices(graph);
  const { found, examples = [] } = anatomy && groups.cyclic > 0 ? byClass(graph, anatomy, freed) : {};
  // The shortest of all would be one of the engine's.
  const { cycle, proven } = examples[0] ? { cycle: examples[0].vertices, proven: false } : shortestCycle(graph, groups);
  const weakening = groups.cyclic > 0 ? edgesToWeaken(graph, groups) : { pairs: [], heights: new Int32Array() };
  const { pairs } = weakening;
  const names = new Array<string>(pairs.length > 0 ? graph.nodes : 0);
  let selfLoops = 0;
  for (let vertex = 0; vertex < graph.nodes; vertex++) {
    if (!groups.isOnCycle[vertex]) continue;
    names[vertex] = nameOf(vertex);
    eachOwned(graph, vertex, (target) => void (target === vertex && selfLoops++));
  }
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
    leakedNodes: lacksLinks ? null : graph.nodes - freed.length,
    exampleCycle: cycle.map(nameOf),
    exampleIsShortest: proven,
    edgesToWeaken: Array.from({ length: pairs.length / 2 }, (_, at) => [
      names[pairs[2 * at]],
      names[graph.targets[pairs[2 * at + 1]]],
    ]),
    leadingCycles:
      examples.length > 0
        ? examples.slice(0, MOST_DRAWN).map(({ vertices, fields }) => drawing(vertices, nameOf, fields))
        : leadingCycles(graph, groups, weakening).map((vertices) => drawing(vertices, nameOf)),
    ...found,
  };
}
