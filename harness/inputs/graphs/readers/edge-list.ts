import { excerpt, InputError, lineAt } from "../../../system/files/input-error.js";
import { demandWithin, ignored, type Parsed, type ReadOptions } from "../input.js";
import { NamedGraph } from "../named-graph.js";
import { type Reader, TABLE_OPTIONS, wantsTable } from "../reader.js";
import { commentsNote } from "../syntax/lines.js";
import { rootElement } from "../syntax/xml.js";
import { namedColumns } from "../table/column-names.js";
import { declaredCounts, matches } from "../table/counts.js";
import { demandEnds, demandTable } from "../table/evidence.js";
import { findLayout, type Recurs, type TableLayout } from "../table/layout.js";
import { countLines, eachRow, type Row, sampleRows, withoutComments } from "../table/rows.js";
import { detectSeparator, LEADING_ROWS, parseSeparator, separatorName } from "../table/separator.js";

/** Excel's way of naming the separator in the first line. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;]*$/i;

/** Gephi's column that says whether an edge is directed. */
const DIRECTION_COLUMN = /^type$/i;
/** How the files of Stanford's SNAP collection say it. */
const SNAP_UNDIRECTED = /^\s*# *Undirected graph/i;
/** How spreadsheets and databases write that there is none. */
const NO_OWNER = /^(|NULL|null|None|NA|\\N)$/;

const columnName = ({ header }: TableLayout, index: number): string => header?.fields[index] || `column ${index + 1}`;

function sameFields(a: Row, b: Row): boolean {
  return a.fields.length === b.fields.length && a.fields.every((field, index) => field === b.fields[index]);
}

function commentAbove(original: string, row: Row, separator: string): Row | undefined {
  const above = original.split("\n", row.line - 1).findLast((line) => line.trim() !== "");
  const [comment] = above && /^\s*[#%]/.test(above) ? sampleRows(above.replace(/^\s*[#%]+/, ""), separator) : [];
  return comment && { ...comment, line: row.line - 1 };
}

/** The table's text without what is not part of it, and how its rows are split. */
function tableOf(original: string, options: ReadOptions): { text: string; separator: string; notes: string[] } {
  const [firstLine] = original.split("\n", 1);
  const declared = SEPARATOR_LINE.exec(firstLine)?.[1];
  let { text, comments } = withoutComments(declared ? original.slice(firstLine.length) : original);
  const notes = commentsNote(comments);
  if (/^%%MatrixMarket/i.test(firstLine)) {
    text = text.replace(/\S.*/, "");
    notes.push("Skipped Matrix Market's line of sizes, and ignored any symmetry.");
  }
  demandWithin("edges", countLines(text) - LEADING_ROWS);
  const separator =
    options.separator === undefined ? (declared ?? detectSeparator(text)) : parseSeparator(options.separator);
  if (sampleRows(text, separator).length > 0) return { text, separator, notes };
  // If the first row does not parse, this says why.
  eachRow(text, separator, () => true);
  throw new InputError(comments > 0 ? "it has no edges: every line is a comment" : "it has no edges");
}

function layoutOf(
  original: string,
  text: string,
  separator: string,
  sample: readonly Row[],
  options: ReadOptions,
): TableLayout {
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
  return findLayout(sample, options, recurs, commentAbove(original, sample[0], separator));
}

/** Adds the rows below line `above` to the graph, and returns how many there were, with notes. */
function readRows(
  text: string,
  separator: string,
  layout: TableLayout,
  above: number,
  graph: NamedGraph,
): { rows: number; notes: string[] } {
  const { header, source, target } = layout;
  const { hasRoots } = namedColumns(header ? [header.fields[source] ?? "", header.fields[target] ?? ""] : []);
  const direction = header?.fields.findIndex((field) => DIRECTION_COLUMN.test(field)) ?? -1;
  const [lastLine, isEnded] = [lineAt(text, text.trimEnd().length), /[\n,;|\t]/.test(text.slice(-1))];
  let last: Row | undefined;
  let [rows, widest, narrowest, repeatedHeaders, roots, directed] = [0, 0, Number.POSITIVE_INFINITY, 0, 0, 0];
  eachRow(text, separator, (row) => {
    if (row.line <= above) return;
    if (header && sameFields(row, header)) return void repeatedHeaders++;
    const [from, to, way = ""] = [row.fields[source], row.fields[target], row.fields[direction]];
    if (to && hasRoots && NO_OWNER.test(from ?? "") && (from !== undefined || isEnded || row.line < lastLine)) {
      graph.vertex(to);
      roots++;
      return;
    }
    if (!from || !to) {
      const cause = row.line >= lastLine ? ": the file may be cut off" : "";
      throw new InputError(
        `${excerpt(row.fields.join(separator))} has no ${from ? "target" : "source"}${cause}`,
        row.line,
      );
    }
    const isBoth = /^(undirected|mutual)$/i.test(way);
    if (isBoth || /^directed$/i.test(way)) directed++;
    graph.link(from, to, isBoth);
    if (last) narrowest = Math.min(narrowest, last.fields.length);
    widest = Math.max(widest, row.fields.length);
    last = row;
    rows++;
  });
  if (last && rows > 2 && last.fields.length < narrowest && !isEnded)
    throw new InputError(
      "the last row is shorter than all others and has no line end: the file may be cut off",
      last.line,
    );
  const used = [source, target, directed > 0 ? direction : -1];
  const others = Array.from({ length: widest }, (_, index) => index).filter((index) => !used.includes(index));
  const notes = [
    ...(repeatedHeaders > 0 ? [`Repeats of the header skipped: ${repeatedHeaders}.`] : []),
    ...(roots > 0 ? [`Rows without an owner are nodes alone: ${roots}.`] : []),
    ...ignored(
      "columns",
      others.map((index) => columnName(layout, index)),
    ),
  ];
  return { rows, notes };
}

function read(decoded: string, options: ReadOptions): Parsed {
  const root = wantsTable(options) || options.format ? undefined : rootElement(decoded);
  if (root) throw new InputError(`it is XML that starts with <${root}>. Of XML, ownbench reads GraphML and GEXF`);
  // An accent may be saved within its letter or after it, and either is the same id.
  const original = decoded.normalize();
  const { text, separator, notes } = tableOf(original, options);
  const sample = sampleRows(text, separator);
  const layout = layoutOf(original, text, separator, sample, options);
  const { titles, header, source, target } = layout;
  for (const { fields, line } of titles)
    notes.push(`Skipped line ${line} as a title: ${excerpt(fields.join(" ").trim())}.`);
  const isBoth = SNAP_UNDIRECTED.test(original.slice(0, 1000));
  if (isBoth) notes.push("Its first comment says that it is undirected.");

  const above = Math.max(header?.line ?? 0, titles.at(-1)?.line ?? 0);
  const body = sample.filter(({ line }) => line > above);
  const rowsBelow = countLines(`${text.trim()}\n`) - (sample.length - body.length);
  const isTold = options.source !== undefined || options.target !== undefined;
  if (!isTold && !options.format) demandTable(body, rowsBelow, layout);

  const readBelow = (line: number): { graph: NamedGraph; rows: number; notes: string[] } => {
    const graph = new NamedGraph(options.undirected || isBoth);
    return { graph, ...readRows(text, separator, layout, line, graph) };
  };
  const counts = options.header === false || header || body.length < 2 ? undefined : declaredCounts(body[0]);
  const counted = counts?.includes(rowsBelow - 1) ? readBelow(body[0].line) : undefined;
  const isCounted = counts !== undefined && counted !== undefined && matches(counts, counted.graph.nodes, counted.rows);
  if (isCounted)
    notes.push(`Skipped line ${body[0].line}, which gives the counts of nodes and edges. --no-header keeps it.`);
  const { graph, ...found } = isCounted ? counted : readBelow(above);
  if (graph.nodes === 0) throw new InputError("it has no edges: an edge list has two ids in each row", sample[0].line);

  const columns = { source: columnName(layout, source), target: columnName(layout, target) };
  const parsed = graph.finish({ separator: separatorName(separator), header: header !== undefined, columns });
  const doubts = isTold || options.format ? [] : demandEnds(parsed.graph, body, layout);
  return {
    ...parsed,
    reading: { ...parsed.reading, notes: [...notes, ...found.notes, ...(parsed.reading.notes ?? []), ...doubts] },
  };
}

/** One edge in each row. It is what is left when no other reader has recognised a file, and so refuses the most. */
export default {
  name: "edges",
  extensions: ["csv", "tsv", "edgelist"],
  options: [...TABLE_OPTIONS, "undirected"],
  recognises: () => false,
  read: ({ text }, options) => read(text, options),
} satisfies Reader;
