/**
 * A directed graph in compressed rows: the compact form in which any input reaches the workers. The edges of
 * vertex `v` are `targets[offsets[v]]` up to `targets[offsets[v + 1]]`, and the first `owning[v]` of them own.
 */
export interface Graph {
  readonly nodes: number;
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
  readonly owning: Int32Array;
  /** The size of each vertex in words, edges included, where the input gives one. Otherwise 0. */
  readonly sizes: Int32Array;
}

export function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** Collects edges in any order. */
export class GraphBuilder {
  edges = 0;
  /** Pairs of a source and a target. A non-owning edge has the complement of its target. */
  private pairs: Int32Array = new Int32Array(1024);

  add(source: number, target: number, owning = true): void {
    if (2 * this.edges === this.pairs.length) this.pairs = doubled(this.pairs);
    this.pairs[2 * this.edges] = source;
    this.pairs[2 * this.edges++ + 1] = owning ? target : ~target;
  }

  /** @param origins Receives, for each place in `targets`, the number of its edge in the order of `add`. */
  build(nodes: number, sizes: Int32Array = new Int32Array(nodes), origins?: Int32Array): Graph {
    const { pairs, edges } = this;
    const offsets = new Int32Array(nodes + 1);
    const owning = new Int32Array(nodes);
    for (let edge = 0; edge < edges; edge++) {
      offsets[pairs[2 * edge] + 1]++;
      if (pairs[2 * edge + 1] >= 0) owning[pairs[2 * edge]]++;
    }
    for (let vertex = 0; vertex < nodes; vertex++) offsets[vertex + 1] += offsets[vertex];

    const targets = new Int32Array(edges);
    const nextOwning = offsets.slice(0, nodes);
    const nextWeak = nextOwning.map((offset, vertex) => offset + owning[vertex]);
    for (let edge = 0; edge < edges; edge++) {
      const source = pairs[2 * edge];
      const target = pairs[2 * edge + 1];
      const place = target >= 0 ? nextOwning[source]++ : nextWeak[source]++;
      targets[place] = target >= 0 ? target : ~target;
      if (origins) origins[place] = edge;
    }
    return { nodes, offsets, targets, owning, sizes };
  }
}

export function eachOwned(graph: Graph, vertex: number, visit: (target: number) => void): void {
  const start = graph.offsets[vertex];
  for (let edge = start; edge < start + graph.owning[vertex]; edge++) visit(graph.targets[edge]);
}

/** For each vertex, the number of edges that own it. */
export function ownerCounts(graph: Graph): Int32Array {
  const owners = new Int32Array(graph.nodes);
  const count = (target: number): void => void owners[target]++;
  for (let vertex = 0; vertex < graph.nodes; vertex++) eachOwned(graph, vertex, count);
  return owners;
}

/** The vertices that reference counting frees once every outside reference is gone. It leaks all the others. */
export function freedVertices(graph: Graph): Int32Array {
  const owners = ownerCounts(graph);
  const dead = new Int32Array(graph.nodes);
  let freed = 0;
  for (let vertex = 0; vertex < graph.nodes; vertex++) if (owners[vertex] === 0) dead[freed++] = vertex;
  const release = (target: number): void => {
    if (--owners[target] === 0) dead[freed++] = target;
  };
  for (let i = 0; i < freed; i++) eachOwned(graph, dead[i], release);
  return dead.subarray(0, freed);
}

/** The roots, if every edge owns, no vertex has two owners and there is no cycle. */
export function forestRoots(graph: Graph): number[] | undefined {
  const owners = ownerCounts(graph);
  const roots: number[] = [];
  for (let vertex = 0; vertex < graph.nodes; vertex++) {
    if (owners[vertex] > 1 || graph.owning[vertex] < graph.offsets[vertex + 1] - graph.offsets[vertex])
      return undefined;
    if (owners[vertex] === 0) roots.push(vertex);
  }
  return freedVertices(graph).length === graph.nodes ? roots : undefined;
}
