import { spawnSync } from "node:child_process";
import { UsageError } from "./error.js";

function run(args: readonly string[], env?: NodeJS.ProcessEnv, timeout?: number): { said?: string; error: string } {
  const { status, stdout, stderr, error } = spawnSync("git", ["--no-optional-locks", ...args], {
    encoding: "utf8",
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
    timeout,
  });
  return { said: status === 0 ? stdout.replace(/\n$/, "") : undefined, error: error?.message ?? stderr.trim() };
}

/** What git says in the working folder, or nothing if it fails. */
export const git = (...args: string[]): string | undefined => run(args, undefined, 10_000).said;

/** The commit of the working folder, if it has one, and whether a tracked file differs from it. */
export function workingCommit(): { commit: string; dirty: boolean } | undefined {
  const commit = git("rev-parse", "--verify", "HEAD");
  return commit ? { commit, dirty: git("status", "--porcelain", "--untracked-files=no") !== "" } : undefined;
}

/**
 * Writes the files of a commit into a folder, through an index of its own, so that nothing in the repository changes.
 * `git archive` would leave out those that are marked export-ignore.
 */
export function exportCommit(top: string, commit: string, folder: string): void {
  const plain = ["core.sparseCheckout", "core.splitIndex", "core.fsmonitor", "submodule.recurse"].flatMap((name) => [
    "-c",
    `${name}=false`,
  ]);
  for (const args of [
    ["read-tree", commit],
    ["checkout-index", "--all", `--prefix=${folder}/`],
  ]) {
    const { said, error } = run(["-C", top, ...plain, ...args], { GIT_INDEX_FILE: `${folder}.index` });
    if (said === undefined) throw new UsageError(`git cannot give the files of ${commit}: ${error.split("\n")[0]}`);
  }
}

/** For each file that has been renamed since a commit, its path then. Paths are from the top of the repository. */
export function renamedSince(commit: string): Map<string, string> {
  const args = ["diff-index", "--find-renames", "--diff-filter=R", "--name-status", "-z", commit];
  const pairs = (git(...args) ?? "").matchAll(/R\d*\0([^\0]*)\0([^\0]*)\0/g);
  return new Map([...pairs].map(([, before, now]) => [now, before]));
}

/** The symbolic links of a commit, from the top of the repository. */
export function linksAt(top: string, commit: string): string[] {
  const entries = (git("-C", top, "ls-tree", "-r", "-z", commit) ?? "").split("\0");
  return entries.flatMap((entry) => (entry.startsWith("120000") ? entry.slice(entry.indexOf("\t") + 1) : []));
}
