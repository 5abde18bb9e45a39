import { describe, expect, test } from "vitest";
import { Cycle } from "../../harness/measure/timing/cycle.js";

const MIB = 2 ** 20;
const old = (used, held = 0) => ({ usedBytes: used * MIB, heldBytes: held * MIB });

describe("the collector's cycle", () => {
  /**
   * A letter for each slice: open, growing or neither. The old generation gains `mibibytes` in each, and is collected at 30.
   * @param sizes What it holds after each collection. It stays at the last.
   */
  function follow(mibibytes, slices, sliceMs = 10, sizes = [40, 50, 60]) {
    const cycle = new Cycle(old(0), 32 * MIB, 3000);
    return Array.from({ length: slices }, (_, index) => {
      const [used, collections] = [((index + 1) * mibibytes) % 30, Math.floor(((index + 1) * mibibytes) / 30)];
      cycle.add(old(used, sizes[collections - 1] ?? sizes.at(-1)), used < mibibytes, sliceMs);
      return cycle.isOpen ? "o" : cycle.isGrowing ? "g" : ".";
    }).join("");
  }
  const growing = Array.from({ length: 20 }, (_, index) => 40 + index);

  test("ends with each full collection", () => expect(follow(10, 15)).toBe("oogoogoogoo.oo."));

  test("ends in every slice that had one, although the old generation is fuller each time", () => {
    expect(follow(31, 6)).toBe("ggg...");
  });

  test("says that the heap grows for as many cycles as it does", () => {
    expect(follow(15, 20, 10, [...growing.slice(0, 8), 45])).toBe(`${"og".repeat(8)}o.o.`);
  });

  test("does not wait for the growth past the limit", () => expect(follow(15, 8, 500, growing)).toBe("ogogo.o."));

  test("does not wait for the growth of a heap that fills slowly", () => {
    expect(follow(1, 30)).toBe(`${"o".repeat(29)}.`);
  });

  test("does not wait for the growth if no further collection comes", () => {
    const cycle = new Cycle(old(0), 32 * MIB, Number.POSITIVE_INFINITY);
    const states = Array.from({ length: 200 }, (_, index) => {
      cycle.add(old(5, 40), index === 0, 1);
      return cycle.isGrowing;
    });
    expect([states.indexOf(false), states.lastIndexOf(true)]).toEqual([80, 79]);
  });

  test("is not waited for if the old generation hardly grows", () => expect(follow(0.1, 40)).toBe(".".repeat(40)));

  test("is not waited for past the limit", () => expect(follow(1, 5, 1000)).toBe("oo..."));

  test.each([
    ["came in time", 10, 100, false],
    ["was not on its way", 0.1, 1000, false],
    ["came too late", 5, 1000, true],
  ])("says whether it was cut, where the collection %s", (_, mibibytes, sliceMs, wasCut) => {
    const cycle = new Cycle(old(0), 32 * MIB, 3000);
    for (let slice = 1; slice <= 12; slice++) {
      const used = (slice * mibibytes) % 30;
      cycle.add(old(used), used === 0, sliceMs);
    }
    expect(cycle.wasCut).toBe(wasCut);
  });

  test("is not waited for without end if the old generation only grows", () => {
    const cycle = new Cycle(old(0), 32 * MIB, Number.POSITIVE_INFINITY);
    const open = Array.from({ length: 200 }, (_, index) => {
      cycle.add(old(index + 1), false, 1);
      return cycle.isOpen;
    });
    expect([open.indexOf(false), open.lastIndexOf(true)]).toEqual([79, 78]);
  });
});
