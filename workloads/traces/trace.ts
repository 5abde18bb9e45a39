/** What a program allocated and freed, in order: the compact form in which a trace reaches the workers. */
export interface Trace {
  /** For each event, the slot of its block. A slot is used again once its block is freed. */
  readonly slots: Int32Array;
  /** For each event, the bytes that it allocates, or `FREE`. */
  readonly bytes: Int32Array;
}

export const FREE = -1;

/** The slots that these events use, which is the most blocks that are live at once. */
export const slotCount = (slots: Int32Array): number => 1 + slots.reduce((most, slot) => Math.max(most, slot), 0);

export const TRACE_LIMITS = {
  /** A longer trace has only its start replayed. */
  events: 10_000_000,
  /** The largest node. The replay ends before a larger block. */
  blockBytes: 2 ** 30,
  liveBlocks: 12_000_000,
  sizes: 500_000,
  unpackedBytes: 2 ** 30,
  lineLength: 2 ** 20,
} as const;

/** The figures of a whole trace, with sizes as the program asked for them. */
export interface TraceFigures {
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
