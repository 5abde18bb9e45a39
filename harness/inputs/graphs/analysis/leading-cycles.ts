import type { Graph } from "../../../../workloads/data/graph.js";
import { type Components, shortestPath, type Weakening } from "./cycles.js";

/** A cycle to draw. Each node owns the next, and the last one's edge back to the first is the one to weaken. */
export interface Drawing {
  /** What a long cycle has in its middle is left out, and `omitted` says how many nodes that is. */
  readonly nodes: string[];
  readonly omitted: number;
  /** The field by which each of `nodes` owns the next, where the file has fields. */
  readonly fields?: string[];
}

export const MOST_DRAWN = 4;
/** Half of them before the gap, and half after it. */
const MOST_NODES = 6;
const LONGEST_NAME = 60;

export function drawing(
  vertices: readonly number[],
  nameOf: (vertex: number) => string,
  fields?: readonly string[],
): Drawing {
  const isShown = (_: unknown, index: number): boolean =>
    index < MOST_NODES / 2 || index >= vertices.length - MOST_NODES / 2;
  const nodes = vertices
    .filter(isShown)
    .map(nameOf)
    .map((name) => (name.length > LONGEST_NAME ? `…${name.slice(-LONGEST_NAME)}` : name));
  return { nodes, omitted: vertices.length - nodes.length, fields: fields?.filter(isShown) };
}

/** A cycle from each of the largest groups, and then further ones from those. Each has just one of the edges to weaken. */
export function leadingCycles(graph: Graph, groups: Components, { pairs, heights }: Weakening): number[][] {
  const sizes = new Int32Array(graph.nodes);
  for (const vertex of groups.onCycles) sizes[groups.of[vertex]]++;
  const turns = new Int32Array(graph.nodes);
  const candidates: { source: number; target: number; turn: number }[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const source = pairs[at];
    if (turns[groups.of[source]] === MOST_DRAWN) continue;
    const target = graph.targets[pairs[at + 1]];
    const isRepeat = candidates.slice(-MOST_DRAWN).some((each) => each.source === source && each.target === target);
    if (!isRepeat) candidates.push({ source, target, turn: turns[groups.of[source]]++ });
  }
  return candidates
    .sort((a, b) => a.turn - b.turn || sizes[groups.of[b.source]] - sizes[groups.of[a.source]])
    .slice(0, MOST_DRAWN)
    .map(({ source, target }) =>
      shortestPath(
        graph,
        target,
        source,
        (from, to) =>
          heights[to] < heights[from] && heights[to] >= heights[source] && groups.of[to] === groups.of[source],
      ),
    );
}
