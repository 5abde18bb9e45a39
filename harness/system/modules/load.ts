import type { Allocator } from "../../../strategies/allocators/allocator.js";
import type { Strategy } from "../../../strategies/strategy.js";
import type { AnyWorkload } from "../../../workloads/workload.js";

const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");

/** By `require` where that can load the module, since it is quicker to start. */
async function load(url: string): Promise<{ default: unknown }> {
  try {
    if (process.features.require_module && !url.includes("?")) return createRequire(url)(fileURLToPath(url));
  } catch (error) {
    if ((error as NodeJS.ErrnoException)?.code !== "ERR_REQUIRE_ASYNC_MODULE") throw error;
  }
  return import(url);
}

/** What a strategy need not have: destructors, and results that leave a scope. */
export type Feature = "destructors" | "results";

/** For calibration: a known share of extra time, all of it spent in every nth iteration. */
export interface Planted {
  readonly share: number;
  readonly every: number;
}

/** A strategy as a worker is told of it. */
export interface StrategyRef {
  readonly url: string;
  readonly options: Readonly<Record<string, number>>;
  /** In place of the strategy's own. */
  readonly allocator?: { readonly url: string };
  /** The features that it was seen not to have, each with the reason and the cure. */
  readonly lacks?: Readonly<Partial<Record<Feature, string>>>;
  readonly planted?: Planted;
  /** The working folder of an old version, which must not read the files of the new one. */
  readonly folder?: string;
}

export async function loadAllocator(url: string): Promise<Allocator> {
  return (await load(url)).default as Allocator;
}

export async function loadStrategy({ url, allocator, folder }: Omit<StrategyRef, "options">): Promise<Strategy> {
  if (folder) process.chdir(folder);
  const strategy = (await load(url)).default as Strategy;
  return allocator ? Object.create(strategy, { allocator: { value: await loadAllocator(allocator.url) } }) : strategy;
}

export async function loadWorkload(url: string): Promise<AnyWorkload> {
  return (await load(url)).default as AnyWorkload;
}
