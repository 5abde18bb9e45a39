import { existsSync, readFileSync, rmSync } from "node:fs";

// Reads the file that lanes/try/record.c writes.

const [HEADER_WORDS, TALLY_WORDS, MODULES, MODULE_BYTES] = [8, 8, 512, 1024];

/** A return address, and the start of the function that it lies in, as offsets into a module. */
export interface Place {
  readonly module: number;
  readonly offset: number;
  readonly function: number;
}

/** The blocks of one call path. */
export interface Tally {
  readonly hash: bigint;
  readonly blocks: number;
  /** Those that stay with malloc under any arena: the huge ones, and older ones that are resized. */
  readonly unserved: number;
  /** With a scope: how many died in the call that made them, and how many calls left others behind. */
  readonly diedInCall: number;
  readonly leavingCalls: number;
  /** How far below the scope's return address they are allocated, and the last call in which an arena could serve one. */
  readonly depth: number;
  readonly lastCall: number;
  /** The outermost first. Without a scope, `died` counts the blocks that this was the innermost function to outlast. */
  readonly frames: readonly (Place & { readonly died: number })[];
}

export interface Recording {
  readonly blocks: number;
  /** Those for whose paths the file had no room. */
  readonly untallied: number;
  /** Further blocks, which cannot be followed. */
  readonly inChildren: number;
  readonly onOtherStacks: number;
  readonly calls: number;
  readonly mostCallBytes: number;
  /** Their paths, by their ids. */
  readonly modules: ReadonlyMap<number, string>;
  readonly tallies: readonly Tally[];
}

/** Removes the file. Nothing, if the library never started to write it. */
export function takeRecording(path: string, program: string): Recording | undefined {
  if (!existsSync(path)) return undefined;
  const bytes = readFileSync(path);
  rmSync(path);
  const wordsAt = (at: number, length: number): number[] =>
    Array.from({ length }, (_, index) => Number(bytes.readBigUInt64LE(at + 8 * index)));
  const [used, blocks, untallied, calls, mostCallBytes, count, inChildren, onOtherStacks] =
    bytes.length > 0 ? wordsAt(0, HEADER_WORDS) : [0];
  if (used === 0) return undefined;
  const modules = new Map<number, string>();
  for (let at = 8 * HEADER_WORDS; modules.size < count; at += MODULE_BYTES)
    modules.set(bytes.readUInt32LE(at), bytes.toString("utf8", at + 8, bytes.indexOf(0, at + 8)) || program);
  const tallies: Tally[] = [];
  for (let at = 8 * HEADER_WORDS + MODULES * MODULE_BYTES; at < used; ) {
    const [, own, unserved, diedInCall, leavingCalls, depth, lastCall, length] = wordsAt(at, TALLY_WORDS);
    const frames = Array.from({ length }, (_, index) => {
      const [module, offset, start, died] = [0, 4, 8, 12].map((field) =>
        bytes.readUInt32LE(at + 8 * TALLY_WORDS + 16 * index + field),
      );
      return { module, offset, function: start, died };
    });
    tallies.push({
      hash: bytes.readBigUInt64LE(at),
      blocks: own,
      unserved,
      diedInCall,
      leavingCalls,
      depth,
      lastCall,
      frames,
    });
    at += 8 * TALLY_WORDS + 16 * length;
  }
  return { blocks, untallied, inChildren, onOtherStacks, calls, mostCallBytes, modules, tallies };
}
