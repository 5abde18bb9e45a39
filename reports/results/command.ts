import type { Settings } from "./schema.js";
import { flagOf, STORED_ROWS } from "./settings.js";

/**
 * Quotes a word for the shell of a system, as `os.type()` names it. On Windows double quotes serve both shells, unless
 * one of them would expand the word: then it is PowerShell's.
 */
export function shellWord(word: string, os = ""): string {
  if (os.startsWith("Windows")) {
    if (/^[\w+:./\\-]+$/.test(word)) return word;
    return /[$`%!"\u201c-\u201e]|\\$/.test(word) ? `'${word.replace(/['\u2018-\u201b]/g, "$&$&")}'` : `"${word}"`;
  }
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

type Flags = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export function commandLine(command: string, flags: Flags, os?: string): string {
  const words = Object.entries(flags).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [name] : [value].flat().flatMap((each) => [name, shellWord(String(each), os)]);
  });
  return ["ownbench", command, ...words].join(" ");
}

/** The command that repeats a run. */
export function runCommand(settings: Settings, os?: string): string {
  const { input, shard } = settings;
  const { header, ...inputOptions } = input?.options ?? {};
  const vary = Object.entries(settings.vary ?? {});
  const assignments = vary.flatMap(([name, values]) => values.map((value) => `${name}=${value}`));
  const unvaried = (spec: string): string =>
    spec
      .split(":")
      .filter((part) => !assignments.includes(part))
      .join(":");
  const spelled = {
    ...settings,
    // Each version of a strategy has an entry of its own, and so has each value that it was given.
    strategies:
      settings.against || vary.length > 0 ? [...new Set(settings.strategies.map(unvaried))] : settings.strategies,
    vary: vary.map(([name, values]) => `${name}=${values}`),
    workloads: settings.all ? undefined : settings.workloads.map(unvaried),
    shard: shard && `${shard.index}/${shard.of}`,
    input: input?.file,
  };
  const flags = STORED_ROWS.flatMap(([name, row]) => {
    const [flag, value] = [flagOf(row), spelled[name]];
    const own = [
      flag,
      flag.startsWith("--no-")
        ? value === false
        : Array.isArray(value) && row.kind !== "paths" && row.kind !== "axes"
          ? value.join(",")
          : value,
    ];
    const reading = Object.entries(inputOptions).map(([option, each]) => [`--${option}`, each]);
    return name === "input" ? [own, ...reading, [header ? "--header" : "--no-header", header !== undefined]] : [own];
  });
  return commandLine("run", Object.fromEntries(flags), os);
}
