import type { Settings } from "./schema.js";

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
  const flags = {
    "--all": settings.all,
    // Each version of a strategy has its own entry.
    "-s": (settings.against ? [...new Set(settings.strategies)] : settings.strategies).join(","),
    "--against": settings.against,
    "--threshold": settings.thresholdPercent,
    "-w": settings.all ? undefined : settings.workloads.join(","),
    "--size": settings.size,
    "--threads": settings.threads?.join(","),
    "--input": input?.file,
    ...Object.fromEntries(Object.entries(inputOptions).map(([name, value]) => [`--${name}`, value])),
    [header ? "--header" : "--no-header"]: header !== undefined,
    "--program": settings.programs,
    "--malloc": settings.malloc,
    "--allocator": settings.allocator,
    "--no-timing": settings.timing === false,
    "--no-mistakes": settings.mistakes === false,
    "--instructions": settings.instructions,
    "--seed": settings.seed,
    "--quick": settings.quick,
    "--sweep": settings.sweep,
    "--shard": shard && `${shard.index}/${shard.of}`,
    "--language": settings.language,
    "--noise": settings.noisePercent,
    "--jobs": settings.jobs,
    "--budget": settings.budgetSeconds,
    "--timeout": settings.timeoutSeconds,
    "--heap-limit": settings.heapLimitBytes,
  };
  return commandLine("run", flags, os);
}
