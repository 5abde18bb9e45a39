import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { UsageError, withFile } from "./error.js";
import { exportCommit, git, linksAt, renamedSince } from "./git.js";
import { keepPrivate, publicPath } from "./privacy.js";
import { scratchPath } from "./processes/scratch.js";

/** The user's files as they were at a git revision, or as they are in another folder. */
export interface OldVersion {
  /** As results give it. */
  readonly name: string;
  readonly commit?: string;
  /** What stands for the working folder. */
  readonly folder: string;
  /** Where a file or folder is in that version, whether or not it exists. One from outside the project stays as it is. */
  place(path: string): string;
  /** The same for a module, which must be there. It throws `IsNew` if it is not. */
  module(path: string): string;
  /** A lock file that differs, although both versions have to use the packages that are installed now. */
  otherLockFile(): string | undefined;
}

export class IsNew extends Error {}

const LOCK_FILES = ["package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"];
const PACKAGES = "node_modules";

export function isWithin(folder: string, path: string): boolean {
  const below = relative(folder, path);
  return below.split(sep)[0] !== ".." && !isAbsolute(below);
}

const ancestorsOf = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];

/** Git may check the same file out with other line ends. */
const textOf = (path: string): string | undefined =>
  existsSync(path) ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : undefined;

/**
 * Links each installed package into the old files. One that is itself a link into the project, as in a workspace, must lead
 * to its old files, or the old version would run new code.
 */
function lendPackages(from: string, to: string, top: string, place: OldVersion["place"]): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((each) => !each.startsWith(".") && existsSync(join(from, each)))) {
    const [real, link] = [realpathSync(join(from, name)), join(to, name)];
    const isOwn = isWithin(top, real) && !relative(top, real).split(sep).includes(PACKAGES);
    if (name.startsWith("@")) lendPackages(real, link, top, place);
    // A junction needs no privilege on Windows.
    else if (!existsSync(link)) symlinkSync(isOwn ? place(real) : real, link, "junction");
    if (
      isOwn &&
      existsSync(join(real, PACKAGES)) &&
      existsSync(place(real)) &&
      !existsSync(place(join(real, PACKAGES)))
    )
      lendPackages(join(real, PACKAGES), place(join(real, PACKAGES)), top, place);
  }
}

/**
 * @param top The project's folder, and `oldTop` what stands for it.
 * @param prepare Is given each module that is asked for, and returns its path then.
 */
function versionOf(
  identity: Pick<OldVersion, "name" | "commit">,
  top: string,
  oldTop: string,
  prepare: (path: string, place: OldVersion["place"]) => string = (path) => path,
): OldVersion {
  keepPrivate(oldTop);
  const place = (path: string): string => (isWithin(top, path) ? join(oldTop, relative(top, path)) : path);
  const folders = new Set<string>();
  return {
    ...identity,
    folder: place(realpathSync.native(".")),
    place,
    module(given) {
      const path = realpathSync.native(given);
      if (!isWithin(top, path))
        throw new UsageError(`${publicPath(given)} lies outside the project, so ${identity.name} has no version of it`);
      for (const folder of ancestorsOf(dirname(path))) if (isWithin(top, folder)) folders.add(folder);
      const old = place(prepare(path, place));
      if (!existsSync(old)) throw new IsNew();
      return old;
    },
    otherLockFile: () =>
      [...folders]
        .filter((folder) => identity.commit || !existsSync(join(place(folder), PACKAGES)))
        .flatMap((folder) => LOCK_FILES.map((name) => join(folder, name)))
        .filter((path) => textOf(path) !== textOf(place(path)))
        .map((path) => basename(path))[0],
  };
}

function atRevision(name: string, commit: string, top: string): OldVersion {
  const room = scratchPath("old");
  const oldTop = join(room, "files");
  mkdirSync(oldTop, { recursive: true });
  exportCommit(top, commit, oldTop);
  mkdirSync(join(oldTop, relative(top, realpathSync.native("."))), { recursive: true });
  for (const link of linksAt(top, commit).map((path) => join(oldTop, path))) {
    // Where git cannot make links, it writes files.
    const target = lstatSync(link).isSymbolicLink() ? readlinkSync(link) : "";
    if (!isAbsolute(target) || !isWithin(top, target)) continue;
    rmSync(link);
    symlinkSync(join(oldTop, relative(top, target)), link);
  }
  const lent = new Set<string>();
  return versionOf({ name, commit }, top, realpathSync.native(oldTop), (path, place) => {
    for (const folder of ancestorsOf(dirname(path)).filter((each) => !lent.has(each))) {
      lent.add(folder);
      const [from, to] = [folder, isWithin(top, folder) ? place(folder) : room].map((each) => join(each, PACKAGES));
      if (existsSync(from)) withFile("read", from, () => lendPackages(from, to, top, place));
    }
    const before = existsSync(place(path))
      ? undefined
      : renamedSince(commit).get(relative(top, path).replaceAll(sep, "/"));
    return before ? join(top, before) : path;
  });
}

/** The folder stands for the working folder, or else for the top of its repository. */
function inFolder(given: string, top: string | undefined): OldVersion {
  const [here, there] = [".", given].map((path) => realpathSync.native(path));
  if (here === there) throw new UsageError("--against names the working folder itself");
  const isTop = top !== undefined && existsSync(join(there, relative(top, here)));
  return versionOf({ name: publicPath(given) }, isTop ? top : here, there);
}

export function openOldVersion(given: string): OldVersion {
  const said = git("rev-parse", "--show-toplevel");
  const top = said ? realpathSync.native(said) : undefined;
  const commit = top && git("rev-parse", "--verify", "--end-of-options", `${given}^{commit}`);
  const isFolder = existsSync(resolve(given)) && statSync(resolve(given)).isDirectory() && given !== "";
  if (commit && isFolder)
    throw new UsageError(`--against ${given} is both a revision and a folder. Write ${given}~0, or ./${given}`);
  if (top && commit) return atRevision(given, commit, top);
  if (isFolder) return inFolder(given, top);
  const isShallow = git("rev-parse", "--is-shallow-repository") === "true";
  const why = top
    ? `git knows no such revision${isShallow ? ". This clone is shallow, so it may have to be fetched" : ""}`
    : "git finds no repository here";
  throw new UsageError(`--against "${given}" is no folder, and ${why}`);
}
