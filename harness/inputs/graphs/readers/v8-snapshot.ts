import { z } from "zod";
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

const fieldTypes = z.array(z.union([z.string(), z.array(z.string())]));
const schema = z.object({
  snapshot: z.object({
    meta: z.object({
      node_fields: z.array(z.string()),
      node_types: fieldTypes.optional(),
      edge_fields: z.array(z.string()),
      edge_types: fieldTypes,
    }),
    node_count: z.number().int().nonnegative(),
    edge_count: z.number().int().nonnegative(),
  }),
  nodes: listOf<number>(),
  edges: listOf<number>(),
  strings: listOf<string>(),
});
type Snapshot = z.infer<typeof schema>;

const OPENING = /^(snapshot|nodes|edges|strings|locations|samples|trace_function_infos|trace_tree)$/;
const HEADER_LENGTH = 65_536;
/** A WeakMap's value has an edge of this name from its key, and another from the table, whose id ends it. */
const WEAK_MAP_PAIR = / pair in WeakMap \(table @(\d+)\)$/;
/** The internal edges by which an object reaches its own data. */
const DATA_LINKS =
  /^(elements|table|context|previous|first|second|parent|bound_this|bindings|\d+( \/ part of key .*)?)$/s;
const DATA_TYPES = /^(array|closure|regexp|number|bigint|symbol|(concatenated |sliced )?string)$/;

/** V8 writes its counts first, so a snapshot that is too large need not be parsed, which would take gigabytes. */
function demandDeclaredWithin(text: string): void {
  for (const [, what, count] of text.slice(0, HEADER_LENGTH).matchAll(/"(node|edge)_count"\s*:\s*(\d+)/g))
    demandWithin(what === "node" ? "nodes" : "edges", Number(count));
}

/** Reads one field of the records in a flat list. */
function column(
  list: readonly number[],
  fields: readonly string[],
  name: string,
  isNeeded = true,
): (index: number) => number {
  const at = fields.indexOf(name);
  if (at < 0 && isNeeded) throw new InputError(`the snapshot's meta lists no field "${name}"`);
  return (index) => (at < 0 ? -1 : list[index * fields.length + at]);
}

/** The fields of nodes and edges, each by the number of its record. */
type Fields = Record<"id" | "size" | "degree" | "to", (index: number) => number> &
  Record<"name" | "type" | "edgeType" | "edgeName", (index: number) => string>;

function fieldsOf({ snapshot: { meta }, nodes, edges, strings }: Snapshot): Fields {
  const [name, id, size, degree] = ["name", "id", "self_size", "edge_count"].map((each) =>
    column(nodes, meta.node_fields, each),
  );
  const [edgeType, to] = ["type", "to_node"].map((each) => column(edges, meta.edge_fields, each));
  const edgeTypes = meta.edge_types[meta.edge_fields.indexOf("type")];
  if (!Array.isArray(edgeTypes)) throw new InputError("the snapshot's meta lists no edge types");
  const [nodeType, edgeName] = [
    column(nodes, meta.node_fields, "type", false),
    column(edges, meta.edge_fields, "name_or_index", false),
  ];
  const nodeTypes = meta.node_types?.[meta.node_fields.indexOf("type")];
  return {
    id,
    size,
    degree,
    to,
    name: (vertex: number): string => stringAt(strings, name(vertex)),
    type: (vertex: number): string => (Array.isArray(nodeTypes) ? stringAt(nodeTypes, nodeType(vertex)) : "object"),
    edgeType: (edge: number): string => stringAt(edgeTypes, edgeType(edge)),
    edgeName: (edge: number): string => stringAt(strings, edgeName(edge)),
  };
}

/** As Chrome's DevTools decides what retains, but a program's own link to itself is a cycle. The first node is the root. */
function owns(fields: Fields, source: number, target: number, edge: number): boolean {
  const type = fields.edgeType(edge);
  if (source === target) return type === "property" || type === "element" || type === "context";
  if (type === "weak" || (type === "shortcut" && source !== 0)) return false;
  const name = type === "internal" ? fields.edgeName(edge) : "";
  return !name.endsWith(")") || Number(WEAK_MAP_PAIR.exec(name)?.[1]) !== fields.id(source);
}

function anatomyOf(fields: Fields, origins: Int32Array): Anatomy {
  return {
    classOf: (vertex) =>
      fields.type(vertex) === "object" ? shortened(fields.name(vertex)) : `(${fields.type(vertex)})`,
    roleOf(vertex): Role {
      const [type, name] = [fields.type(vertex), fields.name(vertex)];
      if (type !== "object") return DATA_TYPES.test(type) || /^system \/ OrderedHash/.test(name) ? "part" : "engine";
      if (name.startsWith("system / ")) return name.startsWith("system / Context") ? "scope" : "engine";
      return COLLECTIONS.test(name) ? "collection" : "object";
    },
    fieldOf(place) {
      const edge = origins[place];
      const type = fields.edgeType(edge);
      if (type === "element") return ELEMENT;
      const name = fields.edgeName(edge);
      if (type === "internal") return DATA_LINKS.test(name) ? ELEMENT : undefined;
      return (type === "property" || type === "context") && !CLASS_LINKS.test(name) ? shortened(name) : undefined;
    },
  };
}

function read(text: string): Parsed {
  demandDeclaredWithin(text);
  const parsed = parseSnapshot(text, schema, "V8");
  const { meta, node_count: nodeCount, edge_count: edgeCount } = parsed.snapshot;
  demandWithin("nodes", nodeCount);
  demandWithin("edges", edgeCount);
  const [nodes, edges] = [parsed.nodes.length / meta.node_fields.length, parsed.edges.length / meta.edge_fields.length];
  if (nodes !== nodeCount || edges !== edgeCount)
    throw new InputError(
      `its header promises ${nodeCount} nodes and ${edgeCount} edges, but it holds ${nodes} and ${edges}`,
    );

  const fields = fieldsOf(parsed);
  const builder = new GraphBuilder();
  const sizes = new Int32Array(nodeCount);
  let edge = 0;
  for (let vertex = 0; vertex < nodeCount; vertex++) {
    const degree = fields.degree(vertex);
    if (!(Number.isInteger(degree) && degree >= 0 && edge + degree <= edgeCount))
      throw new InputError(`node ${vertex + 1} has an impossible number of edges`);
    sizes[vertex] = wordsOf(fields.size(vertex), vertex);
    for (const end = edge + degree; edge < end; edge++) {
      const to = fields.to(edge);
      const target = typeof to === "number" ? to / meta.node_fields.length : -1;
      if (!(Number.isInteger(target) && target >= 0 && target < nodeCount))
        throw new InputError(`edge ${edge + 1} leads to no node`);
      builder.add(vertex, target, owns(fields, vertex, target, edge));
    }
  }
  if (edge !== edgeCount) throw new InputError(`its nodes have ${edge} edges, but its header promises ${edgeCount}`);

  const origins = new Int32Array(edgeCount);
  const note = "These do not own: weak edges, the engine's self-edges, shortcuts, and a WeakMap's edge to a value.";
  return {
    graph: builder.build(nodeCount, sizes, origins),
    anatomy: anatomyOf(fields, origins),
    nameOf: (vertex) =>
      `${shortened(fields.name(vertex)) || `(${fields.type(vertex)})`} @${JSON.stringify(fields.id(vertex))}`,
    reading: { notes: [note] },
  };
}

/** A program's object graph, with each object's own size. */
export default {
  name: "heapsnapshot",
  extensions: [],
  options: [],
  recognises: (source) => isSnapshot(source, OPENING, ["snapshot", "node_fields"]),
  read: ({ text }) => read(text),
} satisfies Reader;
