import { InputError } from "../../../system/files/input-error.js";
import { ignored } from "../input.js";
import { NamedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { attribute, eachElement, isUndirected, rootElement } from "../syntax/xml.js";

const TYPES = { directed: false, undirected: true, mutual: true };
const CONTAINERS = ["gexf", "graph", "nodes", "edges"];

/** Gephi's format, in which an edge is undirected unless something says otherwise. */
export default {
  name: "gexf",
  extensions: [],
  options: ["undirected"],
  recognises: ({ text }) => rootElement(text) === "gexf",
  read({ text }, { undirected }) {
    const graph = new NamedGraph(undirected);
    const skipped = new Set<string>();
    const notes = new Set<string>();
    let usual: string | undefined;
    eachElement(text, (element) => {
      const { name, attributes, parent, line } = element;
      if (!parent && name !== "gexf") throw new InputError(`it is not GEXF: it starts with <${name}>`, line);
      if (name === "graph") {
        if (usual) throw new InputError("there is a second graph: keep one graph in a file", line);
        usual = attributes.defaultedgetype || "undirected";
        if (attributes.mode === "dynamic") notes.add("It is dynamic: every node and edge counts, whenever it exists.");
      } else if (name === "node") {
        graph.declare(attribute(element, "id"));
        if (attributes.pid || parent?.parent?.name === "node")
          notes.add("Its hierarchy was laid flat: a node does not own those inside it.");
      } else if (name === "edge") {
        const isBoth = isUndirected(attributes.type ?? usual ?? "undirected", TYPES, line);
        graph.link(attribute(element, "source"), attribute(element, "target"), isBoth);
      } else if (!CONTAINERS.includes(name)) {
        skipped.add(name);
        return false;
      }
      return true;
    });
    return graph.finish({ notes: [...notes, "Ignored labels and weights.", ...ignored("elements", skipped)] });
  },
} satisfies Reader;
