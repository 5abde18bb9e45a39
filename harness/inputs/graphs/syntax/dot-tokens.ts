import { excerpt, InputError, lineAt } from "../../../system/files/input-error.js";

/** A keyword or punctuation is its own text, in lower case. */
export type Token = "id" | "end" | (string & {});

const KEYWORDS = new Set(["strict", "graph", "digraph", "subgraph", "node", "edge"]);
const SKIPPED = /\s+|\/\/.*|#.*/y;
const WORD = /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*|-?(?:\.\d+|\d+\.?\d*)/y;
const PUNCTUATION = /->|--|[{}[\]=;,:+]/y;

/** The tokens of Graphviz's DOT language, one at a time. */
export class DotTokens {
  token: Token = "end";
  /** The text of an id, without its quotes. */
  value = "";
  private start = 0;
  private at = 0;

  constructor(private readonly text: string) {
    this.advance();
  }

  /** Moves on if the token is this one. */
  accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  expect(token: Token): void {
    if (!this.accept(token)) throw this.unexpected(`"${token}"`);
  }

  /** Takes an id, joining quoted parts with "+" between them. */
  id(): string {
    let name = "";
    do {
      if (this.token !== "id") throw this.unexpected("a name");
      name += this.value;
      this.advance();
    } while (this.accept("+"));
    return name;
  }

  unexpected(wanted: string): InputError {
    if (this.token === "end") return this.error(`it ends where ${wanted} should be: the file may be cut off`);
    return this.error(`expected ${wanted}, but found ${excerpt(this.text.slice(this.start, this.at))}`);
  }

  error(message: string): InputError {
    return new InputError(message, lineAt(this.text, Math.min(this.start, this.text.trimEnd().length)));
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private advance(): void {
    const { text } = this;
    for (this.start = this.at; this.match(SKIPPED) || text.startsWith("/*", this.at); this.start = this.at) {
      if (this.at === this.start) this.at = this.found(text.indexOf("*/", this.at + 2), "comment") + 2;
    }
    this.token = "id";
    if (this.at >= text.length) this.token = "end";
    else if (text[this.at] === '"') this.quoted();
    else if (text[this.at] === "<") this.html();
    else if (this.match(PUNCTUATION)) this.token = text.slice(this.start, this.at);
    else if (this.match(WORD)) {
      this.value = text.slice(this.start, this.at);
      const lower = this.value.toLowerCase();
      if (KEYWORDS.has(lower)) this.token = lower;
    } else throw this.error(`${excerpt(text[this.at])} cannot stand here: put the name in double quotes`);
  }

  private quoted(): void {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    this.found(end < text.length ? end : -1, "quoted string");
    this.value = text
      .slice(this.at + 1, end)
      .replace(/\\[\s\S]/g, (pair) => ({ '\\"': '"', "\\\n": "" })[pair] ?? pair);
    this.at = end + 1;
  }

  private html(): void {
    const { text } = this;
    let end = this.at + 1;
    for (let depth = 1; depth > 0; end++) {
      this.found(end < text.length ? end : -1, "HTML string");
      if (text[end] === "<") depth++;
      else if (text[end] === ">") depth--;
    }
    this.value = text.slice(this.at + 1, end - 1);
    this.at = end;
  }

  private found(offset: number, what: string): number {
    if (offset < 0) throw this.error(`this ${what} is never closed: the file may be cut off`);
    return offset;
  }
}
