import type { TraceBuilder } from "./builder.js";

/** Reads the lines of one file. */
export interface LineReader {
  /** Takes a trimmed line that is not empty, and says whether the format has such a line. */
  read(line: string): boolean;
  /** Whether a last line without a line end can be told to be whole. */
  isWhole(line: string): boolean;
  /** What was skipped or assumed. */
  notes(): string[];
  /** How to get the lines of the sites, for a trace that has none. */
  readonly linesAdvice?: string;
}

export interface TraceReader {
  /** What `--format` calls it. */
  readonly name: string;
  /** Whether a file that starts like this is of the format. */
  recognises(head: string): boolean;
  open(builder: TraceBuilder): LineReader;
}

export const noteIfAny = (count: number, what: string): string[] =>
  count > 0 ? [`${what}: ${count.toLocaleString("en-US")}.`] : [];

export const REUSED = "Blocks taken as freed, since their address was given out again";
export const UNKNOWN_FREES = "Skipped frees of blocks that the trace never allocated";
