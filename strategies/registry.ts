import arena from "./arena.js";
import clone from "./clone.js";
import copyOnWrite from "./copy-on-write.js";
import finalizer from "./finalizer.js";
import gc from "./gc.js";
import generational from "./generational.js";
import manual from "./manual.js";
import markSweep from "./mark-sweep.js";
import markSweepYoung from "./mark-sweep-young.js";
import pool from "./pool.js";
import refcount from "./refcount.js";
import refcountCycles from "./refcount-cycles.js";
import refcountDeferred from "./refcount-deferred.js";
import refcountWeak from "./refcount-weak.js";
import scratchArena from "./scratch-arena.js";
import type { Strategy } from "./strategy.js";
import unique from "./unique.js";
import uniqueRecursive from "./unique-recursive.js";
import using from "./using.js";

/** What `run` compares unless told otherwise. The first is the baseline. */
export const defaultStrategies: readonly Strategy[] = [manual, refcount, unique, clone, arena, gc];

export const strategies: readonly Strategy[] = [
  ...defaultStrategies,
  uniqueRecursive,
  generational,
  refcountDeferred,
  refcountCycles,
  copyOnWrite,
  markSweep,
  pool,
  refcountWeak,
  using,
  finalizer,
  markSweepYoung,
  scratchArena,
];
