import { z } from "zod";
import { WORD_BYTES } from "../../strategies/memory/heap.js";
import { GraphBuilder } from "./graph.js";
import { demandWithin, InputError, type Parsed } from "./input.js";
import { walkJson } from "./json.js";

/** The long arrays are checked as they are read: a schema would copy them. */
const list = z.custom<number[]>(Array.isArray, "expected an array");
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
  nodes: list,
  edges: list,
  strings: z.custom<string[]>(Array.isArray, "expected an array"),
});

/** The largest shape has 2^28 slots, edges included. */
const MOST_WORDS = 2 ** 27;
const LONGEST_NAME = 40;
const HEADER_LENGTH = 65_536;

function parse(text: string): z.infer<typeof schema> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    walkJson(text, () => {});
    throw new InputError(`it is not one JSON document: ${(error as Error).message}`);
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`it is not a V8 heap snapshot: ${path.join(".")}: ${message}`);
}

function position(fields: readonly string[], name: string): number {
  if (!fields.includes(name)) throw new InputError(`the snapshot's meta lists no field "${name}"`);
  return fields.indexOf(name);
}

/** V8 writes its counts first, so a snapshot that is too large need not be parsed, which would take gigabytes. */
function demandDeclaredWithin(text: string): void {
  for (const [, what, count] of text.slice(0, HEADER_LENGTH).matchAll(/"(node|edge)_count"\s*:\s*(\d+)/g))
    demandWithin(what === "node" ? "nodes" : "edges", Number(count));
}

/** A program's object graph, with each object's own size. Weak edges do not own. */
export function readHeapSnapshot(text: string): Parsed {
  demandDeclaredWithin(text);
  const { snapshot, nodes, edges, strings } = parse(text);
  const { meta, node_count: nodeCount, edge_count: edgeCount } = snapshot;
  demandWithin("nodes", nodeCount);
  demandWithin("edges", edgeCount);
  const [nodeWidth, edgeWidth] = [meta.node_fields.length, meta.edge_fields.length];
  if (nodes.length !== nodeCount * nodeWidth || edges.length !== edgeCount * edgeWidth) {
    const found = `${nodes.length / nodeWidth} and ${edges.length / edgeWidth}`;
    throw new InputError(`its header promises ${nodeCount} nodes and ${edgeCount} edges, but it holds ${found}`);
  }
  const [NAME, ID, SIZE, DEGREE] = ["name", "id", "self_size", "edge_count"].map((name) =>
    position(meta.node_fields, name),
  );
  const [TYPE, TO] = ["type", "to_node"].map((name) => position(meta.edge_fields, name));
  const types = meta.edge_types[TYPE];
  if (!Array.isArray(types)) throw new InputError("the snapshot's meta lists no edge types");
  const weak = types.indexOf("weak");

  const builder = new GraphBuilder();
  const sizes = new Int32Array(nodeCount);
  let edge = 0;
  for (let vertex = 0; vertex < nodeCount; vertex++) {
    const degree = nodes[vertex * nodeWidth + DEGREE];
    const words = Math.ceil(nodes[vertex * nodeWidth + SIZE] / WORD_BYTES);
    if (!(Number.isInteger(degree) && degree >= 0 && edge + degree <= edgeCount && words >= 0)) {
      throw new InputError(`node ${vertex + 1} has an impossible size or number of edges`);
    }
    if (words > MOST_WORDS)
      throw new InputError(`node ${vertex + 1} is larger than the limit of 512 MiB for one object`);
    sizes[vertex] = words;
    for (const end = edge + degree; edge < end; edge++) {
      const target = edges[edge * edgeWidth + TO] / nodeWidth;
      if (!(Number.isInteger(target) && target >= 0 && target < nodeCount))
        throw new InputError(`edge ${edge + 1} leads to no node`);
      builder.add(vertex, target, edges[edge * edgeWidth + TYPE] !== weak);
    }
  }
  if (edge !== edgeCount) throw new InputError(`its nodes have ${edge} edges, but its header promises ${edgeCount}`);

  const nameOf = (vertex: number): string => {
    const name = String(strings[nodes[vertex * nodeWidth + NAME]] ?? "").slice(0, LONGEST_NAME);
    return `${name} @${nodes[vertex * nodeWidth + ID]}`.trim();
  };
  return { graph: builder.build(nodeCount, sizes), nameOf, reading: {} };
}
