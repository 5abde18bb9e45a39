import { AsyncLocalStorage } from "node:async_hooks";

// Cores share their last cache. A timed slice that depends on it runs solo: the slices of other jobs wait for it, and
// their processes that work off the clock are held until it is over.

/** Windows has no signal that holds a process. There, only slices wait. */
export const canHold: boolean = process.platform !== "win32";

export interface Holdable {
  setHeld(isHeld: boolean): void;
}

const working = new Set<Holdable>();
const timing = new AsyncLocalStorage<true>();
let isSolo = false;
/** The latest solo that was asked for, and the slices that were asked for since. None of them rejects. */
let lastSolo: Promise<unknown> = Promise.resolve();
const since = new Set<Promise<unknown>>();

/** No process that `work` waits for is held, since it would take that for a pause of its own. */
export const neverHeld = <T>(work: () => T): T => timing.run(true, work);

/** Has a process held during every solo, until the function that this returns is called. */
export function holdForSolos(process: Holdable): () => void {
  if (!canHold || timing.getStore()) return () => {};
  working.add(process);
  if (isSolo) process.setHeld(true);
  return () => {
    if (working.delete(process) && isSolo) process.setHeld(false);
  };
}

function setSolo(value: boolean): void {
  isSolo = value;
  for (const process of working) process.setHeld(value);
}

/** Runs a slice beside those of other jobs, once the solos that were asked for before it are over. */
export function besideOthers<T>(slice: () => Promise<T>): Promise<T> {
  const outcome = lastSolo.then(() => neverHeld(slice));
  const over: Promise<unknown> = Promise.allSettled([outcome]).then(() => since.delete(over));
  since.add(over);
  return outcome;
}

/** Runs a slice solo, once all that were asked for before it are over. */
export function solo<T>(slice: () => Promise<T>): Promise<T> {
  const outcome = Promise.all([lastSolo, ...since]).then(async () => {
    setSolo(true);
    try {
      return await neverHeld(slice);
    } finally {
      setSolo(false);
    }
  });
  lastSolo = Promise.allSettled([outcome]).then(() => {});
  return outcome;
}
