import { basename, isAbsolute } from "node:path";
import { SOURCES } from "./sources.js";

// Turns what a compiler or a sanitizer prints into one line, which starts at the user's file and line.

const SYSTEM =
  /^\/(usr|lib|opt\/homebrew|Library|Applications)\/(?!.*\/(src|home)\/)|libsanitizer|compiler-rt|\/include\/c\+\+\//;

/** The first place in this text that is in a file of the user's. */
function firstOwnPlace(text: string, header: string): string | undefined {
  for (const [, path, line] of text.matchAll(/^(?:In file included from| *from| *at)? *([^\n:]+):([1-9]\d*)\b/gm)) {
    const isElsewhere = path.startsWith(SOURCES) || SYSTEM.test(path) || !(isAbsolute(path) || /\.h\w*$/.test(path));
    if (path === header || !isElsewhere) return `${basename(path)}:${line}`;
  }
  return undefined;
}

/** @param declaration Where the policy is declared, for an error that shows only in our code. */
export function compileFinding(stderr: string, header: string, declaration: string): string {
  const error = /^.*?\b(?:fatal )?error: (.*)$|undefined reference to .*$/m.exec(stderr);
  if (!error) return `${declaration}: ${stderr.split("\n")[0]}`;
  // The steps that led to an error stand above it, and its notes below.
  const [above, below] = [stderr.slice(0, error.index), stderr.slice(error.index).split(/\n.*\berror: /)[0]];
  const place = [error[0], above, below].map((text) => firstOwnPlace(text, header)).find(Boolean);
  const cause = /OwnbenchPolicy' does not name a type|unknown type name 'OwnbenchPolicy'/.test(error[0])
    ? "it must define struct OwnbenchPolicy, outside any namespace. See ownbench new policy"
    : (error[1] ?? error[0]);
  return `${place ?? declaration}: ${cause}`;
}

/** The options under which the sanitizers print what `sanitizerFinding` reads. Leaks are counted by the lane itself. */
export const SANITIZER_ENV: Readonly<Record<string, string>> = {
  ASAN_OPTIONS: 'detect_leaks=0:print_legend=0:handle_abort=1:stack_trace_format="at %s:%l"',
  UBSAN_OPTIONS: 'print_stacktrace=1:stack_trace_format="at %s:%l"',
  TSAN_OPTIONS: 'halt_on_error=1:report_thread_leaks=0:stack_trace_format="at %s:%l"',
};

export function sanitizerFinding(stderr: string, header: string, declaration: string): string | undefined {
  const found =
    /(?:ERROR: Address|WARNING: Thread)Sanitizer: (?:attempting )?(free on address which was not malloc|data race|[\w-]+)|runtime error: (.*)/.exec(
      stderr,
    );
  if (!found) return undefined;
  const report = stderr.slice(stderr.lastIndexOf("\n", found.index) + 1);
  const [misuse, freeing = ""] = report
    .split(/^previously allocated by|^allocated by|^ +(?:Location is|Thread T\d+ \()/m)[0]
    .split(/^freed by/m);
  const [place, freed] = [misuse, freeing].map((text) => firstOwnPlace(text, header));
  const what = found[2] ? `undefined behaviour: ${found[2].replace(/ 0x[\da-f]+/g, "")}` : found[1];
  if (!place && freed) return `${freed}: ${what}: the program still used what this line had freed`;
  return `${place ?? declaration}: ${what}${freed ? `; it was freed at ${freed}` : ""}`;
}
