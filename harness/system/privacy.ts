import { homedir, hostname, tmpdir } from "node:os";
import { basename, isAbsolute, relative, resolve, sep } from "node:path";

/** A user need not have one, as in a container that runs under any number. */
export function homeFolder(): string | undefined {
  try {
    return homedir() || undefined;
  } catch {
    return undefined;
  }
}

/** How results name a user's file: by its path below the working folder, or else by its name alone. */
export function publicPath(path: string, folder = process.cwd()): string {
  const below = relative(folder, resolve(path));
  const outside = below.startsWith(`..${sep}`) || isAbsolute(below);
  return `./${outside ? basename(path) : below.replaceAll(sep, "/")}`;
}

const ABSOLUTE_PATH = /(?<![\w.:/\\-])(?:file:\/\/)?(?:[A-Za-z]:)?(?:[/\\][^\s/\\'"():]+)+[/\\]/g;

const literal = (text: string): string => text.replace(/[^\w]/g, "\\$&");

const userFolders = new Set<string>();

/** Has `scrub` know the folder of a user's file, whatever characters its name has. */
export function keepPrivate(folder: string): void {
  userFolders.add(folder);
}

/** Takes folders and the host's name out of a message that goes into results. */
export function scrub(message: string): string {
  // These may contain spaces, at which the pattern would stop.
  const folders = [...userFolders, process.cwd(), homeFolder() ?? "", tmpdir()]
    .filter((folder) => folder.length > 1)
    .sort((a, b) => b.length - a.length);
  const shortened = folders.reduce(
    (text, folder) =>
      text
        .replaceAll(new RegExp(`${literal(folder)}[/\\\\]`, "g"), `${sep}~${sep}`)
        .replaceAll(new RegExp(`(?<![\\w.~])${literal(folder)}(?![\\w-])`, "g"), "."),
    message,
  );
  const host = hostname();
  return shortened.replace(ABSOLUTE_PATH, "").replace(/[\w.-]+/g, (word) => (word === host ? "this host" : word));
}

/** The fields of a worker's answer that may quote what a user's code threw. */
const MESSAGES = ["message", "evidence", "unchecked", "leak"];

export function scrubAll(answer: unknown): unknown {
  if (typeof answer === "string") return scrub(answer);
  if (typeof answer !== "object" || answer === null) return answer;
  const fields = Object.entries(answer).filter(([name, value]) => MESSAGES.includes(name) && typeof value === "string");
  return fields.length === 0
    ? answer
    : { ...answer, ...Object.fromEntries(fields.map(([name, text]) => [name, scrub(text)])) };
}
