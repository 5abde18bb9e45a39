import { built } from "./own-files.js";

const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { SourceMap } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");

/** Beside each compiled file of a user's module lies its source map, with this ending. */
export const MAP_ENDING = ".lines";

const BUILD = built("").href;
const maps = new Map<string, InstanceType<typeof SourceMap> | undefined>();

function mapOf(url: string): InstanceType<typeof SourceMap> | undefined {
  if (!maps.has(url)) {
    const path = fileURLToPath(url) + (url.startsWith(BUILD) ? ".map" : MAP_ENDING);
    maps.set(url, existsSync(path) ? new SourceMap(JSON.parse(readFileSync(path, "utf8"))) : undefined);
  }
  return maps.get(url);
}

export const isUsersModule = (url: string): boolean =>
  url.startsWith("file:") && !url.startsWith(BUILD) && !!mapOf(url);

/** The place in the source for one in a compiled module, whose lines and columns count from 0. */
export function originalLine(url: string, line: number, column: number): { file: string; line: number } | undefined {
  const entry = mapOf(url)?.findEntry(line, column);
  return entry && "originalSource" in entry ? { file: entry.originalSource, line: entry.originalLine + 1 } : undefined;
}

/** The innermost line of each of the user's files on a stack, as in ` (mine.ts:12, from work.ts:30)`, or nothing. */
export function userLines(thrown: unknown): string {
  const stack = String((thrown as Error | undefined)?.stack);
  const lines = new Map<string, number>();
  for (const [, url, line, column] of stack.matchAll(/^ +at .*?(file:\/\/\S+\.mjs):(\d+):(\d+)/gm)) {
    const place = originalLine(url, Number(line) - 1, Number(column) - 1);
    if (place && !lines.has(place.file)) lines.set(place.file, place.line);
  }
  return lines.size > 0 ? ` (${[...lines].map((place) => place.join(":")).join(", from ")})` : "";
}

/** The file and line of the source for a place in a loaded module: one of ours, a user's or a package's. */
export function sourcePlace(url: string, offset: number): { file: string; line: number } {
  const before = readFileSync(fileURLToPath(url), "utf8").slice(0, offset).split("\n");
  const [line, column] = [before.length - 1, before[before.length - 1].length];
  const place = originalLine(url, line, column);
  if (!place) return { file: decodeURIComponent(url.replace(/.*\//, "")), line: line + 1 };
  return url.startsWith(BUILD) ? { ...place, file: url.slice(BUILD.length).replace(/\.js$/, ".ts") } : place;
}
