import { type Command, Option } from "commander";
import type { InputOptions } from "../../reports/results/schema.js";
import { inputOptionsSchema, type Limit, type Setting } from "../../reports/results/settings.js";
import { formatNames } from "../inputs/read.js";
import { UsageError } from "../system/error.js";
import { ALL_SETTINGS, demandLimit, type SettingName } from "../system/limits.js";

function listOf(flag: string, text: string): string[] {
  const names = text
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  if (names.length === 0) throw new UsageError(`${/--[\w-]+/.exec(flag)} needs at least one name`);
  return names;
}

/** A comma-separated list. Given twice, the flag adds to it. */
export const listOption = (flag: string, help: string): Option =>
  new Option(flag, help).argParser((text: string, earlier: string[] = []) => [...earlier, ...listOf(flag, text)]);

/** What may follow a number, in lower case, with its factor. */
const SUFFIXES: Readonly<Record<NonNullable<Limit["unit"]>, ReadonlyMap<string, number>>> = {
  seconds: new Map(Object.entries({ ms: 0.001, s: 1, m: 60, min: 60, h: 3600 })),
  percent: new Map([["%", 1]]),
  bytes: new Map([
    ["b", 1],
    ...["k", "m", "g"].flatMap((prefix, index) =>
      ["", "b", "ib"].map((rest) => [prefix + rest, 1024 ** (index + 1)] as const),
    ),
  ]),
};

function numberOf(name: SettingName, text: string): number {
  const { unit } = ALL_SETTINGS[name].limit as Limit;
  const [, digits, suffix] = /^(\d[\d_]*(?:\.\d+)?(?:e\d+)?|\.\d+) ?([a-z%]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const value = Number(digits?.replaceAll("_", "")) * (suffix ? Number(unit && SUFFIXES[unit].get(suffix)) : 1);
  return demandLimit(name, unit === "bytes" ? Math.round(value) : value, text);
}

/** @param earlier What the same flag gave before. */
type Parser = (name: SettingName, text: string, earlier: never) => unknown;

const PARSERS: Partial<Record<Setting["kind"], Parser>> = {
  number: numberOf,
  numbers: (name, text, earlier: number[] = []) => [...earlier, ...text.split(",").map((word) => numberOf(name, word))],
  files: (name, text, earlier: string[] = []) => [...earlier, ...listOf(ALL_SETTINGS[name].flag, text)],
  paths: (_, text, earlier: string[] = []) => [...earlier, text],
  axes(_, text, earlier: Record<string, (string | number)[]> = {}) {
    const [, name, list] = /^\s*([\w-]+)\s*=(.*[^\s,].*)$/s.exec(text) ?? [];
    if (!name) throw new UsageError(`--vary must be NAME=LIST, such as heap-factor=1.5,2,3, not "${text}"`);
    const values = listOf("--vary", list).map((word) =>
      name === "size" || name === "threads" ? numberOf(name, word) : word,
    );
    return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? earlier[name] : []), ...values] };
  },
  shard(_, text) {
    const match = /^(\d+)\/(\d+)$/.exec(text);
    if (!match) throw new UsageError(`--shard must be I/N, such as 2/4, not "${text}"`);
    return { index: Number(match[1]), of: Number(match[2]) };
  },
};

/**
 * Adds the flags of some settings. Their values arrive under the settings' names.
 * @param helps For those that mean something else in this command.
 */
export function withSettings(
  command: Command,
  names: readonly SettingName[],
  helps: Partial<Record<SettingName, string>> = {},
): Command {
  for (const name of names) {
    const { flag, help, kind, choices } = ALL_SETTINGS[name];
    const [option, parse] = [new Option(flag, helps[name] ?? help), PARSERS[kind]];
    option.attributeName = () => name;
    if (choices) option.choices(choices);
    command.addOption(parse ? option.argParser((text, earlier) => parse(name, text, earlier as never)) : option);
  }
  return command;
}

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
