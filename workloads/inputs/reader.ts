import type { Parsed, ReadOptions } from "./input.js";
import { JsonDocument } from "./syntax/json.js";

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

export interface Reader {
  /** What `--format` calls it. */
  readonly name: string;
  /** They decide where no reader finds evidence, and `--format` takes them too. */
  readonly extensions: readonly string[];
  /** The flags that apply, besides `--format` and `--encoding`. */
  readonly options: readonly (keyof ReadOptions)[];
  /** Whether it has no sign of its own, and so is tried only on a file that is of no known format. */
  readonly isCatchAll?: boolean;
  /** Whether the file shows itself to be of this format. */
  recognises(source: Source, options: ReadOptions): boolean;
  read(source: Source, options: ReadOptions): Parsed;
}

export const TABLE_OPTIONS = ["separator", "header", "source", "target"] as const;

/** Whoever says how to take a table apart wants the file read as one, whatever other format its rows also fit. */
export function wantsTable(options: ReadOptions): boolean {
  return TABLE_OPTIONS.some((name) => options[name] !== undefined);
}
