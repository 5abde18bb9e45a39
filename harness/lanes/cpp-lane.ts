import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { UsageError } from "../usage/error.js";
import { buildCpp } from "./cpp-build.js";
import { type Lane, meetLane } from "./lane.js";

export const CPP_LANE = "cpp";

const PRELOAD = process.platform === "darwin" ? "DYLD_INSERT_LIBRARIES" : "LD_PRELOAD";

/** A library, by its path, its file's name, or a bare name such as `mimalloc`. */
function findLibrary(given: string): string {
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
  if (!found)
    throw new UsageError(`--malloc ${given}: there is no such library. Install it, or give the path of its file`);
  return found;
}

/** @param malloc An allocator to preload. */
export async function cppLane(malloc: string | undefined, onNotice?: (message: string) => void): Promise<Lane> {
  const library = malloc === undefined ? undefined : findLibrary(malloc);
  if (library && /[\s:]/.test(library))
    throw new UsageError(`--malloc ${malloc}: ${PRELOAD} cannot hold a space or a colon`);
  const { file, compiler, flags, sha256 } = await buildCpp(onNotice);
  const executable = { file, env: library ? { [PRELOAD]: library } : undefined };
  const lane = await meetLane("the C++ program", { executable, foreign: false, sha256 }, undefined, {
    compiler,
    flags,
  });
  // The loader passes over a library that it cannot use, and the figures would be put down to the wrong allocator.
  const { allocator } = lane.info.about;
  if (library && allocator !== basename(library))
    throw new UsageError(`--malloc ${malloc} did not replace malloc, which still comes from ${allocator}`);
  return lane;
}
