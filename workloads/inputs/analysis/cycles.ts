import { eachOwned, type Graph, ownerCounts } from "../graph.js";

// Everything here looks at owning edges alone, and nothing recurses.

interface Search {
  enter(vertex: number): void;
  /** An edge to a vertex that was entered before. `isOpen` says that it has not been left yet. */
  meet(vertex: number, target: number, isOpen: boolean, edge: number): void;
  leave?(vertex: number, parent: number | undefined): void;
}

function depthFirst({ nodes, offsets, targets, owning }: Graph, starts: Iterable<number>, search: Search): void {
  const [NEW, OPEN, LEFT] = [0, 1, 2];
  const states = new Uint8Array(nodes);
  const nextEdge = offsets.slice();
  const path = new Int32Array(nodes);
  let length = 0;
  const enter = (vertex: number): void => {
    states[vertex] = OPEN;
    path[length++] = vertex;
    search.enter(vertex);
  };
  for (const start of starts) {
    if (states[start] === NEW) enter(start);
    while (length > 0) {
      const vertex = path[length - 1];
      if (nextEdge[vertex] === offsets[vertex] + owning[vertex]) {
        states[vertex] = LEFT;
        length--;
        search.leave?.(vertex, length > 0 ? path[length - 1] : undefined);
        continue;
      }
      const target = targets[nextEdge[vertex]++];
      if (states[target] === NEW) enter(target);
      else search.meet(vertex, target, states[target] === OPEN, nextEdge[vertex] - 1);
    }
  }
}

export interface Components {
  /** Each vertex's strongly connected component. */
  readonly of: Int32Array;
  /** The components that hold a cycle, and the vertices in them. */
  readonly cyclic: number;
  readonly onCycles: readonly number[];
  /** The vertices on the longest chain of ownership, with each component counted as one. */
  readonly depth: number;
}

/** Tarjan's algorithm. It finishes a component after all that the component owns, which gives the depths too. */
export function components(graph: Graph): Components {
  const { nodes } = graph;
  const entered = new Int32Array(nodes);
  const lowest = new Int32Array(nodes);
  const of = new Int32Array(nodes).fill(-1);
  const depths = new Int32Array(nodes);
  const waiting: number[] = [];
  const onCycles: number[] = [];
  let clock = 0;
  let cyclic = 0;
  let depth = 0;

  const finish = (root: number): void => {
    const members = waiting.splice(waiting.lastIndexOf(root));
    for (const member of members) of[member] = root;
    let hasCycle = false;
    const measure = (target: number): void => {
      if (of[target] === root) hasCycle = true;
      else depths[root] = Math.max(depths[root], depths[of[target]]);
    };
    for (const member of members) eachOwned(graph, member, measure);
    depth = Math.max(depth, ++depths[root]);
    if (!hasCycle) return;
    cyclic++;
    for (const member of members) onCycles.push(member);
  };

  depthFirst(graph, entered.keys(), {
    enter(vertex) {
      entered[vertex] = lowest[vertex] = clock++;
      waiting.push(vertex);
    },
    meet(vertex, target) {
      if (of[target] < 0) lowest[vertex] = Math.min(lowest[vertex], entered[target]);
    },
    leave(vertex, parent) {
      if (lowest[vertex] === entered[vertex]) finish(vertex);
      else if (parent !== undefined) lowest[parent] = Math.min(lowest[parent], lowest[vertex]);
    },
  });
  return { of, cyclic, onCycles, depth };
}

/** The search for a shorter cycle may look at each edge this many times on average, and at least at so many. */
const PASSES = 8;
const LEAST_EFFORT = 5_000_000;

/**
 * A shortest cycle, by a breadth-first search from each vertex on one. That is quadratic at worst, so it stops at a
 * linear budget and says whether it got to the end.
 */
export function shortestCycle(graph: Graph, { of, onCycles }: Components): { cycle: number[]; proven: boolean } {
  const { offsets, targets, owning } = graph;
  for (const vertex of onCycles) {
    for (let edge = offsets[vertex]; edge < offsets[vertex] + owning[vertex]; edge++) {
      if (targets[edge] === vertex) return { cycle: [vertex], proven: true };
    }
  }
  const reachedFrom = new Int32Array(graph.nodes).fill(-1);
  const parents = new Int32Array(graph.nodes);
  const searched = new Uint8Array(graph.nodes);
  let effort = Math.max(LEAST_EFFORT, PASSES * targets.length);
  let best: number[] = [];

  const searchFrom = (start: number): void => {
    let frontier = [start];
    for (let length = 1; frontier.length > 0 && (best.length === 0 || length < best.length); length++) {
      const next: number[] = [];
      const isLast = length + 1 === best.length;
      for (const vertex of frontier) {
        effort -= owning[vertex];
        for (let edge = offsets[vertex]; edge < offsets[vertex] + owning[vertex]; edge++) {
          const target = targets[edge];
          if (target === start) {
            best = [vertex];
            for (let at = vertex; at !== start; at = parents[at]) best.push(parents[at]);
            best.reverse();
            return;
          }
          if (isLast || searched[target] || of[target] !== of[start] || reachedFrom[target] === start) continue;
          reachedFrom[target] = start;
          parents[target] = vertex;
          next.push(target);
        }
      }
      frontier = next;
    }
  };

  for (const start of onCycles) {
    if (best.length === 2) break;
    if (effort < 0) return { cycle: best, proven: false };
    searchFrom(start);
    // Every cycle through it has now been weighed.
    searched[start] = 1;
  }
  return { cycle: best, proven: true };
}

/**
 * Edges that leave no cycle once they no longer own, as pairs of a source and a place in `targets`: the back edges of a
 * depth-first search. None of them can be spared, since each closes a cycle with the search tree alone. The smallest
 * such set is NP-hard to find, so this takes the better of two orders: the file's, and vertices that own most and are
 * owned least.
 */
export function edgesToWeaken(graph: Graph, { onCycles }: Components): number[] {
  const surplus = ownerCounts(graph).map((owners, vertex) => graph.owning[vertex] - owners);
  const backEdges = (starts: Iterable<number>): number[] => {
    const pairs: number[] = [];
    depthFirst(graph, starts, { enter() {}, meet: (vertex, _, isOpen, edge) => isOpen && pairs.push(vertex, edge) });
    return pairs;
  };
  const [plain, sorted] = [backEdges(surplus.keys()), backEdges(onCycles.toSorted((a, b) => surplus[b] - surplus[a]))];
  return sorted.length < plain.length ? sorted : plain;
}

/** The shortest path from one vertex to another of its component, with both ends. It takes no edge that is barred. */
export function pathWithin(graph: Graph, { of }: Components, from: number, to: number, barred?: Uint8Array): number[] {
  const { offsets, targets, owning } = graph;
  const parents = new Int32Array(graph.nodes).fill(-1);
  const queue = [from];
  parents[from] = from;
  for (let next = 0; next < queue.length && parents[to] < 0; next++) {
    const vertex = queue[next];
    for (let edge = offsets[vertex]; edge < offsets[vertex] + owning[vertex]; edge++) {
      const target = targets[edge];
      if (barred?.[edge] || parents[target] >= 0 || of[target] !== of[from]) continue;
      parents[target] = vertex;
      queue.push(target);
    }
  }
  const path = [to];
  while (path[path.length - 1] !== from) path.push(parents[path[path.length - 1]]);
  return path.reverse();
}
