import { type Command, Option } from "commander";
import { DEFAULT_THRESHOLD_PERCENT } from "../../reports/changes/change.js";
import { LANGUAGES } from "../../reports/choice/languages.js";
import type { InputOptions } from "../../reports/results/schema.js";
import { inputOptionsSchema } from "../../reports/results/settings.js";
import { DEFAULT_NOISE_PERCENT } from "../../reports/statistics/verdict.js";
import { UsageError } from "../system/error.js";
import { formatNames } from "../system/files/input-file.js";
import { demandLimit, type LimitName } from "../system/limits.js";

/** A comma-separated list. Given twice, the flag adds to it. */
export function listOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text: string, earlier: string[] = []) => {
    const names = text
      .split(",")
      .map((name) => name.trim())
      .filter(Boolean);
    if (names.length === 0) throw new UsageError(`${option.long} needs at least one name`);
    return [...earlier, ...names];
  });
}

export const strategiesOption = (): Option =>
  listOption("-s, --strategies <list>", "names or paths to modules, with commas between them");
export const workloadsOption = (): Option =>
  listOption("-w, --workloads <list>", "names or paths to modules, with commas between them");

export const allocatorOption = (): Option =>
  new Option("--allocator <name|file>", "where the strategies in the heap get their blocks (default: size-classes)");

/** What may follow a number, in lower case, with its factor. */
type Suffixes = Readonly<Record<string, number>>;

export const SECONDS: Suffixes = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600 };
export const BYTES: Suffixes = Object.fromEntries([
  ["b", 1],
  ...["k", "m", "g"].flatMap((prefix, index) => ["", "b", "ib"].map((rest) => [prefix + rest, 1024 ** (index + 1)])),
]);

export function numberOption(flags: string, description: string, limit: LimitName, suffixes: Suffixes = {}): Option {
  return new Option(flags, description).argParser((text: string) => {
    const [, digits, suffix] = /^(\d[\d_]*(?:\.\d+)?(?:e\d+)?|\.\d+) ?([a-z%]*)$/.exec(text.trim().toLowerCase()) ?? [];
    const factor = suffix ? (Object.hasOwn(suffixes, suffix) ? suffixes[suffix] : Number.NaN) : 1;
    const value = Number(digits?.replaceAll("_", "")) * factor;
    return demandLimit(limit, suffixes === BYTES ? Math.round(value) : value, text);
  });
}

export const seedOption = (): Option =>
  numberOption("--seed <n>", "the seed of all random choices (default: 1)", "seed");
export const sizeOption = (): Option =>
  numberOption("--size <n>", "the size of each workload, in its own unit", "size");
export const languageOption = (): Option =>
  new Option("--language <name>", "the language that you write in (default: js). A run measures its lane too").choices(
    LANGUAGES,
  );
export const noiseOption = (usual = String(DEFAULT_NOISE_PERCENT)): Option =>
  numberOption(
    "--noise <percent>",
    `a difference in time up to this counts for nothing (default: ${usual})`,
    "noisePercent",
    { "%": 1 },
  );
export const thresholdOption = (): Option =>
  numberOption(
    "--threshold <percent>",
    `the slow-down that counts as a regression (default: ${DEFAULT_THRESHOLD_PERCENT})`,
    "thresholdPercent",
    { "%": 1 },
  );
export const timeoutOption = (seconds: number): Option =>
  numberOption(
    "--timeout <seconds>",
    `how long a worker may stay silent (default: ${seconds})`,
    "timeoutSeconds",
    SECONDS,
  );

export const reportOption = (): Option => new Option("--no-report", "save the results, but draw no report.html");

export function withOutputOptions(command: Command): Command {
  return command
    .option("--out <dir>", "where results.json and report.html go (default: a new folder in results/)")
    .option("--json", "print the results alone, as JSON");
}

export function withInputOptions(command: Command): Command {
  return command
    .optionsGroup("Reading the input:")
    .option("--format <name>", `${formatNames} (default: told by content and extension)`)
    .option("--encoding <name>", "such as utf-16le or windows-1251 (default: detected)")
    .option("--separator <character>", "or tab, space, comma, semicolon, pipe (default: detected)")
    .option("--header", "the first row of the edge list names its columns")
    .option("--no-header", "the first row is an edge")
    .option("--source <column>", "the column of each edge's owner, by name or by number from 1")
    .option("--target <column>", "the column of what it owns")
    .option("--undirected", "make each edge go both ways");
}

/** Those among the flags of a command. */
export const inputOptionsOf = (flags: InputOptions): InputOptions => inputOptionsSchema.parse(flags);
