import type { Borrowed, Container, None, Owned, Seen } from "../../strategies/container.js";
import { shape } from "../../strategies/shape.js";

/** Four types of record, of 1, 2, 6 and 14 words. A record's kind is its index here. */
const SHAPES = [1, 2, 6, 14].map((words, kind) => shape({ words, kind }));

export const RECORD_KINDS = SHAPES.length;

/** Elements for the containers: plain data of mixed sizes, with a value in the first word. */
export interface Records {
  make(value: number, kind?: number): Owned;
  /** An empty element counts as -1. */
  valueOf(record: Seen | None): number;
  setValue(record: Borrowed, value: number): void;
  /** Reads the value of a record, and drops it. */
  consume(record: Owned | None): number;
  compare(a: Seen | None, b: Seen | None): number;
}

export function records(c: Container): Records {
  const read = (record: Seen | None): number => (record ? c.read(record, 0) : -1);
  return {
    make(value, kind = 0) {
      const type = SHAPES[kind];
      const record = c.create(type);
      for (let slot = 0; slot < type.slots; slot++) c.write(record, slot, value);
      return record;
    },
    valueOf: read,
    setValue: (record, value) => c.write(record, 0, value),
    consume(record) {
      const value = read(record);
      c.drop(record);
      return value;
    },
    compare: (a, b) => read(a) - read(b),
  };
}
