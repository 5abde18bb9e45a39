import { type CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../../system/files/input-error.js";

/** Stands for any run of spaces and tabs. */
export const WHITE_SPACE = " ";

export interface Row {
  /** Trimmed, and without empty ones at the end. */
  readonly fields: readonly string[];
  readonly line: number;
}

const COMMENT = /^[ \t]*[#%].*/m;
/** A comment line, or a quoted field, inside which nothing is a comment. */
const COMMENT_OR_QUOTED = /^[ \t]*[#%].*|(?<=^|[,;|\t ])"[^"]*(?:""[^"]*)*"(?=[,;|\t ]|$)/gm;

/** Empties the comment lines, so that line numbers stay as they are. */
export function withoutComments(text: string): { text: string; comments: number } {
  let comments = 0;
  if (!COMMENT.test(text)) return { text, comments };
  const blanked = text.replace(COMMENT_OR_QUOTED, (match) => {
    if (match.startsWith('"')) return match;
    comments++;
    return "";
  });
  return { text: blanked, comments };
}

function tidy(fields: string[], separator: string): string[] {
  for (let at = 0; at < fields.length; at++) fields[at] = fields[at].trim();
  while (fields.at(-1) === "") fields.pop();
  return separator === WHITE_SPACE ? fields.filter(Boolean) : fields;
}

type Visit = (fields: string[], line: number) => boolean;

const STOP = Symbol("stop");

/** The general case, for `text` that starts after `linesBefore` lines. */
function parseQuoted(text: string, separator: string, linesBefore: number, isLast: Visit): void {
  let lastLine = linesBefore;
  try {
    parse(text, {
      delimiter: separator === WHITE_SPACE ? [" ", "\t"] : separator,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      trim: separator !== WHITE_SPACE && separator !== "\t",
      on_record(fields: string[], { lines }) {
        lastLine = linesBefore + lines;
        if (isLast(fields, lastLine)) throw STOP;
        return null;
      },
    });
  } catch (error) {
    if (error === STOP) return;
    const { code } = error as CsvError;
    if (!code) throw error;
    const unclosed = code === "CSV_QUOTE_NOT_CLOSED";
    throw new InputError(
      unclosed ? "a quote is never closed: the file may be cut off" : "a quoted field has text after its closing quote",
      lastLine + 1,
    );
  }
}

/** Strips the quotes from fields that they merely enclose. Returns false if any quote does more than that. */
function unquote(fields: string[]): boolean {
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at];
    if (!field.includes('"')) continue;
    if (field[0] !== '"' || field.length < 2 || field.indexOf('"', 1) !== field.length - 1) return false;
    fields[at] = field.slice(1, -1);
  }
  return true;
}

/** Visits the rows that are not blank, until `visit` returns true. */
export function eachRow(text: string, separator: string, visit: (row: Row) => unknown): void {
  const isLast: Visit = (fields, line) => {
    const tidied = tidy(fields, separator);
    return tidied.length > 0 && visit({ fields: tidied, line }) === true;
  };
  // Until quoting matters, a line is a row and a split parses it, several times faster.
  const splitter = separator === WHITE_SPACE ? /[ \t]/ : separator;
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = (text.indexOf("\n", start) + 1 || text.length + 1) - 1;
    const fields = text.slice(start, end).split(splitter);
    if (!unquote(fields)) {
      parseQuoted(text.slice(start), separator, line - 1, isLast);
      return;
    }
    if (isLast(fields, line)) return;
    start = end + 1;
  }
}

/** The lines that are not empty: a quick bound on the number of rows. */
export function countLines(text: string): number {
  let lines = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) if (text[at - 1] !== "\n") lines++;
  return lines;
}

const SAMPLE_ROWS = 500;
const SAMPLE_CHARACTERS = 1 << 18;

/** The first rows, up to any that does not parse. */
export function sampleRows(text: string, separator: string): Row[] {
  const start = text.search(/\S/);
  const end = text.indexOf("\n", start + SAMPLE_CHARACTERS);
  const rows: Row[] = [];
  try {
    eachRow(end < 0 ? text : text.slice(0, end), separator, (row) => rows.push(row) === SAMPLE_ROWS);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

export function filledCount({ fields }: Row): number {
  return fields.filter(Boolean).length;
}
