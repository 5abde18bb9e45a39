import { NamedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { ABSENT } from "../syntax/json.js";

/** What `depcruise -T json` writes. A module owns each that it depends on. */
export default {
  name: "dependency-cruiser",
  extensions: [],
  options: ["undirected"],
  recognises(source) {
    if (!source.isJson) return false;
    const { json } = source;
    const [first = ABSENT] = json.children(json.get(json.root, "modules"));
    return json.kind(json.get(first, "source")) === "string" && json.kind(json.get(first, "dependencies")) === "array";
  },
  read({ json }, { undirected }) {
    const graph = new NamedGraph(undirected);
    const nameIn = (value: number, key: string): string => {
      const name = json.scalar(json.get(value, key));
      if (name === undefined) throw json.error(`a module or a dependency has no "${key}"`, value);
      return name;
    };
    for (const module of json.children(json.get(json.root, "modules"))) {
      const source = graph.declare(nameIn(module, "source"));
      for (const dependency of json.children(json.get(module, "dependencies")))
        graph.connect(source, graph.vertex(nameIn(dependency, "resolved")));
    }
    const note =
      "Every dependency is an edge, even a dynamic or type-only one. Rules, folders and the summary were ignored.";
    return graph.finish({ notes: [note] });
  },
} satisfies Reader;
