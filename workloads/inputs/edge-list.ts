import { demandWithin, excerpt, InputError, lineAt, NamedGraph, type Parsed, type ReadOptions } from "./input.js";
import { countLines, eachRow, type Row, sampleRows, withoutComments } from "./rows.js";
import { detectSeparator, LEADING_ROWS, parseSeparator, separatorName } from "./separator.js";
import { findLayout, type Recurs } from "./table-layout.js";

/** Excel's way of naming the separator in the first line. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;]*$/i;

function sameFields(a: Row, b: Row): boolean {
  return a.fields.length === b.fields.length && a.fields.every((field, index) => field === b.fields[index]);
}

function commentAbove(original: string, row: Row, separator: string): Row | undefined {
  const above = original.split("\n", row.line - 1).findLast((line) => line.trim() !== "");
  const [comment] = above && /^\s*[#%]/.test(above) ? sampleRows(above.replace(/^\s*[#%]+/, ""), separator) : [];
  return comment && { ...comment, line: row.line - 1 };
}

export function readEdgeList(decoded: string, options: ReadOptions): Parsed {
  // An accent may be saved within its letter or after it, and either is the same id.
  const original = decoded.normalize();
  const notes: string[] = [];
  const [firstLine] = original.split("\n", 1);
  const declared = SEPARATOR_LINE.exec(firstLine)?.[1];
  let { text, comments } = withoutComments(declared ? original.slice(firstLine.length) : original);
  if (/^%%MatrixMarket/i.test(firstLine)) {
    text = text.replace(/\S.*/, "");
    notes.push("Skipped Matrix Market's line of sizes.");
  }
  if (comments > 0) notes.push(`Comment lines skipped: ${comments}.`);

  demandWithin("edges", countLines(text) - LEADING_ROWS);
  const separator =
    options.separator === undefined ? (declared ?? detectSeparator(text)) : parseSeparator(options.separator);
  const sample = sampleRows(text, separator);
  if (sample.length === 0) {
    // If the first row does not parse, this says why.
    eachRow(text, separator, () => true);
    throw new InputError(comments > 0 ? "it has no edges: every line is a comment" : "it has no edges");
  }
  const recurs: Recurs = (row, values, twins) => {
    let found = false;
    eachRow(text, separator, (later) => {
      found =
        later.line > row.line &&
        later.fields.some((field) => field && values.includes(field)) &&
        (twins || !sameFields(row, later));
      return found;
    });
    return found;
  };
  const { titles, header, source, target } = findLayout(
    sample,
    options,
    recurs,
    commentAbove(original, sample[0], separator),
  );
  for (const { fields, line } of titles)
    notes.push(`Skipped line ${line} as a title: ${excerpt(fields.join(" ").trim())}.`);

  const graph = new NamedGraph(options.undirected ?? false);
  const above = Math.max(header?.line ?? 0, titles.at(-1)?.line ?? 0);
  let last: Row | undefined;
  let narrowest = Number.POSITIVE_INFINITY;
  let repeatedHeaders = 0;
  eachRow(text, separator, (row) => {
    if (row.line <= above) return;
    if (header && sameFields(row, header)) return void repeatedHeaders++;
    const [from, to] = [row.fields[source], row.fields[target]];
    if (!from || !to) {
      const cause = row.line >= lineAt(text, text.trimEnd().length) ? ": the file may be cut off" : "";
      throw new InputError(
        `${excerpt(row.fields.join(separator))} has no ${from ? "target" : "source"}${cause}`,
        row.line,
      );
    }
    graph.connect(graph.vertex(from), graph.vertex(to));
    if (last) narrowest = Math.min(narrowest, last.fields.length);
    last = row;
  });
  if (!last) throw new InputError("it has no edges: an edge list has two ids in each row", sample[0].line);
  if (graph.edges > 2 && last.fields.length < narrowest && !/[\n,;|\t]/.test(text.slice(-1))) {
    throw new InputError(
      "the last row is shorter than all others and has no line end: the file may be cut off",
      last.line,
    );
  }
  if (repeatedHeaders > 0) notes.push(`Repeats of the header skipped: ${repeatedHeaders}.`);

  const nameOf = (index: number): string => header?.fields[index] || `column ${index + 1}`;
  const columns = { source: nameOf(source), target: nameOf(target) };
  return graph.finish({ separator: separatorName(separator), header: header !== undefined, columns, notes });
}
