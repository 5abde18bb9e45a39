import { homedir, hostname, tmpdir } from "node:os";
import { basename, isAbsolute, relative, resolve, sep } from "node:path";

/** How results name a user's file: by its path below the working folder, or else by its name alone. */
export function publicPath(path: string): string {
  const below = relative(process.cwd(), resolve(path));
  const outside = below.startsWith(`..${sep}`) || isAbsolute(below);
  return `./${outside ? basename(path) : below.replaceAll(sep, "/")}`;
}

const ABSOLUTE_PATH = /(?<![\w.:/\\-])(?:file:\/\/)?(?:[A-Za-z]:)?(?:[/\\][^\s/\\'"():]+)+[/\\]/g;

/** Takes folders and the host's name out of a message that goes into results. */
export function scrub(message: string): string {
  // These may contain spaces, at which the pattern would stop.
  const folders = [process.cwd(), homedir(), tmpdir()].filter((folder) => folder.length > 1);
  const shortened = folders.reduce((text, folder) => text.replaceAll(folder + sep, `${sep}~${sep}`), message);
  const host = hostname();
  return shortened.replace(ABSOLUTE_PATH, "").replace(/[\w.-]+/g, (word) => (word === host ? "this host" : word));
}
