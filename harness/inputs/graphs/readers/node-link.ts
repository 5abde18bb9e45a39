import { excerpt } from "../../../system/files/input-error.js";
import { ignored, type Parsed } from "../input.js";
import { NamedGraph, plainId } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { ABSENT, type JsonDocument } from "../syntax/json.js";

const LISTS = ["links", "edges", "adjacency"];
const IDS = ["id", "key", "name"];
const [SOURCES, TARGETS] = [
  ["source", "from"],
  ["target", "to"],
];

/** The object with the lists: the whole file, or in JSON Graph Format its `graph`. */
function graphIn(json: JsonDocument): number {
  const inner = json.get(json.root, "graph");
  return json.get(json.root, ...LISTS) === ABSENT ? inner : json.root;
}

/** An id may be a tuple, as in networkx, or the node itself, as d3 leaves it. */
function idOf(json: JsonDocument, value: number): string | undefined {
  if (json.isName(value)) return plainId(json.scalar(value) as string);
  if (json.kind(value) === "array") return `(${json.children(value).map((part) => json.scalar(part))})`;
  const id = json.get(value, ...IDS, "index");
  return id !== ABSENT && json.kind(id) !== "object" ? idOf(json, id) : undefined;
}

function endsOf(json: JsonDocument, link: number): number[] {
  return json.kind(link) === "array"
    ? json.children(link).slice(0, 2)
    : [json.get(link, ...SOURCES), json.get(link, ...TARGETS)];
}

function linksIn(json: JsonDocument, holder: number): number {
  const lists = LISTS.map((key) => json.get(holder, key)).filter((list) => json.kind(list) === "array");
  return lists.find((list) => json.end(list) > list + 1) ?? lists[0] ?? ABSENT;
}

/** networkx's adjacency data has a list for each node, in which an undirected edge already stands twice. */
function readAdjacency(json: JsonDocument, rows: number, vertices: readonly number[], graph: NamedGraph): void {
  const lists = json.children(rows);
  if (lists.length !== vertices.length)
    throw json.error(`it has ${vertices.length} nodes, but ${lists.length} lists`, rows);
  for (const [index, list] of lists.entries()) {
    for (const target of json.children(list)) {
      const id = idOf(json, target);
      if (id === undefined) throw json.error("a neighbour has no id", target);
      graph.connect(vertices[index], graph.vertex(id));
    }
  }
}

function read(json: JsonDocument, undirected: boolean | undefined): Parsed {
  const holder = graphIn(json);
  const list = linksIn(json, holder);
  if (list === ABSENT) throw json.error('it has no list of "links" or "edges"', ABSENT);
  const graph = new NamedGraph(undirected);
  const nodes = json.children(json.get(holder, "nodes"));
  const links = json.children(list);
  const notes: string[] = [];

  const ids = nodes.map((node, index) => plainId(json.keyOf(node) ?? idOf(json, node) ?? String(index)));
  const known = new Set(ids);
  const isIndex = (end: number): boolean =>
    json.kind(end) === "number" &&
    Number.isInteger(Number(json.scalar(end))) &&
    ids[Number(json.scalar(end))] !== undefined;
  const everyEnd = (test: (end: number) => boolean): boolean => links.every((link) => endsOf(json, link).every(test));
  const isRows = json.hasKey(list, "adjacency");
  const hasIds = nodes.some((node) => json.isName(node) || json.get(node, "id", "key") !== ABSENT);
  const fitsIds = (): boolean => everyEnd((end) => known.has(idOf(json, end) ?? ""));
  const byIndex = !isRows && links.length > 0 && everyEnd(isIndex) && !(hasIds && fitsIds());
  if (byIndex) notes.push("The ends of its edges are places in the list of nodes.");
  if (!byIndex && known.size < ids.length) throw json.error("two of its nodes have the same id", ABSENT);
  const vertices = ids.map((id, index) => graph.declare(graph.has(id) ? `${id} (node ${index})` : id));

  const direction =
    json.scalar(json.get(holder, "directed")) ?? json.scalar(json.get(json.get(holder, "options"), "type"));
  if (direction === undefined && !undirected)
    notes.push("It does not say whether it is directed, so each source owns its target. --undirected overrides that.");
  const vertexAt = (end: number | undefined, link: number): number => {
    const id = idOf(json, end ?? ABSENT);
    if (id === undefined) throw json.error("an edge has no source or no target", link);
    if (byIndex) return vertices[Number(id)];
    if (nodes.length > 0 && !hasIds && !graph.has(id))
      throw json.error(`an edge leads to ${excerpt(id)}, which is no node`, link);
    return graph.vertex(id);
  };
  if (isRows) readAdjacency(json, list, vertices, graph);
  for (const link of isRows ? [] : links) {
    const [source, target] = endsOf(json, link);
    const isBoth =
      json.scalar(json.get(link, "undirected")) === "true" || json.scalar(json.get(link, "directed")) === "false";
    graph.connect(
      vertexAt(source, link),
      vertexAt(target, link),
      isBoth || direction === "false" || direction === "undirected",
    );
  }
  notes.push(
    ...ignored("at the top", json.keysIn([holder], ["nodes", "directed", json.keyOf(list) ?? ""])),
    ...ignored("in nodes", json.keysIn(nodes, IDS)),
    ...ignored("in edges", json.keysIn(links, [...SOURCES, ...TARGETS, "directed", "undirected"])),
  );
  return graph.finish({ notes });
}

/** A list of nodes and a list of edges, as d3, networkx, graphology, vis.js and JSON Graph Format have them. */
export default {
  name: "node-link",
  extensions: [],
  options: ["undirected"],
  recognises(source) {
    if (!source.isJson) return false;
    const { json } = source;
    const holder = graphIn(json);
    const list = linksIn(json, holder);
    const hasNodes = ["array", "object"].includes(json.kind(json.get(holder, "nodes")) ?? "");
    if (list === ABSENT || json.end(list) === list + 1) return list !== ABSENT && hasNodes;
    if (json.kind(list + 1) === "array")
      return hasNodes && (json.hasKey(list, "adjacency") || endsOf(json, list + 1).length === 2);
    return json.children(list).some((link) => json.kind(link) === "object" && !endsOf(json, link).includes(ABSENT));
  },
  read: ({ json }, { undirected }) => read(json, undirected),
} satisfies Reader;
