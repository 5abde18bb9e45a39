import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { UsageError } from "../system/error.js";
import type { LaneProgram } from "./lane.js";
import type { Executable } from "./program.js";

/** The allocator that `--malloc` names cannot be used. That ends a run, even if the lane could have been left out. */
export class MallocError extends UsageError {
  constructor(malloc: string | undefined, problem: string) {
    super(`--malloc ${malloc}: ${problem}`);
  }
}

const PRELOAD = process.platform === "darwin" ? "DYLD_INSERT_LIBRARIES" : "LD_PRELOAD";

/** A library, by its path, its file's name, or a bare name such as `mimalloc`. */
export function findLibrary(given: string): string {
  if (existsSync(given)) return resolve(given);
  const name = basename(given);
  const listed = ["ldconfig", "/sbin/ldconfig"]
    .map((tool) => spawnSync(tool, ["-p"], { encoding: "utf8" }).stdout)
    .find(Boolean);
  const installed = [
    ...[...(listed ?? "").matchAll(/=> (\S+)$/gm)].map(([, path]) => path),
    ...["/opt/homebrew/lib", "/usr/local/lib"].map((folder) => `${folder}/lib${name}.dylib`).filter(existsSync),
  ];
  const isIt = (path: string): boolean =>
    [name, `lib${name}`].some((start) => `${basename(path)}.`.startsWith(`${start}.`));
  const found = name === given ? installed.find(isIt) : undefined;
  if (!found) throw new MallocError(given, "there is no such library. Install it, or give the path of its file");
  return found;
}

/** What mimalloc and jemalloc need to be told, so that they keep their pages as glibc is made to. */
const KEEP_PAGES = {
  MIMALLOC_PURGE_DELAY: "-1",
  MIMALLOC_ALLOW_DECOMMIT: "0",
  MALLOC_CONF: "dirty_decay_ms:-1,muzzy_decay_ms:-1",
};

/** The environment in which a program of the lane uses the allocator that `--malloc` names. */
export function preloading(malloc: string | undefined): Executable["env"] {
  if (malloc === undefined) return undefined;
  const library = findLibrary(malloc);
  if (/[\s:]/.test(library)) throw new MallocError(malloc, `${PRELOAD} cannot hold a space or a colon`);
  const unset = Object.entries(KEEP_PAGES).filter(([name]) => !(name in process.env));
  return { ...Object.fromEntries(unset), [PRELOAD]: library };
}

/** The loader passes over a library that it cannot use, and the figures would be put down to the wrong allocator. */
export function demandPreloaded({ executable, info }: LaneProgram, malloc: string | undefined): void {
  const [library, { allocator }] = [executable.env?.[PRELOAD], info.about];
  if (library && allocator !== basename(library))
    throw new MallocError(malloc, `it did not replace malloc, which still comes from ${allocator}`);
}
