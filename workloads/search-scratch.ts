import { NONE, type None, type Owned, type Seen } from "../strategies/container.js";
import { layout } from "../strategies/shape.js";
import { fold, mix } from "./common/checksum.js";
import { defineWorkload } from "./workload.js";

const { shape: MOVE, NEXT, POSITION } = layout({ owns: ["NEXT"], words: ["POSITION"] });

/** The game is a uniform tree. A position is a hash of the moves that led to it, and is scored from that hash. */
const MOVES = 6;
const DEPTH = 5;
const BEYOND_ANY_SCORE = 1 << 20;
const after = (position: number, move: number): number => mix(position, move) >> 1;
const score = (position: number): number => (position & 1023) - 512;

function negamax(position: number, depth: number): number {
  if (depth === 0) return score(position);
  let best = -BEYOND_ANY_SCORE;
  for (let move = 0; move < MOVES; move++) best = Math.max(best, -negamax(after(position, move), depth - 1));
  return best;
}

export default defineWorkload({
  name: "search-scratch",
  reveals: "Scratch nodes in nested scopes with early returns: an arena's best case, and a test of what a scope costs.",
  size: { default: 60, unit: "searches" },
  phases: ["search"],
  // Alpha-beta must find the value that a search without pruning finds.
  expected: ({ size, seed }) => Array.from({ length: size }, (_, i) => negamax(after(seed, i), DEPTH)).reduce(fold, 0),

  prepare(c, { size, seed }) {
    const listMoves = (position: number): Owned | None => {
      let moves: Owned | None = NONE;
      for (let index = 0; index < MOVES; index++) {
        const move = c.create(MOVE);
        c.write(move, POSITION, after(position, index));
        c.attach(move, NEXT, moves);
        moves = move;
      }
      return moves;
    };

    const search = (position: number, depth: number, alpha: number, beta: number): number => {
      if (depth === 0) return score(position);
      return c.scope(() => {
        const moves = listMoves(position);
        let best = alpha;
        for (let move: Seen | None = moves; move; move = c.peek(move, NEXT)) {
          best = Math.max(best, 0 - search(c.read(move, POSITION), depth - 1, 0 - beta, 0 - best));
          if (best >= beta) {
            c.drop(moves);
            return best;
          }
        }
        c.drop(moves);
        return best;
      });
    };

    return () => {
      let checksum = 0;
      for (let i = 0; i < size; i++) {
        checksum = fold(checksum, search(after(seed, i), DEPTH, -BEYOND_ANY_SCORE, BEYOND_ANY_SCORE));
      }
      return checksum;
    };
  },
});
