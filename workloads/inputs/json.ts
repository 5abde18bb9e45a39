import { createScanner, SyntaxKind as Kind } from "jsonc-parser";
import { GraphBuilder } from "./graph.js";
import { demandWithin, excerpt, InputError, lineAt, type Parsed } from "./input.js";

/**
 * Checks JSON or JSON Lines, and reports each value with the number of the value that holds it, or -1. Unlike
 * `JSON.parse` it builds nothing, keeps repeated keys and knows the line of an error.
 */
export function walkJson(text: string, visit: (parent: number) => void): void {
  const scanner = createScanner(text, true);
  let token: number = scanner.scan();
  let lastEnd = 0;
  const next = (): void => {
    lastEnd = scanner.getPosition();
    token = scanner.scan();
  };
  const unexpected = (wanted: string): InputError => {
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const line = lineAt(text, token === Kind.EOF ? lastEnd : start);
    if (token === Kind.EOF) return new InputError(`it ends where ${wanted} should be: the file may be cut off`, line);
    const cause = end >= text.trimEnd().length && token > Kind.ColonToken ? ": the file may be cut off" : "";
    return new InputError(`expected ${wanted}, but found ${excerpt(text.slice(start, end))}${cause}`, line);
  };
  /** The kinds of punctuation come first, and then those of the scalars, from null to number. */
  const take = (first: number, last: number, wanted: string): void => {
    if (token < first || token > last || scanner.getTokenError() !== 0) throw unexpected(wanted);
    next();
  };

  /** The open containers: an array by its number, an object by the complement of its number. */
  const open: number[] = [];
  for (let values = 0; token !== Kind.EOF || open.length > 0; values++) {
    const holder = open.at(-1);
    if (holder !== undefined && holder < 0) {
      take(Kind.StringLiteral, Kind.StringLiteral, "a key in double quotes");
      take(Kind.ColonToken, Kind.ColonToken, '":"');
    }
    visit(holder === undefined ? -1 : holder < 0 ? ~holder : holder);
    const opens = token === Kind.OpenBraceToken || token === Kind.OpenBracketToken;
    if (opens) open.push(token === Kind.OpenBraceToken ? ~values : values);
    take(opens ? token : Kind.NullKeyword, opens ? token : Kind.NumericLiteral, "a value");

    for (let isEmpty = opens; open.length > 0; isEmpty = false) {
      const inObject = open[open.length - 1] < 0;
      if (token !== (inObject ? Kind.CloseBraceToken : Kind.CloseBracketToken)) {
        if (!isEmpty) take(Kind.CommaToken, Kind.CommaToken, inObject ? '"," or "}"' : '"," or "]"');
        break;
      }
      open.pop();
      next();
    }
    const startsLine = (): boolean => text.slice(lastEnd, scanner.getTokenOffset()).includes("\n");
    if (open.length === 0 && token !== Kind.EOF && !startsLine()) throw unexpected("the end of the line");
  }
}

/** An ownership tree with one node for each value. JSON Lines gives one tree for each line. */
export function readJson(text: string): Parsed {
  const builder = new GraphBuilder();
  let nodes = 0;
  let documents = 0;
  walkJson(text, (parent) => {
    if (parent < 0) documents++;
    else builder.add(parent, nodes);
    demandWithin("values", ++nodes);
  });
  const notes = documents > 1 ? [`JSON Lines: each of the ${documents} documents is a tree of its own.`] : [];
  return { graph: builder.build(nodes), nameOf: (vertex) => `value ${vertex + 1}`, reading: { notes } };
}
