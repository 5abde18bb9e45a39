import { SaxesParser } from "saxes";
import { InputError } from "../../../system/files/input-error.js";

export interface Element {
  /** Without its prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly parent?: Element;
  readonly line: number;
}

const PROLOGUE = /<\?[\s\S]*?\?>|<!--[\s\S]*?-->|<!DOCTYPE[^[>]*(?:\[[\s\S]*?\])?\s*>|\s+/y;

/** The name of the outermost element, if the text starts as XML does. */
export function rootElement(text: string): string | undefined {
  let at = 0;
  for (PROLOGUE.lastIndex = 0; PROLOGUE.test(text); ) at = PROLOGUE.lastIndex;
  return /^<(?:[\w.-]+:)?([\w.-]+)(?:\s|\/?>\s*(?:<|$))/.exec(text.slice(at, at + 200))?.[1];
}

/**
 * Visits each element as it opens, and skips what is inside those for which `visit` returns false. The parser knows
 * only XML's five entities, so it neither fetches nor expands any that a file declares.
 */
export function eachElement(text: string, visit: (element: Element) => boolean): void {
  const parser = new SaxesParser();
  let open: Element | undefined;
  let skipped = 0;
  let hasEnded = false;
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name: name.slice(name.indexOf(":") + 1), attributes, parent: open, line: parser.line };
    if (skipped > 0 || !visit(element)) skipped++;
    else open = element;
  });
  parser.on("closetag", () => {
    if (skipped > 0) skipped--;
    else open = open?.parent;
  });
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, "");
    const advice = hasEnded
      ? ": the file may be cut off"
      : /entity/.test(cause)
        ? ". Only XML's own five are read"
        : "";
    throw new InputError(`it is not well-formed XML: ${cause}${advice}`, parser.line);
  });
  // XML allows nothing above its declaration, not even the blank line that copying leaves.
  parser.write(text.replace(/^(\s+)<\?xml .*?\?>/, "$1"));
  hasEnded = true;
  parser.close();
}

export function attribute({ name, attributes, line }: Element, key: string): string {
  const value = attributes[key];
  if (value === undefined) throw new InputError(`a <${name}> has no "${key}"`, line);
  return value;
}

/** Which way the edges go, by one of a format's words for it. */
export function isUndirected(word: string, words: Readonly<Record<string, boolean>>, line: number): boolean {
  if (Object.hasOwn(words, word)) return words[word];
  throw new InputError(
    `an edge's direction must be ${Object.keys(words).join(" or ")}, not "${word.slice(0, 40)}"`,
    line,
  );
}
