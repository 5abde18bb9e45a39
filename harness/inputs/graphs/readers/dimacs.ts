import { excerpt, InputError } from "../../../system/files/input-error.js";
import { demandWithin } from "../input.js";
import { NumberedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { demandDeclared, eachLine, vertexNumber } from "../syntax/lines.js";

const PROBLEM = /^p[ \t]+([a-z]+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*$/m;
const COMMENT = /^c(\s|$)/;

/** The graphs of the DIMACS challenges: `a` starts an arc, and `e` an undirected edge. */
export default {
  name: "dimacs",
  extensions: [],
  options: ["undirected"],
  recognises({ text, head }) {
    const at = /^[cp]\s/.test(head) ? text.search(PROBLEM) : -1;
    return at >= 0 && !/^[^c\s]|^c\S/m.test(text.slice(0, at));
  },
  read({ text }, { undirected }) {
    const [, problem, nodesText, edgesText] = PROBLEM.exec(text) ?? [];
    if (!problem) throw new InputError('it has no line such as "p edge 5 7"');
    if (problem.endsWith("cnf")) throw new InputError("it is a DIMACS formula, and not a graph");
    const [nodes, declared] = [Number(nodesText), Number(edgesText)];
    demandWithin("nodes", nodes);
    const graph = new NumberedGraph(undirected);
    let [edges, hasMore] = [0, false];
    eachLine(text, COMMENT, (line, number) => {
      const [kind, source, target, more] = line.split(/\s+/, 4);
      if (kind === "p") return;
      if (!/^[aenvdx]$/.test(kind)) throw new InputError(`${excerpt(line)} is no line of DIMACS`, number);
      const isEdge = kind === "a" || kind === "e";
      hasMore ||= !isEdge || more !== undefined;
      if (!isEdge) return;
      graph.connect(vertexNumber(source, nodes, number), vertexNumber(target, nodes, number), kind === "e");
      edges++;
    });
    demandDeclared(declared, edges);
    const notes = hasMore ? ["Ignored the weights, and the lines that describe nodes."] : [];
    return graph.build(nodes, (vertex) => String(vertex + 1), { notes });
  },
} satisfies Reader;
