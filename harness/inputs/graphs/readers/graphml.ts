import { InputError } from "../../../system/files/input-error.js";
import { ignored } from "../input.js";
import { NamedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { attribute, eachElement, isUndirected, rootElement } from "../syntax/xml.js";

const BY_DEFAULT = { directed: false, undirected: true };
const BY_EDGE = { true: false, false: true, 1: false, 0: true };

export default {
  name: "graphml",
  extensions: [],
  options: ["undirected"],
  recognises: ({ text }) => rootElement(text) === "graphml",
  read({ text }, { undirected }) {
    const graph = new NamedGraph(undirected);
    const skipped = new Set<string>();
    const notes = new Set<string>();
    let graphs = 0;
    eachElement(text, (element) => {
      const { name, attributes, parent, line } = element;
      if (!parent && name !== "graphml") throw new InputError(`it is not GraphML: it starts with <${name}>`, line);
      if (name === "hyperedge")
        throw new InputError("a hyperedge has no one source and target: replace it with edges", line);
      if (name === "graph") {
        if (parent?.name !== "graphml") notes.add("Nested graphs were laid flat: a node does not own those inside it.");
        else if (++graphs > 1) throw new InputError("there is a second graph: keep one graph in a file", line);
        if (!attributes.edgedefault) notes.add("A graph has no edgedefault, and was taken as directed.");
      } else if (name === "node") {
        graph.declare(attribute(element, "id"));
      } else if (name === "edge") {
        const isBoth = attributes.directed
          ? isUndirected(attributes.directed, BY_EDGE, line)
          : isUndirected(parent?.attributes.edgedefault ?? "directed", BY_DEFAULT, line);
        graph.link(attribute(element, "source"), attribute(element, "target"), isBoth);
      } else if (parent) {
        skipped.add(name);
        return false;
      }
      return true;
    });
    return graph.finish({ notes: [...notes, ...ignored("elements", skipped)] });
  },
} satisfies Reader;
