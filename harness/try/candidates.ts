import { keyOf } from "./code.js";
import type { Tally } from "./recording.js";

// Where an arena could go, from the paths on which blocks were allocated and freed.

/** Of all allocations. Less is not worth a rewrite. */
const LEAST_SHARE = 0.05;
/** An inner function is reset more often, and so is preferred if it serves at least this share of what the best one does. */
const NEARLY_ALL = 0.9;

export interface Served {
  /** The blocks that were allocated below a function, and those of them that were also freed below it. */
  blocks: number;
  died: number;
  /** The sum of its depths in the stack, over those that died. */
  depths: number;
}

/** By the keys of the functions. */
export function servedBy(tallies: readonly Tally[]): Map<string, Served> {
  const all = new Map<string, Served>();
  for (const { blocks, frames } of tallies) {
    let died = 0;
    for (let depth = frames.length - 1; depth >= 0; depth--) {
      died += frames[depth].died;
      const own = all.get(keyOf(frames[depth])) ?? { blocks: 0, died: 0, depths: 0 };
      all.set(keyOf(frames[depth]), {
        blocks: own.blocks + blocks,
        died: own.died + died,
        depths: own.depths + depth * died,
      });
    }
  }
  return all;
}

export const passesThrough =
  (key: string) =>
  ({ frames }: Tally): boolean =>
    frames.some((frame) => keyOf(frame) === key);

/** The innermost function that outlasts nearly all the blocks that any does. It must not hand most of its own to its caller. */
export function bestScope(
  tallies: readonly Tally[],
  allBlocks: number,
  isAllowed: (key: string) => boolean,
): string | undefined {
  const fit = [...servedBy(tallies)].filter(
    ([key, { blocks, died }]) => isAllowed(key) && died >= LEAST_SHARE * allBlocks && 2 * died > blocks,
  );
  const most = Math.max(...fit.map(([, { died }]) => died));
  const depthOf = ({ depths, died }: Served): number => depths / died;
  return fit
    .filter(([, { died }]) => died >= NEARLY_ALL * most)
    .sort(([, a], [, b]) => depthOf(b) - depthOf(a))[0]?.[0];
}
