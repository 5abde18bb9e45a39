import { JsonDocument } from "./json.js";

const HEAD_LENGTH = 8192;

/** A file's text, with what several readers want to know of it. */
export class Source {
  /** Its start, without leading space. */
  readonly head: string;
  /** In lower case, and without the dot. */
  readonly extension: string;
  private document?: JsonDocument;

  constructor(
    readonly text: string,
    fileName: string,
  ) {
    this.head = text.trimStart().slice(0, HEAD_LENGTH);
    this.extension = (/\.([^.]+?)(?:\.gz)?$/i.exec(fileName)?.[1] ?? "").toLowerCase();
  }

  /** An edge list may have ids such as [dbo].[orders], but hardly one that starts as JSON does. */
  get isJson(): boolean {
    if (/^(\{\s*["}]|\[\s*[[{"])/.test(this.head) || /^(json|jsonl|ndjson)$/.test(this.extension)) return true;
    const isTable = /^(csv|tsv|edgelist|edges)$/.test(this.extension);
    return !isTable && /^\[\s*(\]|-?\d[\d.eE+-]*\s*,|\d+\s*\]\s*$|true|false|null)/.test(this.head);
  }

  get json(): JsonDocument {
    this.document ??= new JsonDocument(this.text);
    return this.document;
  }
}
