import type { Settings } from "./schema.js";

/** Quotes a word for a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

type Flag = readonly [name: string, value: string | number | boolean | undefined];

export function commandLine(command: string, flags: readonly Flag[]): string {
  const words = flags.flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [name] : [name, shellWord(String(value))];
  });
  return ["ownbench", command, ...words].join(" ");
}

/** The command that repeats a run. */
export function runCommand(settings: Settings): string {
  const { input, shard } = settings;
  const { header, ...inputOptions } = input?.options ?? {};
  return commandLine("run", [
    ["--all", settings.all],
    ["-s", settings.strategies.join(",")],
    ["-w", settings.all ? undefined : settings.workloads.join(",")],
    ["--size", settings.size],
    ["--input", input?.file],
    ...Object.entries(inputOptions).map(([name, value]): Flag => [`--${name}`, value]),
    [header ? "--header" : "--no-header", header !== undefined],
    ["--seed", settings.seed],
    ["--quick", settings.quick],
    ["--sweep", settings.sweep],
    ["--shard", shard && `${shard.index}/${shard.of}`],
    ["--budget", settings.budgetSeconds],
    ["--timeout", settings.timeoutSeconds],
    ["--heap-limit", settings.heapLimitBytes],
  ]);
}
