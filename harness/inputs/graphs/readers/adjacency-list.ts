import { InputError } from "../../../system/files/input-error.js";
import { UNKNOWN_FORMAT } from "../../bytes/unread-formats.js";
import { LIMITS } from "../input.js";
import { NamedGraph } from "../named-graph.js";
import { type Reader, wantsTable } from "../reader.js";
import { commentsNote } from "../syntax/lines.js";
import { namedColumns } from "../table/column-names.js";
import { declaredCounts } from "../table/counts.js";
import { countLines, eachRow, sampleRows, WHITE_SPACE, withoutComments } from "../table/rows.js";
import { detectSeparator, LEADING_ROWS, parseSeparator, separatorName } from "../table/separator.js";

/** The comments that networkx puts above one. */
const NETWORKX = /^#.*\n# GMT .*\n/;
/** As in a makefile. */
const OWNER_WITH_COLON = /^(\S+):(?=\s|$)/gm;
const isInteger = (field: string): boolean => /^\d+$/.test(field);

/** Brackets, quotes and operators, which no plain name starts or ends with. */
const SYNTAX = /^['[{(<=*+|&-]$|^['{(]|^\[[^\]]*$|^[^[]*\]$|['}:{=\\]$/;

/** Whether every row of the whole file passes. An indented one would belong to the row above it. */
function everyRow(text: string, separator: string, fits: (fields: readonly string[]) => boolean): boolean {
  let isFit = !/^\S.*\n+[ \t]+\S/m.test(text) || !/:[ \t]*$|^\S+:[ \t]/m.test(text);
  eachRow(text, separator, ({ fields }) => {
    isFit &&= fits(fields);
    return !isFit;
  });
  return isFit;
}

const arePlain = (names: readonly string[]): boolean => !names.some((name) => SYNTAX.test(name));

function hasColons(text: string): boolean {
  const rows = sampleRows(text, WHITE_SPACE);
  return rows.length > 0 && rows.every(({ fields }) => fields[0].endsWith(":"));
}

/** Rows such as `a: b, c`. Settings and headers look the same, but what they list are not their own keys. */
function isColonList(text: string): boolean {
  const [owners, targets] = [new Set<string>(), new Set<string>()];
  const fits = ([first, ...others]: readonly string[]): boolean => {
    if (owners.size < LIMITS.nodes / 2) owners.add(first.slice(0, -1));
    for (const name of others) if (targets.size < LIMITS.nodes / 2) targets.add(name.replace(/,$/, ""));
    return first.endsWith(":") && arePlain([first.slice(0, -1), ...others]);
  };
  if (!everyRow(text, WHITE_SPACE, fits))
    throw new InputError(`it starts like a list of "owner: owned", but not every line is one. ${UNKNOWN_FORMAT}`);
  if ([...targets].some((name) => owners.has(name))) return true;
  throw new InputError(
    'each line is "name: values", but no value is another line\'s name. If each lists what it owns, give --format adjacency-list',
  );
}

/** Each row starts with another node, the rows differ in length, and what makes them longer are nodes too. */
function isAdjacency(text: string, separator: string): boolean {
  const rows = sampleRows(text, separator);
  if (rows.length < 2) return false;
  const lengths = rows.map(({ fields }) => fields.length);
  const owners = new Set(rows.map(({ fields }) => fields[0]));
  if (owners.size < rows.length || rows.slice(0, LEADING_ROWS).some(({ fields }) => namedColumns(fields).both))
    return false;
  // A title, a line of counts or a row that was cut off is no evidence.
  const isCounts = declaredCounts(rows[0])?.includes(countLines(`${text.trim()}\n`) - 1);
  const ends = new Set(rows.slice(1).flatMap(({ fields }) => fields));
  const isTitle = !rows[0].fields.some((field) => ends.has(field));
  const isCut = rows.length > 3 && !text.endsWith("\n");
  if (new Set(lengths.slice(isCounts || isTitle ? 1 : 0, isCut ? -1 : undefined)).size < 2) return false;
  const extras = rows.flatMap(({ fields }) => fields.slice(2));
  if (Math.max(...lengths) > 3 && rows.every(({ fields }) => fields.every(isInteger))) return true;
  eachRow(text, separator, ({ fields }) => owners.add(fields[0]).size === LIMITS.nodes / 2);
  const targets = rows.flatMap(({ fields }) => fields.slice(1));
  const areMostlyOwners = (names: readonly string[]): boolean =>
    2 * names.filter((name) => owners.has(name)).length >= names.length;
  if (new Set(lengths).size > 2 && areMostlyOwners(targets)) return true;
  if (!targets.some((name) => owners.has(name))) return false;
  for (const { fields } of rows) owners.add(fields[1]);
  return areMostlyOwners(extras);
}

/** A row for each node: its name, and then those that it owns. */
export default {
  name: "adjacency-list",
  extensions: ["adjlist"],
  isCatchAll: true,
  options: ["undirected", "separator"],
  recognises({ text: original, head }, options) {
    if (wantsTable(options)) return false;
    const { text } = withoutComments(original);
    if (NETWORKX.test(head)) return true;
    if (hasColons(text)) return isColonList(text);
    try {
      const separator = detectSeparator(text);
      return isAdjacency(text, separator) && everyRow(text, separator, arePlain);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  },
  read({ text: original, head }, options) {
    let { text, comments } = withoutComments(original.normalize());
    const isColons = hasColons(text);
    if (isColons) text = text.replace(OWNER_WITH_COLON, "$1").replace(/,(?=\s|$)/gm, "");
    const usual = isColons || NETWORKX.test(head) ? WHITE_SPACE : undefined;
    const separator =
      options.separator === undefined ? (usual ?? detectSeparator(text)) : parseSeparator(options.separator);
    const graph = new NamedGraph(options.undirected);
    eachRow(text, separator, ({ fields, line }) => {
      if (!fields[0]) throw new InputError("the row does not start with a node", line);
      const source = graph.vertex(fields[0]);
      for (let at = 1; at < fields.length; at++) if (fields[at]) graph.connect(source, graph.vertex(fields[at]));
    });
    const way = options.undirected ? [] : ["It does not say whether it is directed. If it is not, give --undirected."];
    const notes = ["The first node of each row owns the others. --format edges reads two columns only.", ...way];
    return graph.finish({ separator: separatorName(separator), notes: [...notes, ...commentsNote(comments)] });
  },
} satisfies Reader;
