import type { Heap } from "../heap/heap.js";
import type { Table } from "../heap/table.js";
import { shape } from "../shape.js";

const SMALLEST_WORDS = 128;

/**
 * Bump allocation in blocks of the heap, each at least twice as large as the one before. They are kept for the next
 * scope. Each begins with the header of a node that has only data words, so that a walk of the heap steps over it.
 */
export class Chunks {
  /** The place of the current chunk in `bounds`, and the next free word. Together they are a mark. */
  index = -2;
  top = 0;
  private end = 0;
  /** Pairs of a chunk's first free word and its end. */
  private readonly bounds: Table;

  constructor(private readonly heap: Heap) {
    this.bounds = heap.table();
  }

  bump(size: number): number {
    if (((this.top + size) | 0) > this.end) this.advance(size);
    const address = this.top;
    this.top = (address + size) | 0;
    return address;
  }

  rewind(index: number, top: number): void {
    // The first chunk stays the current one, so that a short scope need not look for it.
    this.index = index < 0 && this.bounds.length > 0 ? 0 : index;
    if (this.index < 0) return;
    this.top = index < 0 ? this.bounds.items[0] : top;
    this.end = this.bounds.items[this.index + 1];
  }

  /** The heap has been emptied. */
  forget(): void {
    [this.index, this.top, this.end, this.bounds.length] = [-2, 0, 0, 0];
  }

  private advance(size: number): void {
    const { bounds, heap } = this;
    const roomAt = (index: number): number => bounds.items[index + 1] - bounds.items[index];
    let index = this.index + 2;
    while (index < bounds.length && roomAt(index) < size) index += 2;
    if (index === bounds.length) {
      let words = index > 0 ? 2 * roomAt(index - 2) : SMALLEST_WORDS;
      while (words < size) words *= 2;
      bounds.reserve(2);
      const block = heap.allocate(1 + words);
      heap.words[block] = shape({ words }).id;
      bounds.push(block + 1);
      bounds.push(block + 1 + words);
    }
    [this.index, this.top, this.end] = [index, bounds.items[index], bounds.items[index + 1]];
  }
}
