import { NamedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { ABSENT, type JsonDocument } from "../syntax/json.js";

/** The name that an item of a list is, or that an entry has if it holds an edge's attributes or weight. */
function targetOf(json: JsonDocument, item: number): string | undefined {
  const key = json.keyOf(item);
  if (key === undefined) return json.isName(item) ? json.scalar(item) : undefined;
  return json.kind(item) === "object" || json.kind(item) === "number" ? key : undefined;
}

const isList = (json: JsonDocument, value: number): boolean =>
  json.kind(value) === "array" || json.kind(value) === "object";

/** One object with the targets of each node, as madge and networkx's `to_dict_of_lists` and `to_dict_of_dicts` give. */
export default {
  name: "adjacency-map",
  extensions: [],
  options: ["undirected"],
  /** The evidence is that what it lists are its own keys: any string, half of the numbers, or all keys of inner objects. */
  recognises(source) {
    if (!source.isJson || source.json.kind(source.json.root) !== "object") return false;
    const { json } = source;
    const entries = json.children(json.root);
    if (!entries.every((entry) => isList(json, entry))) return false;
    const keys = new Set(entries.map((entry) => json.keyOf(entry)));
    let [found, missedNumbers] = [0, 0];
    for (const entry of entries) {
      for (const item of json.children(entry)) {
        const name = targetOf(json, item);
        if (keys.has(name)) found++;
        else if (name === undefined || json.kind(entry) === "object") return false;
        else if (json.kind(item) === "number") missedNumbers++;
      }
    }
    return found > 0 && found >= missedNumbers;
  },
  read({ json }, { undirected }) {
    if (json.kind(json.root) !== "object") throw json.error("an adjacency map is one object of lists", ABSENT);
    const graph = new NamedGraph(undirected);
    const entries = json.children(json.root);
    const sources = entries.map((entry) => graph.declare(json.keyOf(entry) as string));
    for (const [index, entry] of entries.entries()) {
      if (!isList(json, entry)) throw json.error("expected a list of names", entry);
      for (const item of json.children(entry)) {
        const name = targetOf(json, item);
        if (name === undefined) throw json.error("expected a name", item);
        graph.connect(sources[index], graph.vertex(name));
      }
    }
    const inner = entries.some((entry) => json.kind(entry) === "object") ? ["Ignored what it says of each edge."] : [];
    return graph.finish({ notes: ["Each key owns what it lists. --format json reads it as a document.", ...inner] });
  },
} satisfies Reader;
