import { z } from "zod";
import { memoised } from "../../../../workloads/common/memoised.js";
import { GraphBuilder } from "../../../../workloads/data/graph.js";
import { InputError } from "../../../system/files/input-error.js";
import { type Anatomy, demandWithin, ELEMENT, type Parsed, type Role } from "../input.js";
import type { Reader } from "../reader.js";
import {
  CLASS_LINKS,
  COLLECTIONS,
  isSnapshot,
  listOf,
  parseSnapshot,
  shortened,
  stringAt,
  wordsOf,
} from "../syntax/snapshot.js";

/*
 *     node   id, bytes, class name, flags     and in a GCDebugging snapshot three more
 *     edge   from id, to id, type, name or index
 */
const schema = z.object({
  type: z.enum(["Inspector", "GCDebugging"]).optional(),
  nodes: listOf<number>(),
  nodeClassNames: listOf<string>(),
  edges: listOf<number>(),
  edgeTypes: z.array(z.string()),
  edgeNames: listOf<string>(),
});
const OPENING = /^(version|type|nodes|nodeClassNames|edges|edgeTypes|edgeNames|roots|labels)$/;
const EDGE_WIDTH = 4;
const INTERNAL = 1;
const PARTS = /^(string|symbol|BigInt|Function|HashMapBucket)$|Butterfly$/;
const ENGINES = /^<root>$|Global(Object|LexicalEnvironment)$/;

function read(text: string): Parsed {
  const { type, nodes, nodeClassNames, edges, edgeTypes, edgeNames } = parseSnapshot(text, schema, "JavaScriptCore");
  const width = type === "GCDebugging" ? 7 : 4;
  const [nodeCount, edgeCount] = [nodes.length / width, edges.length / EDGE_WIDTH];
  if (!Number.isInteger(nodeCount) || !Number.isInteger(edgeCount))
    throw new InputError(`its nodes must have ${width} numbers each, and its edges ${EDGE_WIDTH}`);
  demandWithin("nodes", nodeCount);
  demandWithin("edges", edgeCount);

  const vertexOf = new Map<number, number>();
  const sizes = new Int32Array(nodeCount);
  for (let vertex = 0; vertex < nodeCount; vertex++) {
    const id = nodes[vertex * width];
    if (typeof id !== "number" || vertexOf.has(id)) throw new InputError(`node ${vertex + 1} has no id of its own`);
    vertexOf.set(id, vertex);
    sizes[vertex] = wordsOf(nodes[vertex * width + 1], vertex);
  }
  const builder = new GraphBuilder();
  for (let edge = 0; edge < edgeCount; edge++) {
    const source = vertexOf.get(edges[edge * EDGE_WIDTH]);
    const target = vertexOf.get(edges[edge * EDGE_WIDTH + 1]);
    if (source === undefined || target === undefined) throw new InputError(`edge ${edge + 1} leads to no node`);
    builder.add(source, target, source !== target || edgeTypes[edges[edge * EDGE_WIDTH + 2]] !== "Internal");
  }

  const origins = new Int32Array(edgeCount);
  const classOf = (vertex: number): string => shortened(stringAt(nodeClassNames, nodes[vertex * width + 2]));
  const isNamed = edgeTypes.map((each) => each === "Property" || each === "Variable");
  const fieldNamed = memoised((index: number) => {
    const name = stringAt(edgeNames, index);
    return CLASS_LINKS.test(name) ? undefined : shortened(name);
  });
  const anatomy: Anatomy = {
    classOf,
    roleOf(vertex): Role {
      const [name, flags] = [classOf(vertex), nodes[vertex * width + 3]];
      if (COLLECTIONS.test(name)) return "collection";
      if (PARTS.test(name)) return "part";
      if (typeof flags !== "number" || flags & INTERNAL || ENGINES.test(name)) return "engine";
      return name.endsWith("Environment") ? "scope" : "object";
    },
    fieldOf(place) {
      const at = origins[place] * EDGE_WIDTH;
      return isNamed[edges[at + 2]] === true ? fieldNamed(edges[at + 3]) : ELEMENT;
    },
  };
  return {
    graph: builder.build(nodeCount, sizes, origins),
    anatomy,
    nameOf: (vertex) => `${classOf(vertex)} @${nodes[vertex * width]}`,
    reading: { notes: ["The engine's self-edges do not own. The snapshot marks no edge as weak, so all others do."] },
  };
}

/** A heap snapshot from JavaScriptCore, as Bun and Safari write it. */
export default {
  name: "jsc-snapshot",
  extensions: [],
  options: [],
  recognises: (source) => isSnapshot(source, OPENING, ["nodeClassNames", "edgeTypes"]),
  read: ({ text }) => read(text),
} satisfies Reader;
