import { createScanner, SyntaxKind as Kind } from "jsonc-parser";
import { doubled } from "../../../../workloads/data/graph.js";
import { excerpt, InputError, lineAt } from "../../../system/files/input-error.js";
import { demandWithin } from "../input.js";

const NO_KEY = -1;
const [QUOTE, BACKSLASH] = ['"', "\\"].map((character) => character.charCodeAt(0));
const NOT_FINITE = /(NaN|-?Infinity)\b/y;
const MOST_KEYS = 10_000;
/** What `get` gives for a key that is not there. It has no kind and no children. */
export const ABSENT = -1;

/**
 * Checks JSON or JSON Lines. It reports where each value and its key start, and when an array or an object, by its
 * number, ends.
 */
function walk(text: string, visit: (start: number, key: number) => void, close: (value: number) => void): void {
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

  const startsLine = (): boolean => text.slice(lastEnd, scanner.getTokenOffset()).includes("\n");

  /** The open containers: an array by its number, an object by the complement of its number. */
  const open: number[] = [];
  for (let values = 0; token !== Kind.EOF || open.length > 0; values++) {
    const key = open.length > 0 && open[open.length - 1] < 0 ? scanner.getTokenOffset() : NO_KEY;
    if (key !== NO_KEY) {
      take(Kind.StringLiteral, Kind.StringLiteral, "a key in double quotes");
      take(Kind.ColonToken, Kind.ColonToken, '":"');
    }
    visit(scanner.getTokenOffset(), key);
    const opens = token === Kind.OpenBraceToken || token === Kind.OpenBracketToken;
    if (opens) open.push(token === Kind.OpenBraceToken ? ~values : values);
    // Python writes these for numbers that JSON has no way to.
    if (token === Kind.Unknown) {
      NOT_FINITE.lastIndex = scanner.getTokenOffset();
      if (NOT_FINITE.test(text)) {
        scanner.setPosition(NOT_FINITE.lastIndex);
        token = Kind.NumericLiteral;
      }
    }
    take(opens ? token : Kind.NullKeyword, opens ? token : Kind.NumericLiteral, "a value");

    for (let isEmpty = opens; open.length > 0; isEmpty = false) {
      const inObject = open[open.length - 1] < 0;
      if (token !== (inObject ? Kind.CloseBraceToken : Kind.CloseBracketToken)) {
        if (!isEmpty) take(Kind.CommaToken, Kind.CommaToken, inObject ? '"," or "}"' : '"," or "]"');
        break;
      }
      const closed = open.pop() as number;
      close(inObject ? ~closed : closed);
      next();
    }
    if (open.length === 0 && token !== Kind.EOF && !startsLine()) throw unexpected("the end of the line");
  }
}

const SCALAR_END = /[\s,\]}/]|$/g;
/** By the code of a value's first character. */
const KINDS: JsonKind[] = Array(128).fill("number");
for (const [first, kind] of [
  ["{", "object"],
  ["[", "array"],
  ['"', "string"],
  ["t", "boolean"],
  ["f", "boolean"],
  ["n", "null"],
] as const)
  KINDS[first.charCodeAt(0)] = kind;

export type JsonKind = "object" | "array" | "string" | "number" | "boolean" | "null";

/**
 * JSON or JSON Lines, in which a value is its number in the order of the text. Unlike `JSON.parse` it takes 12 bytes
 * for a value, keeps repeated keys and long numbers, and knows lines.
 */
export class JsonDocument {
  size = 0;
  private starts: Int32Array = new Int32Array(64);
  private keys: Int32Array = new Int32Array(64);
  /** The first value that is not inside this one. */
  private ends: Int32Array = new Int32Array(64);

  constructor(private readonly text: string) {
    const visit = (start: number, key: number): void => {
      demandWithin("values", this.size + 1);
      if (this.size === this.ends.length)
        [this.starts, this.keys, this.ends] = [this.starts, this.keys, this.ends].map(doubled);
      this.starts[this.size] = start;
      this.keys[this.size] = key;
      this.ends[this.size] = ++this.size;
    };
    walk(text, visit, (value) => {
      this.ends[value] = this.size;
    });
  }

  /** The one value at the top, unless there are several lines. */
  get root(): number {
    return this.size > 0 && this.ends[0] === this.size ? 0 : ABSENT;
  }

  /** The value of each line. */
  get documents(): number[] {
    return this.between(0, this.size);
  }

  /** The first value after this one and all that it holds. */
  end(value: number): number {
    return this.ends[value];
  }

  children(value: number): number[] {
    return value === ABSENT ? [] : this.between(value + 1, this.ends[value]);
  }

  kind(value: number): JsonKind | undefined {
    return value === ABSENT ? undefined : KINDS[this.text.charCodeAt(this.starts[value])];
  }

  /** Whether it is a string or a number. */
  isName(value: number): boolean {
    const kind = this.kind(value);
    return kind === "string" || kind === "number";
  }

  hasKey(value: number, key: string): boolean {
    const at = this.keys[value];
    if (at === NO_KEY) return false;
    for (let index = 0; index < key.length; index++)
      if (this.text.charCodeAt(at + 1 + index) !== key.charCodeAt(index)) return false;
    return this.text.charCodeAt(at + 1 + key.length) === QUOTE;
  }

  /** The value of the first of these keys that an object has. */
  get(value: number, ...keys: string[]): number {
    if (this.kind(value) !== "object") return ABSENT;
    for (let at = 0; at < keys.length; at++) {
      for (let child = value + 1; child < this.ends[value]; child = this.ends[child])
        if (this.hasKey(child, keys[at])) return child;
    }
    return ABSENT;
  }

  keyOf(value: number): string | undefined {
    return this.keys[value] === NO_KEY ? undefined : this.stringAt(this.keys[value]);
  }

  /** The keys of these objects, each once, up to far more than a note has room for. */
  keysIn(objects: readonly number[], besides: readonly string[]): string[] {
    const keys = new Set<string>();
    // Most objects have the keys of the one before, which are quicker to compare than to read.
    const usual: string[] = [];
    for (const value of objects) {
      if (this.kind(value) !== "object") continue;
      for (let child = value + 1, at = 0; child < this.ends[value] && keys.size < MOST_KEYS; child = this.ends[child]) {
        if (at === usual.length || !this.hasKey(child, usual[at])) {
          usual[at] = this.keyOf(child) as string;
          keys.add(usual[at]);
        }
        at++;
      }
    }
    return [...keys].filter((key) => !besides.includes(key));
  }

  /** A string's content, or how any other scalar is written. */
  scalar(value: number): string | undefined {
    const kind = this.kind(value);
    if (kind === undefined || kind === "object" || kind === "array") return undefined;
    const start = this.starts[value];
    if (kind === "string") return this.stringAt(start);
    SCALAR_END.lastIndex = start;
    return this.text.slice(start, SCALAR_END.exec(this.text)?.index);
  }

  error(message: string, value: number): InputError {
    return new InputError(message, value === ABSENT ? undefined : lineAt(this.text, this.starts[value]));
  }

  private between(first: number, end: number): number[] {
    const values: number[] = [];
    for (let value = first; value < end; value = this.ends[value]) values.push(value);
    return values;
  }

  private stringAt(start: number): string {
    const { text } = this;
    let end = start + 1;
    let isPlain = true;
    for (; text.charCodeAt(end) !== QUOTE; end++) {
      if (text.charCodeAt(end) !== BACKSLASH) continue;
      isPlain = false;
      end++;
    }
    return isPlain ? text.slice(start + 1, end) : JSON.parse(text.slice(start, end + 1));
  }
}

/** The first key of a text that starts as an object does, after any comments. */
export function firstKey(text: string): string | undefined {
  const scanner = createScanner(text, true);
  const starts = scanner.scan() === Kind.OpenBraceToken && scanner.scan() === Kind.StringLiteral;
  return starts ? scanner.getTokenValue() : undefined;
}

/** For files that are mostly numbers, where `JSON.parse` is the leaner. */
export function parseWhole(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    walk(
      text,
      () => {},
      () => {},
    );
    throw new InputError(`it is not one JSON document: ${(error as Error).message}`);
  }
}
