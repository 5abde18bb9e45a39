import { InputError } from "../../system/files/input-error.js";

/** A trace block by block, in the order of their allocation. */
export interface Blocks {
  readonly stacks: Int32Array;
  readonly bytes: Int32Array;
  /** How many blocks had been allocated when each was freed, or `NEVER`. */
  readonly deaths: Int32Array;
}

export const NEVER = 2 ** 31 - 1;

export const TRACE_LIMITS = {
  /** A longer trace has only its start replayed. */
  events: 10_000_000,
  /** The largest node. The replay leaves out a larger block. */
  blockBytes: 2 ** 30,
  liveBlocks: 12_000_000,
  sizes: 500_000,
  stacks: 5_000_000,
  unpackedBytes: 2 ** 30,
  lineLength: 2 ** 20,
} as const;

export const pastLimit = (limit: number, what: string): InputError =>
  new InputError(`it has more than the limit of ${limit.toLocaleString("en-US")} ${what}`);

/** The figures of a whole trace, with sizes as the program asked for them. */
export interface TraceFigures {
  readonly command?: string;
  readonly events: number;
  readonly replayedEvents: number;
  readonly allocations: number;
  readonly peakBytes: number;
  readonly totalBytes: number;
  readonly leakedBytes: number;
  readonly leakedBlocks: number;
  /** What a free list for each size would take, if none ever gave memory to another. */
  readonly pooledBytes: number;
  readonly sizes: {
    readonly distinct: number;
    readonly median: number;
    readonly ninthDecile: number;
    readonly largest: number;
  };
  /** How many blocks were freed with at most so many other allocations in between, and not with a tenth as many. */
  readonly lifetimes: { readonly upTo: number; readonly blocks: number }[];
}

/** A line of the program that allocates. */
export interface Site {
  readonly function: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly allocations: number;
  readonly bytes: number;
  /** In other allocations, for the blocks that were freed. */
  readonly meanLifetime: number | null;
  readonly leakedBlocks: number;
  readonly leakedBytes: number;
}

export interface Arena {
  /** The deepest function that all its stacks share, and that function's file. */
  readonly scope: string;
  readonly file: string | null;
  /** With only the allocations that it would serve. */
  readonly sites: Site[];
  readonly allocations: number;
  readonly resets: number;
  /** The most that is allocated between two resets. */
  readonly bytes: number;
  /** Whether most of its blocks only take the place of smaller ones. */
  readonly isGrowth: boolean;
  /** The sites within its scope that it cannot serve, the busiest first. */
  readonly leftOut: Site[];
}

export interface Pool {
  /** Null for all blocks of the size, in a trace without callers. */
  readonly site: Site | null;
  readonly size: number;
  readonly allocations: number;
  readonly mostLive: number;
}

export interface Plan {
  readonly sites: Site[];
  readonly arenas: Arena[];
  readonly pools: Pool[];
  /** The range of the live bytes, for each arena and then the rest, at even steps between two counts of allocations. */
  readonly views: {
    readonly from: number;
    readonly to: number;
    readonly least: number[][];
    readonly most: number[][];
  }[];
}
