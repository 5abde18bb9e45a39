import type { Borrowed, Container, Owned, Seen, Shape } from "../../strategies/container.js";
import { shape } from "../../strategies/shape.js";
import type { Capabilities } from "../../strategies/strategy.js";
import { mix } from "../common/checksum.js";
import { forestRoots, type Graph } from "../data/graph.js";

/**
 * - `ownership tree`: each vertex is moved into the one edge that leads to it.
 * - `owning edges`: each edge is one more owner of its target.
 * - `owner table`: one table owns every vertex, and no edge owns.
 */
export type GraphForm = "ownership tree" | "owning edges" | "owner table";

/** The form that a skilled programmer would give this graph under this strategy. */
export function naturalForm(graph: Graph, { share }: Capabilities): GraphForm {
  if (forestRoots(graph)) return "ownership tree";
  return share === "alias" ? "owning edges" : "owner table";
}

/** A vertex is one node: its edges, then its id, a value, and whatever pads it to the size that the input gives. */
const [ID, VALUE, FIXED_WORDS] = [0, 1, 2];

export interface Graphs {
  /** Builds the graph, and returns the references that the program holds: to the roots, or else to every vertex. */
  build(): Owned[];
  /** Moves those references into one node. */
  gather(held: readonly Owned[]): Owned;
  /** Visits every vertex and edge by following edges from `count` starts, and sums them as `expectedSum` does. */
  traverse(count: number, startAt: (index: number) => Seen): number;
  /** Borrows the target of an edge. */
  cross(vertex: Borrowed, edge: number): Borrowed;
  addToValue(vertex: Borrowed, amount: number): void;
}

export function graphs(c: Container, graph: Graph, form: GraphForm): Graphs {
  const { nodes, offsets, targets, owning, sizes } = graph;
  const shapes = Array.from({ length: nodes }, (_, vertex): Shape => {
    const edges = offsets[vertex + 1] - offsets[vertex];
    const owns = form === "owner table" ? 0 : owning[vertex];
    return shape({ owns, points: edges - owns, words: Math.max(FIXED_WORDS, sizes[vertex] - edges) });
  });
  const roots = form === "ownership tree" ? forestRoots(graph) : undefined;
  const visited = new Uint8Array(nodes);

  return {
    build() {
      const vertices = new Array<Owned>(nodes);
      for (let id = 0; id < nodes; id++) {
        const type = shapes[id];
        const vertex = c.create(type);
        c.write(vertex, type.links + ID, id);
        for (let slot = type.links + VALUE; slot < type.slots; slot++) c.write(vertex, slot, 0);
        vertices[id] = vertex;
      }
      for (let id = 0; id < nodes; id++) {
        const type = shapes[id];
        for (let edge = 0; edge < type.links; edge++) {
          const target = vertices[targets[offsets[id] + edge]];
          if (edge >= type.owning) c.point(vertices[id], edge, target);
          else c.attach(vertices[id], edge, roots ? target : c.share(target));
        }
      }
      return roots ? roots.map((id) => vertices[id]) : vertices;
    },
    gather(held) {
      const table = c.create(shape({ owns: held.length }));
      for (let slot = 0; slot < held.length; slot++) c.attach(table, slot, held[slot]);
      return table;
    },
    traverse(count, startAt) {
      visited.fill(0);
      const stack: Seen[] = [];
      const discover = (vertex: Seen): number => {
        const id = c.read(vertex, c.shapeOf(vertex).links + ID);
        if (visited[id] === 0) stack.push(vertex);
        visited[id] = 1;
        return id;
      };
      let sum = 0;
      for (let index = 0; index < count; index++) {
        discover(startAt(index));
        for (let vertex = stack.pop(); vertex; vertex = stack.pop()) {
          const { owning: owns, links } = c.shapeOf(vertex);
          const id = c.read(vertex, links + ID);
          sum = (sum + mix(~id, c.read(vertex, links + VALUE))) | 0;
          for (let edge = 0; edge < links; edge++) {
            const target = edge < owns ? c.peek(vertex, edge) : c.follow(vertex, edge);
            sum = (sum + mix(id, discover(target as Seen))) | 0;
          }
        }
      }
      return sum;
    },
    cross: (vertex, edge) =>
      (edge < c.shapeOf(vertex).owning ? c.child(vertex, edge) : c.follow(vertex, edge)) as Borrowed,
    addToValue(vertex, amount) {
      const slot = c.shapeOf(vertex).links + VALUE;
      c.write(vertex, slot, c.read(vertex, slot) + amount);
    },
  };
}

/** What `traverse` must return, from the rows alone. */
export function expectedSum({ nodes, offsets, targets }: Graph, values: Int32Array = new Int32Array(nodes)): number {
  let sum = 0;
  for (let id = 0; id < nodes; id++) {
    sum = (sum + mix(~id, values[id])) | 0;
    for (let edge = offsets[id]; edge < offsets[id + 1]; edge++) sum = (sum + mix(id, targets[edge])) | 0;
  }
  return sum;
}
