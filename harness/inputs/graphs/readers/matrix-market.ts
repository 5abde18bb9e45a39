import { InputError } from "../../../system/files/input-error.js";
import { demandWithin } from "../input.js";
import { NumberedGraph } from "../named-graph.js";
import { type Reader, wantsTable } from "../reader.js";
import { demandDeclared, eachLine, vertexNumber } from "../syntax/lines.js";

const BANNER = /^%%?MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+(\w+)[ \t]+([\w-]+)/i;

/** An entry is an edge from its row to its column. A symmetric matrix stores only one of each two. */
export default {
  name: "matrix-market",
  extensions: ["mtx"],
  options: ["undirected"],
  recognises: ({ head }, options) => BANNER.test(head) && !wantsTable(options),
  read({ text, head }, { undirected }) {
    const [, layout, field, symmetry] = (BANNER.exec(head) ?? []).map((word) => word.toLowerCase());
    if (!layout)
      throw new InputError('it does not start with "%%MatrixMarket matrix", a layout, a field and a symmetry', 1);
    if (layout !== "coordinate")
      throw new InputError("it is a dense Matrix Market array: save it as a sparse matrix", 1);
    const graph = new NumberedGraph(undirected);
    const isSymmetric = symmetry !== "general";
    let sizes: number[] | undefined;
    let entries = 0;
    eachLine(text, /^%/, (line, number) => {
      const words = line.split(/\s+/, 4);
      if (!sizes) {
        if (!/^\d+\s+\d+\s+\d+$/.test(line)) throw new InputError("expected the rows, columns and entries", number);
        sizes = words.map(Number);
        demandWithin("nodes", Math.max(sizes[0], sizes[1]));
        return;
      }
      const [rows, columns] = sizes;
      const target = vertexNumber(words[1], columns, number) + (rows === columns ? 0 : rows);
      graph.connect(vertexNumber(words[0], rows, number), target, isSymmetric);
      entries++;
    });
    if (!sizes) throw new InputError("it has no line of sizes: the file may be cut off");
    const [rows, columns, declared] = sizes;
    demandDeclared(declared, entries);
    const notes = field === "pattern" ? [] : ["Ignored the values: every stored entry is an edge, even a zero."];
    if (rows === columns) return graph.build(rows, (vertex) => String(vertex + 1), { notes });
    const nameOf = (vertex: number): string => (vertex < rows ? `row ${vertex + 1}` : `column ${vertex - rows + 1}`);
    return graph.build(rows + columns, nameOf, {
      notes: ["It is not square, so rows and columns are nodes apart.", ...notes],
    });
  },
} satisfies Reader;
