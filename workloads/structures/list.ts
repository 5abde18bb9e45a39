import { type Borrowed, type Container, NONE, type None, type Owned, type Seen } from "../../strategies/container.js";
import { layout, shape } from "../../strategies/shape.js";
import { guarded } from "./invalidation.js";
import { demandRange, type ElementOptions, type Places } from "./places.js";
import { type Sequences, sequences } from "./sequence.js";
import type { GrowableStorage } from "./storage.js";

/**
 * The header is a sentinel: it starts like a cell, owns the first one, and points at the last (at itself when the
 * list is empty). What a cell's SIDE link means depends on the kind of list.
 */
const {
  shape: HEADER,
  NEXT,
  ELEMENT,
  SIDE,
  SIZE,
} = layout({ owns: ["NEXT", "ELEMENT"], points: ["SIDE"], words: ["SIZE"] });

/** `singly` cells have no SIDE. In `doubly` it leads back. In `circular` the last cell's leads round to the first. */
type Linking = "singly" | "doubly" | "circular";

/** Cells cut out of a list, in order. */
interface Run {
  first: Owned | None;
  last: Borrowed | None;
}

function linkedLists(c: Container, linking: Linking, options: ElementOptions): Sequences {
  const CELL = shape({ owns: 2, points: linking === "singly" ? 0 : 1 });
  const size = (list: Seen): number => c.read(list, SIZE);
  const lastCell = (list: Seen): Borrowed => c.follow(list, SIDE) as Borrowed;

  /** The cell before place `index`, which for the first place is the header. Lists are never copied lazily. */
  function before(list: Seen, index: number): Borrowed {
    const fromEnd = size(list) - index;
    const backwards = fromEnd === 0 || (linking === "doubly" && fromEnd < index);
    let cell = backwards ? lastCell(list) : (list as Borrowed);
    if (backwards) for (let i = 0; i < fromEnd; i++) cell = c.follow(cell, SIDE) as Borrowed;
    else for (let i = 0; i < index; i++) cell = c.child(cell, NEXT) as Borrowed;
    return cell;
  }

  function cellAt(list: Seen, index: number): Borrowed {
    return before(list, index + 1);
  }

  function join(cell: Borrowed, next: Owned | None): void {
    if (next && linking === "doubly") c.point(next, SIDE, cell);
    c.attach(cell, NEXT, next);
  }

  function append(run: Run, cell: Owned): void {
    if (run.last) join(run.last, cell);
    else run.first = cell;
    run.last = cell;
  }

  /** Takes `count` cells out from behind `cell`. */
  function cut(list: Borrowed, cell: Borrowed, count: number): Run {
    let last = cell;
    for (let i = 0; i < count; i++) last = c.child(last, NEXT) as Borrowed;
    const rest = c.detach(last, NEXT);
    const first = count > 0 ? c.detach(cell, NEXT) : NONE;
    join(cell, rest);
    finish(list, rest ? lastCell(list) : cell, -count);
    return { first, last: first && last };
  }

  function paste(list: Borrowed, cell: Borrowed, { first, last }: Run, count: number): void {
    if (!last) return;
    const rest = c.detach(cell, NEXT);
    join(last, rest);
    join(cell, first);
    finish(list, rest ? lastCell(list) : last, count);
  }

  function finish(list: Borrowed, last: Borrowed, added: number): void {
    if (linking === "circular") {
      if (lastCell(list) !== list) c.point(lastCell(list), SIDE, NONE);
      if (last !== list) c.point(last, SIDE, c.child(list, NEXT));
    }
    c.point(list, SIDE, last);
    c.write(list, SIZE, size(list) + added);
  }

  /**
   * Empties the list, and hands over its first cell with the rest behind it. The caller has the loop: V8 is slow to
   * compile a function that runs rarely and only hands a callback to a loop elsewhere, and its time changes when it does.
   */
  function dismantle(list: Borrowed): Owned | None {
    const first = c.detach(list, NEXT);
    finish(list, list, -size(list));
    return first;
  }

  const storage: GrowableStorage = {
    size,
    holderOf: cellAt,
    slotOf: () => ELEMENT,
    create() {
      const list = c.create(HEADER);
      c.point(list, SIDE, list);
      c.write(list, SIZE, 0);
      return list;
    },
    scan(list, index, count, each) {
      let cell: Seen | None = count > 0 ? cellAt(list, index) : NONE;
      for (let i = 0; cell && i < count; i++, cell = c.peek(cell, NEXT)) {
        if (each(c.peek(cell, ELEMENT)) === true) return;
      }
    },
    visit(list, index, count, each) {
      let cell: Borrowed | None = count > 0 ? cellAt(list, index) : NONE;
      for (let i = 0; cell && i < count; i++, cell = c.child(cell, NEXT)) each(cell, ELEMENT);
    },
    open(list, index, count) {
      const run: Run = { first: NONE, last: NONE };
      try {
        for (let i = 0; i < count; i++) append(run, c.create(CELL));
      } catch (error) {
        c.drop(run.first);
        throw error;
      }
      paste(list, before(list, index), run, count);
    },
    close: (list, index, count) => c.drop(cut(list, before(list, index), count).first),
  };

  const relinked: Partial<Places> = {
    reverse(list) {
      const count = size(list);
      const run: Run = { first: NONE, last: NONE };
      for (let cell = dismantle(list); cell; ) {
        const next = c.detach(cell, NEXT);
        join(cell, run.first);
        run.first = cell;
        run.last ||= cell;
        cell = next;
      }
      paste(list, list, run, count);
    },
    rotate(list, first) {
      demandRange(first, 0, size(list));
      const run = cut(list, list, first);
      paste(list, lastCell(list), run, first);
    },
    partition(list, matches) {
      const verdicts: boolean[] = [];
      for (let cell = c.peek(list, NEXT); cell; cell = c.peek(cell, NEXT))
        verdicts.push(matches(c.peek(cell, ELEMENT)));
      const front: Run = { first: NONE, last: NONE };
      const back: Run = { first: NONE, last: NONE };
      let seen = 0;
      let matched = 0;
      for (let cell = dismantle(list); cell; ) {
        const next = c.detach(cell, NEXT);
        if (verdicts[seen]) matched++;
        append(verdicts[seen++] ? front : back, cell);
        cell = next;
      }
      paste(list, list, back, seen - matched);
      paste(list, list, front, matched);
      return matched;
    },
  };

  return sequences(c, storage, options, relinked);
}

export function singlyLinkedLists(c: Container, options: ElementOptions = {}): Sequences {
  return linkedLists(c, "singly", options);
}

export function doublyLinkedLists(c: Container, options: ElementOptions = {}): Sequences {
  return linkedLists(c, "doubly", options);
}

export interface CircularLists extends Sequences {
  /** Visits `steps` elements from the first, going round as often as it takes. */
  circle(list: Seen, steps: number, visit: (element: Seen | None) => void): void;
}

export function circularLists(c: Container, options: ElementOptions = {}): CircularLists {
  const lists: CircularLists = {
    ...linkedLists(c, "circular", options),
    circle(list, steps, visit) {
      let cell = c.peek(list, NEXT);
      for (let i = 0; cell && i < steps; i++, cell = c.peek(cell, NEXT) || c.follow(cell, SIDE)) {
        visit(c.peek(cell, ELEMENT));
      }
    },
  };
  return guarded(c, lists, { circle: "calls back" });
}
