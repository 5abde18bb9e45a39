import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CheckedHeap } from "../../strategies/memory/checked-heap.js";
import { MeteredHeap } from "../../strategies/memory/metered-heap.js";
import { shape } from "../../strategies/shape.js";

describe("the allocator", () => {
  test("keeps live blocks apart, through growth and reuse, and can walk them", () => {
    const steps = fc.array(
      fc.tuple(fc.oneof(fc.integer({ min: 1, max: 70 }), fc.integer({ min: 65, max: 3000 })), fc.nat()),
      { size: "medium" },
    );
    const property = fc.property(steps, (all) => {
      const heap = new MeteredHeap({ initialBytes: 8 });
      const live = [];
      for (const [tag, [size, choice]] of all.entries()) {
        if (choice % 3 === 0)
          for (const old of live.splice(choice % (live.length + 1), 1)) heap.free(old.address, old.size);
        const address = heap.allocate(size);
        heap.words.fill(tag, address, address + size);
        live.push({ address, size, tag });
      }
      const walked = [];
      for (let address = heap.nextBlock(0, 0); address !== 0; address = heap.nextBlock(address, walked.at(-1).size)) {
        walked.push(live.find((each) => each.address === address));
      }
      expect(new Set(walked)).toEqual(new Set(live));
      for (const { address, size, tag } of live)
        expect(heap.words.subarray(address, address + size).every((word) => word === tag)).toBe(true);
    });
    fc.assert(property, { seed: 1 });
  });

  test("wastes at most an eighth of a large block, and reuses it", () => {
    for (const size of [65, 129, 1000, 65537]) {
      const heap = new MeteredHeap();
      const address = heap.allocate(size);
      expect(heap.accounts.liveBytes / 4).toBeLessThanOrEqual(size * 1.125);
      heap.free(address, size);
      expect(heap.allocate(size)).toBe(address);
    }
  });

  test("counts tables against the limit", () => {
    const heap = new MeteredHeap({ limitBytes: 100 });
    heap.table().push(1);
    heap.allocate(17);
    expect(heap.accounts.heldBytes).toBe(100);
    expect(() => heap.allocate(2)).toThrow(/heap limit of 100 bytes/);
  });

  test("counts a rewind as a free of each block", () => {
    const heap = new MeteredHeap();
    heap.bump(3);
    const mark = heap.mark();
    heap.bump(4);
    heap.mark();
    heap.bump(5);
    heap.rewind(mark);
    expect(heap.accounts).toMatchObject({ allocations: 3, frees: 2, liveBytes: 12, peakBytes: 48 });
  });
});

describe("the checked heap", () => {
  test.each([
    ["use-after-free", (heap, block) => [heap.free(block, 2), heap.allocate(2), heap.words[block]]],
    ["double-free", (heap, block) => [heap.free(block, 2), heap.free(block, 2)]],
    ["invalid-free", (heap, block) => heap.free(block + 1, 1)],
    ["invalid-free", (heap, block) => heap.free(block, 3)],
    ["invalid-free", (heap) => heap.free(12, 2)],
    ["out-of-bounds", (heap, block) => heap.words[block + 2]],
    ["out-of-bounds", (heap) => heap.words[0]],
    ["uninitialised-read", (heap, block) => heap.words[block + 1]],
    ["uninitialised-read", (heap, block) => [heap.move(block + 1, block, 1), heap.words[block]]],
  ])("finds %s", (kind, misuse) => {
    const heap = new CheckedHeap();
    const block = heap.allocate(2);
    heap.words[block] = 1;
    expect(() => misuse(heap, block)).toThrow(kind);
    expect(heap.finding.kind).toBe(kind);
  });

  test("injects no failure into a bump over space that was just rewound", () => {
    const heap = new CheckedHeap();
    heap.bump(4);
    heap.bump(4);
    heap.rewind(0);
    heap.failAfter = 0;
    heap.bump(5);
    heap.bump(3);
    expect(() => heap.bump(1)).toThrow("injected");
  });

  test("checks Atomics as it does other loads and stores", () => {
    const heap = new CheckedHeap();
    const block = heap.allocate(1);
    expect(() => Atomics.store(heap.words, block, 5)).not.toThrow();
    expect([Atomics.compareExchange(heap.words, block, 5, 6), heap.words[block]]).toEqual([5, 6]);
    heap.free(block, 1);
    expect(() => Atomics.add(heap.words, block, 1)).toThrow("use-after-free");
  });

  test("tells direct leaks from indirect ones", () => {
    const heap = new CheckedHeap();
    const [tail, head, lone] = [heap.allocate(1), heap.allocate(1), heap.allocate(1)];
    heap.words[head] = tail;
    heap.words[lone] = 5;
    expect(heap.leaks()).toMatchObject({ nodes: 3, bytes: 12, direct: 2, indirect: 1 });
  });
});

test("equal counts give one shape, and bad ones are refused", () => {
  expect(shape({ owns: 2 })).toBe(shape({ owns: 2, words: 0 }));
  expect(shape({ owns: 2 })).not.toBe(shape({ owns: 2, kind: 1 }));
  for (const owns of [-1, 1.5, 2 ** 29]) expect(() => shape({ owns })).toThrow(RangeError);
});
