import { ignored } from "../input.js";
import { NamedGraph, plainId } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { ABSENT, type JsonDocument } from "../syntax/json.js";

/** The elements stand in one list or in two, at the top or under "elements". */
function elementsIn(json: JsonDocument): number[] {
  const inner = json.get(json.root, "elements");
  const holder = inner === ABSENT ? json.root : inner;
  const lists = json.kind(holder) === "array" ? [holder] : [json.get(holder, "nodes"), json.get(holder, "edges")];
  return json.children(lists[0]).concat(json.children(lists[1] ?? ABSENT));
}

const hasEnds = (json: JsonDocument, data: number): boolean =>
  json.get(data, "source") !== ABSENT && json.get(data, "target") !== ABSENT;

function nodeId(json: JsonDocument, element: number, data: number): string {
  const id = json.scalar(json.get(data, "id"));
  const isListedAsEdge = json.scalar(json.get(element, "group")) === "edges" || json.get(data, "target") !== ABSENT;
  if (id !== undefined && !isListedAsEdge) return id;
  throw json.error("an element has neither an id nor both a source and a target", element);
}

/** The elements of Cytoscape.js, each of which has its fields under "data". */
export default {
  name: "cytoscape",
  extensions: ["cyjs"],
  options: ["undirected"],
  recognises(source) {
    if (!source.isJson) return false;
    const { json } = source;
    const elements = elementsIn(json);
    const hasId = (element: number): boolean => json.get(json.get(element, "data"), "id") !== ABSENT;
    const isNamed = json.get(json.root, "elements") !== ABSENT && elements.length > 0;
    return elements.some((element) => hasEnds(json, json.get(element, "data"))) || (isNamed && elements.every(hasId));
  },
  read({ json }, { undirected }) {
    const graph = new NamedGraph(undirected);
    const isBoth = json.scalar(json.get(json.root, "directed")) === "false";
    const [nodes, edges]: number[][] = [[], []];
    for (const element of elementsIn(json)) {
      const data = json.get(element, "data");
      const source = json.scalar(json.get(data, "source"));
      const target = json.scalar(json.get(data, "target"));
      const isEdge = source !== undefined && target !== undefined;
      if (isEdge) graph.link(plainId(source), plainId(target), isBoth);
      else graph.declare(plainId(nodeId(json, element, data)));
      (isEdge ? edges : nodes).push(data);
    }
    const notes = [
      ...ignored("at the top", json.keysIn([json.root], ["elements", "nodes", "edges", "directed"])),
      ...ignored("in nodes", json.keysIn(nodes, ["id"])),
      ...ignored("in edges", json.keysIn(edges, ["id", "source", "target"])),
    ];
    return graph.finish({ notes });
  },
} satisfies Reader;
