import { accessSync, constants, readdirSync, readFileSync } from "node:fs";
import { access, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { lock } from "proper-lockfile";
import { digest } from "../system/files/digest.js";
import { writeAtomically } from "../system/files/write.js";
import { homeFolder } from "../system/privacy.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";

/** The files of a lane's own project, in a fixed order. */
export const sourcesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(folder, name));

/** A run waits this long for another that is making the same build, and then makes it too. */
const PATIENCE = { retries: 600, factor: 1, minTimeout: 500 };
const DIGEST_ENDING = ".sha256";

let forThisRun: string | undefined;

/** Without a home, builds last as long as the run. In the shared temporary folder, another user could replace them. */
function cacheFolder(): string {
  const home = homeFolder();
  const caches = process.env.XDG_CACHE_HOME || (home && join(home, ".cache"));
  if (caches) return join(caches, "ownbench");
  forThisRun ??= scratchPath("cache");
  return forThisRun;
}

function placeOf(lane: string, key: unknown): string {
  return join(cacheFolder(), `${lane}-${digest(JSON.stringify([key, process.arch])).slice(0, 20)}`);
}

/** The file that the cache has under a key, unless it has been damaged since. */
export function inCache(lane: string, key: unknown): string | undefined {
  const path = placeOf(lane, key);
  try {
    accessSync(path, constants.X_OK);
    return readFileSync(path + DIGEST_ENDING, "utf8") === digest(readFileSync(path)) ? path : undefined;
  } catch {
    return undefined;
  }
}

function keep(file: string, path: string): void {
  try {
    const bytes = readFileSync(file);
    writeAtomically(path, bytes, 0o755);
    writeAtomically(path + DIGEST_ENDING, digest(bytes));
  } catch {
    // Then the next run builds again.
  }
}

/**
 * The file that the cache has under a key, or else the one that `make` builds, which is kept if the cache can take it.
 * @param key All that the file depends on.
 */
export async function cachedBuild(lane: string, key: unknown, make: () => Promise<string>): Promise<string> {
  const [path, found] = [placeOf(lane, key), inCache(lane, key)];
  if (found) return found;
  const release = await mkdir(dirname(path), { recursive: true })
    .then(() => access(dirname(path), constants.W_OK))
    .then(() => lock(path, { realpath: false, retries: PATIENCE, onCompromised() {} }))
    .catch(() => undefined);
  try {
    const file = inCache(lane, key) ?? (await make());
    if (file !== path) keep(file, path);
    return file;
  } finally {
    await release?.().catch(() => {});
  }
}

/** The same for a value that JSON can hold. */
export async function cachedValue<T>(lane: string, key: unknown, find: () => Promise<T>): Promise<T> {
  const file = await cachedBuild(lane, key, async () => {
    const path = scratchPath("value.json");
    writeScratch(path, JSON.stringify(await find()));
    return path;
  });
  return JSON.parse(readFileSync(file, "utf8"));
}
