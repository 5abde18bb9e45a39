import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { fileURLToPath } from "node:url";
import { isUsersModule, originalLine } from "../system/user-lines.js";

/** What ends a block or joins two is no code of its own. */
const CODE = /(?!else\b)\b[\w$]|["'`[]/;

/** The lines of a module's source, each with whether all of it has run. */
function linesOf({ url, functions }: Profiler.ScriptCoverage): { file: string; line: number; hasRun: boolean }[] {
  const text = readFileSync(fileURLToPath(url), "utf8");
  const ran = new Uint8Array(text.length);
  // An inner range comes after the one around it.
  for (const { startOffset, endOffset, count } of functions.flatMap(({ ranges }) => ranges))
    ran.fill(Math.sign(count), startOffset, endOffset);
  let start = 0;
  return text.split("\n").flatMap((code, index) => {
    const column = code.replace(/./g, (letter, at) => (ran[start + at] ? " " : letter)).search(CODE);
    const place = originalLine(url, index, column < 0 ? code.search(/\S/) : column);
    start += code.length + 1;
    return place && CODE.test(code) && !/^\s*(\/\/|\/?\*)/.test(code) ? { ...place, hasRun: column < 0 } : [];
  });
}

/** Such as `3, 7–9`. A stretch goes on across lines without code. */
function stretches(lines: readonly number[], withCode: readonly number[]): string {
  const follows = (line: number): boolean => lines.includes(withCode[withCode.indexOf(line) - 1]);
  const starts = lines.filter((line) => !follows(line));
  const lastOf = (index: number): number => lines.findLast((line) => !(line >= starts[index + 1])) ?? 0;
  return starts.map((first, index) => [...new Set([first, lastOf(index)])].join("–")).join(", ");
}

/** How many lines of code a user's files have, and for each file those that have not wholly run. */
export function unrunLines(scripts: readonly Profiler.ScriptCoverage[]): { lines: number; unrun: string[] } {
  const all = scripts.filter(({ url }) => isUsersModule(url)).flatMap(linesOf);
  const numbers = (some: typeof all): number[] => [...new Set(some.map(({ line }) => line))].sort((a, b) => a - b);
  const files = [...new Set(all.map(({ file }) => file))].map((file) => {
    const own = all.filter((each) => each.file === file);
    return { file, withCode: numbers(own), unrun: numbers(own.filter(({ hasRun }) => !hasRun)) };
  });
  return {
    lines: files.reduce((count, { withCode }) => count + withCode.length, 0),
    unrun: files.flatMap(({ file, withCode, unrun }) =>
      unrun.length > 0 ? `${file}:${stretches(unrun, withCode)}` : [],
    ),
  };
}
