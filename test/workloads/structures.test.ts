import { expect, test } from "vitest";
import { HOLDER, LINK, pair, tree } from "../../harness/stress/sample-nodes.js";
import { TestBed } from "../../harness/stress/test-bed.js";
import manual from "../../strategies/manual.js";
import refcount from "../../strategies/refcount.js";
import { load, serialise } from "../../workloads/structures/archive.js";
import { ArchiveError, BadIndexError, NullElementError } from "../../workloads/structures/errors.js";
import { fixedArrays } from "../../workloads/structures/fixed-array.js";
import { doublyLinkedLists } from "../../workloads/structures/list.js";
import { records } from "../../workloads/structures/records.js";
import { vectors } from "../../workloads/structures/vector.js";

// The conformance tests run every operation against arrays and Map. These are the refusals.

test("a refused operation drops the element that it was given, and changes nothing", () => {
  const bed = TestBed.checked({ strategy: manual });
  const { c, capabilities } = bed;
  const { make } = records(c);
  const [strict, lax] = [vectors(c, capabilities), doublyLinkedLists(c, { nullable: true })];
  bed.run(() => {
    const [vector, list] = [strict.create(), lax.create()];
    lax.pushBack(list, make(1));
    lax.pushBack(list, 0);
    for (const index of [1, -1, 0.5, Number.NaN])
      expect(() => strict.insert(vector, index, make(2))).toThrow(BadIndexError);
    expect(() => strict.transfer(vector, 0, { kit: lax, sequence: list })).toThrow(NullElementError);
    expect(() => strict.transfer(vector, 0, { kit: lax, sequence: list }, 1, 2)).toThrow(BadIndexError);
    expect(() => lax.transfer(list, 0, { kit: lax, sequence: list })).toThrow(/to itself/);
    expect(() => lax.sort(list, () => JSON.parse("{"))).toThrow(SyntaxError);
    expect(() => fixedArrays(c).create(3, (index) => (index < 2 ? make(index) : 0))).toThrow(NullElementError);
    expect([strict.size(vector), lax.size(list), c.read(lax.at(list, 0), 0)]).toEqual([0, 2, 1]);
    c.drop(vector);
    c.drop(list);
  });
});

test("an archive that is cut short or has a bad link loads nothing", () => {
  const { c, capabilities, heap } = TestBed.checked({ strategy: manual });
  const archive = serialise(c, capabilities, tree(c));
  const before = heap.accounts.allocations;
  for (let length = 0; length < archive.length; length++)
    expect(() => load(c, archive.slice(0, length))).toThrow(ArchiveError);
  expect(() => load(c, archive.with(4, 1))).toThrow(/bad link/);
  expect(heap.accounts.allocations).toBe(before);
});

test("what an archive cannot hold is refused", () => {
  const { c, capabilities } = TestBed.checked({ strategy: refcount });
  const [leaf, holder] = [pair(c, 1), c.create(HOLDER)];
  c.point(holder, LINK, leaf);
  expect(() => serialise(c, capabilities, holder)).toThrow(/leads out of the structure/);
  expect(() => serialise(c, capabilities, pair(c, 0, c.share(leaf), leaf))).toThrow(/more than one owner/);
});
