import type { Parsed, ReadOptions } from "./input.js";
import type { Source } from "./syntax/source.js";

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
