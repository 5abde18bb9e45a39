import { excerpt, InputError } from "../../../system/files/input-error.js";
import { Lines } from "../../bytes/lines.js";

/** Visits the trimmed lines that are not blank and do not match `comment`, and returns how many did match. */
export function eachLine(text: string, comment: RegExp, visit: (line: string, number: number) => void): number {
  let comments = 0;
  new Lines((line, number) => (comment.test(line) ? comments++ : visit(line, number))).add(text).add("\n");
  return comments;
}

export function commentsNote(comments: number): string[] {
  return comments > 0 ? [`Comment lines skipped: ${comments}.`] : [];
}

/** A node that a file numbers from 1, as a number from 0. */
export function vertexNumber(word: string | undefined, most: number, line: number): number {
  const number = Number(word);
  if (Number.isInteger(number) && number >= 1 && number <= most) return number - 1;
  if (word === undefined) throw new InputError("an edge has only one end: the file may be cut off", line);
  throw new InputError(`a node must be a number from 1 to ${most}, not ${excerpt(word)}`, line);
}

/** Holds a file to the number of edges that it has declared. */
export function demandDeclared(declared: number, found: number): void {
  if (found === declared) return;
  const cause = found < declared ? ": the file may be cut off" : "";
  throw new InputError(`its header promises ${declared} edges, but it holds ${found}${cause}`);
}
