import { memoised } from "../../../../workloads/common/memoised.js";
import { eachOwned, type Graph, GraphBuilder } from "../../../../workloads/data/graph.js";
import { type Anatomy, ELEMENT } from "../input.js";

/** A file of objects as their programmer sees it: without the engine's objects and links, and with names for fields. */
export interface ProgramGraph {
  /** It has the same vertices. Those of the engine have no edges. */
  readonly graph: Graph;
  /** The object that each vertex is, or is data of. -1 for the engine's. */
  readonly objectOf: Int32Array;
  /** The place of each vertex in the order of ownership. Owners that the program holds come before what they own. */
  readonly ranks: Int32Array;
  /** The field of each edge, as an index into `fields`. */
  readonly fieldAt: Int32Array;
  readonly fields: readonly string[];
}

/** The field of a link from one scope to the next, which no program can weaken. It is the first of `fields`. */
export const NO_FIELD = 0;

/** Between objects that are equally far from the roots, only a name tells which is the owner. */
const UPWARD = /parent|owner|prev|back|container/i;
/** However deep collections nest, their field has this many brackets at most. */
const MOST_BRACKETS = 2;

/** The distance of each vertex from the first, which is the root, and the order in which a search meets them. */
function depthsOf(graph: Graph): { depths: Int32Array; order: Int32Array } {
  const depths = new Int32Array(graph.nodes).fill(-1);
  const order = new Int32Array(graph.nodes);
  let [done, found, depth] = [0, 0, 0];
  const meet = (vertex: number): void => {
    if (depths[vertex] >= 0) return;
    depths[vertex] = depth;
    order[found++] = vertex;
  };
  for (let start = 0; start < graph.nodes; start++) {
    meet(start);
    for (; done < found; done++) {
      depth = depths[order[done]] + 1;
      eachOwned(graph, order[done], meet);
    }
  }
  return { depths, order };
}

export function programGraph(whole: Graph, { classOf, roleOf, fieldOf }: Anatomy): ProgramGraph {
  const { nodes, offsets, targets, owning } = whole;
  const { depths, order } = depthsOf(whole);
  const roles = Array.from({ length: nodes }, (_, vertex) => roleOf(vertex));
  const fields = ["(outer scope)"];
  const idOf = memoised((field: string) => fields.push(field) - 1, new Map([[fields[NO_FIELD], NO_FIELD]]));
  /** The field by which each part was first reached, after which its own links are named. */
  const holders = new Int32Array(nodes).fill(-1);
  const fieldsOfClass = memoised((name: string) => memoised((field: string) => idOf(`${name}.${field}`)));
  const isUpward = memoised((field: string) => UPWARD.test(field));
  const idOfInner = memoised((holder: string) =>
    idOf(holder.endsWith(ELEMENT.repeat(MOST_BRACKETS)) ? holder : holder + ELEMENT),
  );
  const idOfElements = (vertex: number, className: string): number => {
    if (roles[vertex] === "scope") return NO_FIELD;
    if (roles[vertex] === "part") return holders[vertex];
    return idOfInner(roles[vertex] === "object" ? className : fields[holders[vertex]]);
  };

  const builder = new GraphBuilder();
  const added: number[] = [];
  const objectOf = new Int32Array(nodes).fill(-1);
  const upward = new Uint8Array(nodes);
  for (const first of order) {
    if (roles[first] !== "object") continue;
    objectOf[first] = first;
    for (const due = [first]; due.length > 0; ) {
      const vertex = due.pop() as number;
      const className = roles[vertex] === "scope" ? "(closure)" : classOf(vertex);
      const idOfField = fieldsOfClass(className);
      for (let edge = offsets[vertex]; edge < offsets[vertex] + owning[vertex]; edge++) {
        const target = targets[edge];
        const field = fieldOf(edge);
        if (field === undefined || roles[target] === "engine") continue;
        if (isUpward(field)) upward[vertex] = 1;
        const id = field === ELEMENT ? idOfElements(vertex, className) : idOfField(field);
        builder.add(vertex, target);
        added.push(id);
        if (roles[target] === "object" || objectOf[target] >= 0) continue;
        [objectOf[target], holders[target]] = [first, id];
        due.push(target);
      }
    }
  }

  const origins = new Int32Array(added.length);
  const graph = builder.build(nodes, whole.sizes, origins);
  const ranks = new Int32Array(nodes);
  const sorted = order.toSorted((a, b) => depths[a] - depths[b] || upward[a] - upward[b]);
  for (const [rank, vertex] of sorted.entries()) ranks[vertex] = rank;
  return { graph, objectOf, ranks, fields, fieldAt: origins.map((edge) => added[edge]) };
}
