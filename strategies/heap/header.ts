import type { Shape } from "../container.js";

/**
 * The word in front of every node's slots. A node's address is that of its first slot.
 *
 *     [ more prefix words, if the strategy asks ] [ header ] [ slot 0 ] [ slot 1 ] ...
 *
 *      31   30        23   22     19   18          0
 *     | 0 | scope depth  | flags     | shape id     |
 *
 * The sign bit stays clear. A negative word in its place is the allocator's mark of a free block, or a
 * forwarding address during a copy.
 */
// biome-ignore lint/suspicious/noConstEnum: tsc inlines these, whereas V8 loads an imported constant at every use
export const enum Header {
  ShapeMask = 0x7ffff,
  Flag0 = 1 << 19,
  Flag1 = 1 << 20,
  Flag2 = 1 << 21,
  Flag3 = 1 << 22,
  DepthShift = 23,
  BelowDepth = (1 << 23) - 1,
  MaxDepth = 255,
}

/** The bits of a header that are a strategy's own. */
export const HEADER_FLAGS: readonly [number, number, number, number] = [
  Header.Flag0,
  Header.Flag1,
  Header.Flag2,
  Header.Flag3,
];

/** The header of a new node, for a strategy that places nodes itself. Under `ScopedContainer`, give `this.depth`. */
export const headerOf = (shape: Shape, depth = 0): number => shape.id | (depth << Header.DepthShift);
