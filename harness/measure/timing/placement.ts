import { WORD_BYTES } from "../../../strategies/memory/heap.js";
import { LinearHeap } from "../../../strategies/memory/linear-heap.js";
import type { Strategy } from "../../../strategies/strategy.js";
import type { TimedJob } from "./worker.js";

const MOST_PLACES = 7;
/** A heap that is large beside this spans so many pages that their luck evens out. */
const ROOM_BYTES = 2 ** 24;
const PAGE_BYTES = 4096;

/**
 * Where a cell's heap lies. The pages that the system gives a process decide which of its nodes collide in the cache,
 * and make it several percent slower or faster than its twin for good. A heap that moves between slices meets the
 * luck of several processes in one.
 */
export class Placement {
  readonly heap: LinearHeap;
  /** What the further places add to the size of the process. */
  readonly spareBytes: number;
  /** In words, for `heap.clear`. */
  offset = 0;
  private readonly places: number;
  private readonly placeWords: number;
  private turn = 0;

  constructor({ heapBytes, heapLimitBytes, movesHeap }: TimedJob, { allocator }: Strategy) {
    const placeBytes = PAGE_BYTES * Math.ceil(heapBytes / PAGE_BYTES);
    const fitting = Math.floor(Math.min(ROOM_BYTES, heapLimitBytes) / (placeBytes || 1));
    this.places = movesHeap ? Math.max(1, Math.min(MOST_PLACES, fitting)) : 1;
    this.placeWords = placeBytes / WORD_BYTES;
    this.spareBytes = (this.places - 1) * placeBytes;
    this.heap = new LinearHeap({ limitBytes: heapLimitBytes, initialBytes: this.spareBytes + heapBytes, allocator });
    this.heap.words.fill(0);
  }

  /** Goes on to the next place, and brings it into the cache, where the last iteration would have left it. */
  move(): void {
    this.offset = (this.turn++ % this.places) * this.placeWords;
    if (this.placeWords * WORD_BYTES <= ROOM_BYTES) this.heap.words.fill(0, this.offset, this.offset + this.placeWords);
  }
}
