import { z } from "zod";
import { amount, count, value } from "./fields.js";

// What a run can be asked to do. The flags, the library's options, the stored settings and the command that repeats a
// run all follow from this table.

export interface Limit {
  readonly min: number;
  readonly max: number;
  /** What may follow the number. One with a unit of time or in percent may have a fraction. */
  readonly unit?: "seconds" | "percent" | "bytes";
}

export interface Setting {
  readonly flag: string;
  readonly help: string;
  /** How it is given. A `file` may be a name too. `files` have commas between them, and `paths` repeat the flag. */
  readonly kind: "toggle" | "number" | "numbers" | "text" | "file" | "files" | "paths" | "shard" | "axes";
  /** How results keep it, if they do. */
  readonly stored?: z.ZodType;
  readonly limit?: Limit;
  readonly choices?: readonly [string, ...string[]];
  /** Whether cells must share it in order to stand in one run. */
  readonly mustAgree?: true;
}

/** A regression takes twice the noise threshold, since two builds differ by more than two strategies in one run do. */
export const USUAL = { seed: 1, noisePercent: 5, thresholdPercent: 10, timeoutSeconds: 60 } as const;
export const LANGUAGES = ["js", "cpp", "rust"] as const;

export const inputOptionsSchema = z.object({
  format: z.string().optional(),
  encoding: z.string().optional(),
  separator: z.string().optional(),
  header: z.boolean().optional(),
  source: z.string().optional(),
  target: z.string().optional(),
  undirected: z.boolean().optional(),
});

const input = z.object({
  file: z.string(),
  sha256: z.string(),
  nodes: count.describe("For a trace, the events that are replayed"),
  edges: count,
  options: inputOptionsSchema,
});

const toggle = { kind: "toggle", stored: z.boolean().optional() } as const;
const file = { kind: "file", stored: z.string().optional() } as const;
const files = {
  kind: "files",
  stored: z.array(z.string()),
  help: "names or paths to modules, with commas between them",
} as const;
const number = (min: number, max: number, unit?: Limit["unit"]) =>
  ({
    kind: "number",
    stored: (unit && unit !== "bytes" ? amount : count).optional(),
    limit: { min, max, unit },
  }) as const;

/** By their names in the library and in results. */
// biome-ignore format: a row for each
export const SETTINGS = {
  strategies: { ...files, flag: "-s, --strategies <list>" },
  workloads: { ...files, flag: "-w, --workloads <list>" },
  all: { ...toggle, flag: "--all", help: "every strategy and every workload" },
  size: { ...number(1, 2 ** 28), flag: "--size <n>", help: "the size of each workload, in its own unit" },
  threads: { kind: "numbers", stored: z.array(count).optional(), limit: { min: 1, max: 4096 }, flag: "--threads <list>", help: "for shared-reads and hand-off: how many, such as 4 or 1,2,4,8 (default: 2)" },
  vary: { kind: "axes", stored: z.record(z.string(), z.array(value)).optional(), flag: "--vary <name=list>", help: "measure at each value of size, threads, allocator or an option, such as heap-factor=1.5,2,3. Two give every pair" },
  input: { kind: "file", stored: input.optional(), flag: "--input <file>", help: "your own data: an allocation trace, a graph, a document or a heap snapshot" },
  language: { kind: "text", stored: z.enum(LANGUAGES).optional(), choices: LANGUAGES, flag: "--language <name>", help: "the language that you write in (default: js). A run measures its lane too" },
  noisePercent: { ...number(0, 1000, "percent"), flag: "--noise <percent>", mustAgree: true, help: `a difference in time up to this counts for nothing (default: ${USUAL.noisePercent})` },
  allocator: { ...file, flag: "--allocator <name|file>", mustAgree: true, help: "where the strategies in the heap get their blocks (default: size-classes)" },
  native: { kind: "toggle", flag: "--native", help: "add each strategy's counterpart in C++, as NAME@cpp" },
  programs: { kind: "paths", stored: z.array(z.string()).optional(), flag: "--program <path>", help: "also measure your own program, in any language (see docs/protocol.md)" },
  malloc: { ...file, flag: "--malloc <library>", mustAgree: true, help: "preload another allocator for the C++ and Rust strategies, such as mimalloc" },
  against: { ...file, flag: "--against <revision|folder>", help: "measure your modules and policies beside their old versions, and exit with 1 on a regression" },
  thresholdPercent: { ...number(0, 10_000, "percent"), flag: "--threshold <percent>", help: `the slow-down that counts as a regression (default: ${USUAL.thresholdPercent})` },
  quick: { ...toggle, flag: "--quick", mustAgree: true, help: "a first look, with indicative times" },
  timing: { ...toggle, flag: "--no-timing", mustAgree: true, help: "only check the results and count the memory, without the mistakes" },
  mistakes: { ...toggle, flag: "--no-mistakes", help: "leave out how each strategy fails when the programmer slips" },
  instructions: { ...toggle, flag: "--instructions", help: "count the instructions of the C++ and Rust strategies, with valgrind" },
  label: { kind: "text", flag: "--label <text>", help: "a name for this run, which a site of several runs shows" },
  sweep: { ...toggle, flag: "--sweep", help: "sizes over three decades, up to the usual one" },
  // The generator never leaves 0.
  seed: { ...number(1, 2 ** 32 - 1), stored: count, flag: "--seed <n>", mustAgree: true, help: `the seed of all random choices (default: ${USUAL.seed})` },
  jobs: { ...number(1, 4096), flag: "--jobs <n>", help: "how many workloads to measure at once, each on a core of its own (default: by the cores and the memory)" },
  budgetSeconds: { ...number(1, 1e6, "seconds"), flag: "--budget <seconds>", help: "how long the run may take; spare time goes to close comparisons" },
  timeoutSeconds: { ...number(0.1, 1e6, "seconds"), flag: "--timeout <seconds>", help: `how long a worker may stay silent (default: ${USUAL.timeoutSeconds})` },
  // Addresses are signed 32-bit numbers of words, and two of them must add up without overflow.
  heapLimitBytes: { ...number(1024, 2 ** 32, "bytes"), flag: "--heap-limit <bytes>", mustAgree: true, help: "for each strategy, such as 256MiB (default: 1GiB)" },
  shard: { kind: "shard", stored: z.object({ index: count, of: count }).optional(), flag: "--shard <i/n>", help: "only the ith of n shares of the workloads" },
} as const satisfies Record<string, Setting>;

type Table = typeof SETTINGS;
type Stored = {
  -readonly [Name in keyof Table as Table[Name] extends { stored: unknown } ? Name : never]: Table[Name] extends {
    stored: infer Schema;
  }
    ? Schema
    : never;
};

export const SETTING_ROWS = Object.entries(SETTINGS) as [keyof Table, Setting][];
export const STORED_ROWS = SETTING_ROWS.filter(([, { stored }]) => stored) as [keyof Stored, Setting][];

/** The settings that cells must share in order to stand in one run, besides its input. */
export const EXPERIMENT = STORED_ROWS.flatMap(([name, { mustAgree }]) => (mustAgree ? name : []));

/** Such as `-s` or `--budget`. */
export const flagOf = ({ flag }: Pick<Setting, "flag">): string => flag.split(/[, ]/)[0];

export const settings = z
  .object(
    Object.fromEntries(STORED_ROWS.map(([name, row]) => [name, row.stored?.describe(`Of ${flagOf(row)}`)])) as Stored,
  )
  .describe("The flags of the run, with no absolute path");
