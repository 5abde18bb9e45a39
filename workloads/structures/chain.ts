import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { layout } from "../../strategies/shape.js";
import { fold } from "../common/checksum.js";

const { shape: ITEM, NEXT, VALUE } = layout({ owns: ["NEXT"], words: ["VALUE"] });

/** The barest list: integers in nodes that own their successors. The first node is the list. */
export interface Chains {
  prepend(head: Owned | None, value: number): Owned;
  /** Keeps the list in ascending order, and returns its first node. */
  insertSorted(head: Owned | None, value: number): Owned;
  sum(head: Seen | None): number;
  checksum(head: Seen | None): number;
}

export function chains(c: Container): Chains {
  function prepend(head: Owned | None, value: number): Owned {
    const item = c.create(ITEM);
    c.write(item, VALUE, value);
    c.attach(item, NEXT, head);
    return item;
  }

  return {
    prepend,
    insertSorted(head, value) {
      if (!head || c.read(head, VALUE) >= value) return prepend(head, value);
      let before: Borrowed = head;
      for (let at = c.child(head, NEXT); at && c.read(at, VALUE) < value; at = c.child(at, NEXT)) before = at;
      const item = prepend(NONE, value);
      c.attach(item, NEXT, c.detach(before, NEXT));
      c.attach(before, NEXT, item);
      return head;
    },
    sum(head) {
      let sum = 0;
      for (let at = head; at; at = c.peek(at, NEXT)) sum = (sum + c.read(at, VALUE)) | 0;
      return sum;
    },
    checksum(head) {
      let checksum = 0;
      for (let at = head; at; at = c.peek(at, NEXT)) checksum = fold(checksum, c.read(at, VALUE));
      return checksum;
    },
  };
}
