import { excerpt, InputError } from "../../../system/files/input-error.js";
import type { ReadOptions } from "../input.js";
import { type Columns, isAttributeName, namedColumns } from "./column-names.js";
import { filledCount, type Row } from "./rows.js";
import { LEADING_ROWS } from "./separator.js";

/** Where an edge list's table starts and which of its columns matter. */
export interface TableLayout extends Columns {
  readonly titles: readonly Row[];
  readonly header?: Row;
}

/** Whether one of these values is a field of a row below `row`. Rows just like it count only if `twins` is set. */
export type Recurs = (row: Row, values: readonly string[], twins: boolean) => boolean;

export const isNumber = (field: string): boolean => /^[-+]?[\d.,]*\d([eE][-+]?\d+)?$/.test(field);
const column = (rows: readonly Row[], index: number): string[] =>
  rows.map(({ fields }) => fields[index]).filter(Boolean);
const isPosition = (given: string | undefined): boolean => given !== undefined && /^[1-9]\d*$/.test(given);
const indexOfName = ({ fields }: Row, name: string): number =>
  fields.findIndex((field) => field.toLowerCase() === name.trim().toLowerCase());

/** What ids of one scheme have in common: `n17` and `n4` are both `n0`, and `a` and `b` both one small letter. */
function skeleton(id: string): string {
  return /\d/.test(id) ? id.replace(/\d+/g, "0") : id.replace(/^\p{Ll}$/u, "a").replace(/^\p{Lu}$/u, "A");
}

/** True for a header or a title, false for an edge, and undefined where nothing tells. */
function isHeading(row: Row, below: readonly Row[], recurs: Recurs): boolean | undefined {
  const named = namedColumns(row.fields);
  if (named.sure) return true;
  const ids = row.fields.filter(Boolean).slice(0, 2);
  if (named.both) return !recurs(row, [row.fields[named.source], row.fields[named.target]], false);
  if (ids.some(isAttributeName) && !recurs(row, ids.filter(isAttributeName), true)) return true;
  if (below.length === 0 || ids.every(isNumber) || recurs(row, ids, true)) return false;

  // The row just below may be a header too, if this one is a title.
  const body = below.length > 2 ? below.slice(1) : below;
  const columns = row.fields
    .map((field, index) => ({ field, values: column(body, index) }))
    .filter(({ field, values }) => field && values.length > 0);
  const numeric = columns.filter(({ values }) => values.every(isNumber));
  if (numeric.length > 0 && numeric.every(({ field }) => isNumber(field))) return false;
  if (numeric.length > 0 && !numeric.some(({ field }) => isNumber(field))) return true;
  if (columns.slice(0, 2).every(({ field, values }) => values.map(skeleton).includes(skeleton(field)))) return false;
  if (columns.slice(0, 2).every(({ field, values }) => !/\d/.test(field) && values.every((value) => /\d/.test(value))))
    return true;
  return undefined;
}

/** The number of rows above the first edge. */
function countHeadings(rows: readonly Row[], options: ReadOptions, recurs: Recurs): number {
  const leading = rows.slice(0, LEADING_ROWS);
  const names = [options.source, options.target].filter(
    (given) => given !== undefined && !isPosition(given),
  ) as string[];
  if (names.length > 0) {
    if (options.header === false)
      throw new InputError("with --no-header, give --source and --target as column numbers");
    const at = leading.findIndex((row) => names.every((name) => indexOfName(row, name) >= 0));
    if (at >= 0) return at + 1;
    const first = leading.find((row) => filledCount(row) > 1) ?? rows[0];
    const missing = names.find((name) => indexOfName(first, name) < 0);
    throw new InputError(
      `no column is named "${missing}". The columns are ${first.fields.map(excerpt).join(", ")}`,
      first.line,
    );
  }

  let start = 0;
  while (start < leading.length && filledCount(rows[start]) < 2 && !recurs(rows[start], rows[start].fields, true))
    start++;
  if (options.header === false || start === rows.length) return start;
  const sure = leading.findIndex(({ fields }) => namedColumns(fields).sure);
  const isTitle = (row: Row): boolean => !recurs(row, row.fields.filter(Boolean).slice(0, 1), true);
  if (sure >= 0 && rows.slice(start, sure).every(isTitle)) return sure + 1;

  const verdictAt = (at: number): boolean | undefined =>
    at < rows.length && isHeading(rows[at], rows.slice(at + 1), recurs);
  const first = verdictAt(start);
  if (first && namedColumns(rows[start].fields).both) return start + 1;
  const second = first === false && !options.header ? false : verdictAt(start + 1);
  if (second) return start + 2;
  if (options.header || (first && second === false)) return start + 1;
  if (first === false) return start;
  const doubt = rows[first ? start + 1 : start];
  const flags = first
    ? "Give --source and --target with the columns' names if it is the header, or else --header"
    : "Give --header or --no-header";
  const fields = doubt.fields.slice(0, 2).map(excerpt).join(", ");
  throw new InputError(`${fields} could be a header or an edge, since neither occurs again. ${flags}`, doubt.line);
}

function givenColumn(flag: string, given: string, header: Row | undefined, width: number): number {
  const index = isPosition(given) ? Number(given) - 1 : indexOfName(header as Row, given);
  if (index >= width) throw new InputError(`${flag} ${given} is past the last of the ${width} columns`);
  return index;
}

export function noEnds({ fields, line }: Row): InputError {
  const remedy = "If it is an edge list, give --source and --target";
  return new InputError(
    `no pair of columns among ${fields.slice(0, 8).map(excerpt).join(", ")} names the two ends of an edge. ${remedy}`,
    line,
  );
}

/** The first two columns, unless something speaks against them. */
function firstTwo(used: readonly number[], header: Row | undefined, body: readonly Row[]): Columns {
  const [source = 0, target = 1, ...others] = used;
  const overlap = (a: number, b: number): boolean => {
    const values = new Set(column(body, a));
    return column(body, b).some((value) => values.has(value));
  };
  const idsElsewhere = others.some(
    (other) => !column(body, other).every(isNumber) && (overlap(source, other) || overlap(target, other)),
  );
  const named = namedColumns(header?.fields ?? []);
  const namesDisagree =
    (named.source >= 0 && named.source !== source) || (named.target >= 0 && named.target !== target);
  const startsWithIndex =
    header && others.length > 0 && /^(|id|index|row|no\.?|#|edge.?id|weight|count)$/i.test(header.fields[source]);
  if (header && [source, target].some((index) => isAttributeName(header.fields[index] ?? ""))) throw noEnds(header);
  if (namesDisagree || startsWithIndex || (idsElsewhere && !overlap(source, target))) {
    const { fields, line } = header ?? body[0];
    const columns = fields.map(excerpt).join(", ");
    throw new InputError(
      `it is not clear which of ${columns} are the two ends of an edge. Give --source and --target`,
      line,
    );
  }
  return { source, target };
}

/** @param commentedHeader The last comment above the table, which some tools use as its header. */
export function findLayout(
  rows: readonly Row[],
  options: ReadOptions,
  recurs: Recurs,
  commentedHeader?: Row,
): TableLayout {
  const headings = rows.slice(0, countHeadings(rows, options, recurs));
  const body = rows.slice(headings.length);
  const last = headings.at(-1);
  const width = Math.max(...rows.map(({ fields }) => fields.length));
  const commentFits =
    commentedHeader?.fields.length === width && namedColumns(commentedHeader.fields).both && options.header !== false;
  const header = last && filledCount(last) > 1 ? last : commentFits ? commentedHeader : undefined;
  const titles = headings.filter((row) => row !== header);
  const used = Array.from({ length: width }, (_, index) => index).filter(
    (index) => column(rows.slice(titles.length), index).length > 0,
  );

  const named = namedColumns(header?.fields ?? []);
  let source = options.source === undefined ? undefined : givenColumn("--source", options.source, header, width);
  let target = options.target === undefined ? undefined : givenColumn("--target", options.target, header, width);
  if (source === undefined && target === undefined) {
    ({ source, target } = named.both || body.length === 0 ? named : firstTwo(used, header, body));
  }
  const other = (than: number | undefined, likely: number, flag: string): number => {
    if (likely >= 0 && likely !== than) return likely;
    if (used.length === 2) return used[0] === than ? used[1] : used[0];
    throw new InputError(`give ${flag} too: the file has ${used.length} columns`);
  };
  source ??= other(target, named.source, "--source");
  target ??= other(source, named.target, "--target");
  if (source === target && body.length > 0) throw new InputError("--source and --target name the same column");
  return { titles, header, source, target };
}
