import { type Graph, ownerCounts } from "../../../../workloads/data/graph.js";

// Everything here looks at owning edges alone, and nothing recurses.

interface Search {
  enter(vertex: number): void;
  /** An edge to a vertex that was entered before. `isOpen` says that it has not been left yet. */
  meet(vertex: number, target: number, isOpen: boolean, edge: number): void;
  leave(vertex: number, parent: number | undefined): void;
}

const [NEW, OPEN, LEFT] = [0, 1, 2];
/** A step of a search's path is a vertex, its next edge and the end of its edges, which then share a line of the cache. */
const [VERTEX, EDGE, END, STEP] = [0, 1, 2, 3];

function depthFirst({ nodes, offsets, targets, owning }: Graph, starts: Iterable<number>, search: Search): void {
  const states = new Uint8Array(nodes);
  const path = new Int32Array(STEP * nodes);
  const enter = (vertex: number, top: number): number => {
    states[vertex] = OPEN;
    path[top + VERTEX] = vertex;
    path[top + EDGE] = offsets[vertex];
    path[top + END] = offsets[vertex] + owning[vertex];
    search.enter(vertex);
    return top;
  };
  for (const start of starts) {
    if (states[start] !== NEW) continue;
    for (let top = enter(start, 0); top >= 0; ) {
      const vertex = path[top + VERTEX];
      if (path[top + EDGE] === path[top + END]) {
        states[vertex] = LEFT;
        top -= STEP;
        search.leave(vertex, top >= 0 ? path[top + VERTEX] : undefined);
        continue;
      }
      const edge = path[top + EDGE]++;
      const target = targets[edge];
      if (states[target] === NEW) top = enter(target, top + STEP);
      else search.meet(vertex, target, states[target] === OPEN, edge);
    }
  }
}

export interface Components {
  /** Each vertex's strongly connected component. */
  readonly of: Int32Array;
  /** The components that hold a cycle, and the vertices in them. */
  readonly cyclic: number;
  readonly onCycles: readonly number[];
  /** The same by vertex, for going through them in the order of the file, which is far quicker on a large one. */
  readonly isOnCycle: Uint8Array;
  /** The vertices on the longest chain of ownership, with each component counted as one. */
  readonly depth: number;
}

/** Tarjan's algorithm. It finishes a component after all that the component owns, which gives the depths too. */
export function components(graph: Graph): Components {
  const { nodes } = graph;
  const entered = new Int32Array(nodes);
  const lowest = new Int32Array(nodes);
  const of = new Int32Array(nodes).fill(-1);
  /** The longest chain below a vertex, and once its component is finished, the longest from there. */
  const depths = new Int32Array(nodes);
  const isOnCycle = new Uint8Array(nodes);
  const waiting: number[] = [];
  const onCycles: number[] = [];
  let clock = 0;
  let cyclic = 0;
  let depth = 0;

  const finish = (root: number): void => {
    const members = waiting.splice(waiting.lastIndexOf(root));
    for (const member of members) of[member] = root;
    depth = Math.max(depth, ++depths[root]);
    if (members.length === 1 && !isOnCycle[root]) return;
    cyclic++;
    for (const member of members) {
      onCycles.push(member);
      isOnCycle[member] = 1;
    }
  };

  depthFirst(graph, entered.keys(), {
    enter(vertex) {
      entered[vertex] = lowest[vertex] = clock++;
      waiting.push(vertex);
    },
    meet(vertex, target) {
      if (target === vertex) isOnCycle[vertex] = 1;
      else if (of[target] < 0) lowest[vertex] = Math.min(lowest[vertex], entered[target]);
      else depths[vertex] = Math.max(depths[vertex], depths[of[target]]);
    },
    leave(vertex, parent) {
      if (lowest[vertex] === entered[vertex]) finish(vertex);
      if (parent === undefined) return;
      lowest[parent] = Math.min(lowest[parent], lowest[vertex]);
      depths[parent] = Math.max(depths[parent], depths[vertex]);
    },
  });
  return { of, cyclic, onCycles, isOnCycle, depth };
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

export interface Weakening {
  /** Pairs of a source and a place in `targets`. */
  readonly pairs: readonly number[];
  /** A number for each vertex, which falls along every other edge. */
  readonly heights: Int32Array;
}

/**
 * Edges that leave no cycle once they no longer own: the back edges of a depth-first search. None of them can be spared,
 * since each closes a cycle with the search tree alone. The smallest such set is NP-hard to find, so this takes the
 * better of two orders: the file's, and vertices that own most and are owned least.
 */
export function edgesToWeaken(graph: Graph, { onCycles }: Components): Weakening {
  const surplus = ownerCounts(graph).map((owners, vertex) => graph.owning[vertex] - owners);
  const backEdges = (starts: Iterable<number>): Weakening => {
    const pairs: number[] = [];
    const heights = new Int32Array(graph.nodes);
    let left = 0;
    depthFirst(graph, starts, {
      enter() {},
      meet: (vertex, _, isOpen, edge) => isOpen && pairs.push(vertex, edge),
      leave(vertex) {
        heights[vertex] = left++;
      },
    });
    return { pairs, heights };
  };
  const [plain, sorted] = [backEdges(surplus.keys()), backEdges(onCycles.toSorted((a, b) => surplus[b] - surplus[a]))];
  return sorted.pairs.length < plain.pairs.length ? sorted : plain;
}

/** The shortest path from one vertex to another, with both ends, of those whose every step is allowed. */
export function shortestPath(
  { nodes, offsets, targets, owning }: Graph,
  from: number,
  to: number,
  allows: (source: number, target: number) => boolean,
): number[] {
  const parents = new Int32Array(nodes).fill(-1);
  const queue = [from];
  parents[from] = from;
  for (let next = 0; next < queue.length && parents[to] < 0; next++) {
    const vertex = queue[next];
    for (let edge = offsets[vertex]; edge < offsets[vertex] + owning[vertex]; edge++) {
      const target = targets[edge];
      if (parents[target] >= 0 || !allows(vertex, target)) continue;
      parents[target] = vertex;
      queue.push(target);
    }
  }
  const path = [to];
  while (path[path.length - 1] !== from) path.push(parents[path[path.length - 1]]);
  return path.reverse();
}
