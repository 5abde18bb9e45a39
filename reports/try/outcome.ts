import type { Time } from "../results/schema.js";

// What `ownbench try` finds, as its `--json` has it. Fields are only ever added.

export interface Site {
  readonly function: string;
  /** A source file, or where there is no debug information, the program or library. */
  readonly file: string | null;
  readonly line: number | null;
}

/** A place whose blocks outlive the call of the scope that made them. */
export interface Escape extends Site {
  readonly allocations: number;
  /** For a site without a line, the nearest call to it that has one. */
  readonly caller: Site | null;
}

/** A time against that of the program as it is. All is null for a variant that got no time. */
export interface Figures {
  readonly ratio: number | null;
  readonly low: number | null;
  readonly high: number | null;
  readonly verdict: Time["verdict"] | null;
}

export interface Variant extends Figures {
  readonly name: string;
  readonly kind: "baseline" | "malloc" | "arena";
  readonly peakRssBytes: number | null;
  /** Why it has no time. */
  readonly untimed: string | null;
  /** Of another malloc: what to put in LD_PRELOAD. */
  readonly library: string | null;
  /** Of an arena: its function, where that is, and what one call of it allocates at most. */
  readonly scope: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly calls: number | null;
  readonly bytes: number | null;
  readonly allocations: number | null;
  readonly language: Language | null;
  readonly escapes: readonly Escape[];
  /** Of an arena: its time against the fastest other malloc, if one pays. */
  readonly againstMalloc: (Figures & { readonly name: string }) | null;
}

export type Language = "c" | "cpp" | "rust";

export interface Outcome {
  readonly command: readonly string[];
  readonly machine: string;
  /** The median time of the program as it is, and how often each variant was timed. */
  readonly medianMs: number;
  readonly rounds: number;
  readonly allocations: number | null;
  readonly variants: readonly Variant[];
  /** The library of the arenas with all its checks, but with every block left to malloc. */
  readonly preload: Figures | null;
  /** What could not be seen or tried, with the cure. */
  readonly notes: readonly string[];
}
