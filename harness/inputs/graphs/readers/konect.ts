import { InputError } from "../../../system/files/input-error.js";
import { LIMITS } from "../input.js";
import { NumberedGraph } from "../named-graph.js";
import { type Reader, wantsTable } from "../reader.js";
import { demandDeclared, eachLine, vertexNumber } from "../syntax/lines.js";

/** The kind of network and of its weights, and perhaps a line with the counts of edges and of each side's nodes. */
const HEADER = /^% *(sym|asym|bip)[ \t]+(\w+)[ \t]*\n(?:% *(\d+)[ \t]+(\d+)[ \t]+(\d+))?/;

/** The `out.*` files of the KONECT collection. Only `asym` is directed, and each side of `bip` counts from 1. */
export default {
  name: "konect",
  extensions: [],
  options: ["undirected"],
  recognises: ({ head }, options) => HEADER.test(head) && !wantsTable(options),
  read({ text, head }, { undirected }) {
    const [, kind, weights, ...counts] = HEADER.exec(head) ?? [];
    if (!kind) throw new InputError('it does not start with "% sym", "% asym" or "% bip" and a kind of weight', 1);
    const sides = [Number(counts[1] ?? 0), Number(counts[2] ?? 0)];
    const ends: number[] = [];
    let hasMore = false;
    eachLine(text, /^%/, (line, number) => {
      const words = line.split(/\s+/, 3);
      hasMore ||= words.length > 2;
      for (const side of [0, 1]) {
        const vertex = vertexNumber(words[side], LIMITS.nodes, number);
        ends.push(vertex);
        sides[side] = Math.max(sides[side], vertex + 1);
      }
    });
    if (counts[0] !== undefined) demandDeclared(Number(counts[0]), ends.length / 2);

    const graph = new NumberedGraph(undirected);
    const left = kind === "bip" ? sides[0] : 0;
    for (let at = 0; at < ends.length; at += 2) graph.connect(ends[at], left + ends[at + 1], kind !== "asym");
    const notes = hasMore
      ? [`Ignored the weights and times: every row is an edge${weights === "dynamic" ? ", even a removal" : ""}.`]
      : [];
    if (kind !== "bip") return graph.build(Math.max(...sides), (vertex) => String(vertex + 1), { notes });
    const nameOf = (vertex: number): string => (vertex < left ? `left ${vertex + 1}` : `right ${vertex - left + 1}`);
    return graph.build(left + sides[1], nameOf, {
      notes: ["It is bipartite, so the two sides are nodes apart.", ...notes],
    });
  },
} satisfies Reader;
