/** What a program allocated and freed, in order: the compact form in which a trace reaches the workers. */
export interface Trace {
  /** For each event, the slot of its block. A slot is used again once its block is freed. */
  readonly slots: Int32Array;
  /** For each event, the bytes that it allocates, or `FREE`. */
  readonly bytes: Int32Array;
  /** Under a plan: for each event, the `Route` of its block. */
  readonly routes?: Uint8Array;
}

/** Where a block comes from. The first block of an arena after a reset has a route of its own. */
export const Route = { Allocator: 0, Arena: 1, EmptiedArena: 2, Pool: 3 } as const;

export const FREE = -1;

/** The slots that these events use, which is the most blocks that are live at once. */
export const slotCount = (slots: Int32Array): number => 1 + slots.reduce((most, slot) => Math.max(most, slot), 0);
