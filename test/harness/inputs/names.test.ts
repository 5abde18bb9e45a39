import fc from "fast-check";
import { expect, test } from "vitest";
import { Names } from "../../../harness/inputs/graphs/names.js";
import { edgesOf, read } from "./reading.js";

test("names get the numbers that a Map would give them", () => {
  // Names on both sides of the length and the characters that a slot can spell out.
  const start = fc.constantFrom("", "abc", "abcd", "abcdefg");
  const end = fc.string({ unit: fc.constantFrom("a", "b", "\0", "\x7f", "\xe1", "\u3061"), maxLength: 3 });
  const name = fc.tuple(start, end).map((parts) => parts.join(""));
  const property = fc.property(fc.array(name, { maxLength: 400, size: "max" }), (given) => {
    const [names, model] = [new Names(), new Map()];
    for (const name of given) {
      expect(names.find(name)).toBe(model.get(name));
      if (!model.has(name)) model.set(name, model.size);
      expect(names.numberOf(name)).toBe(model.get(name));
    }
    expect(names.all).toEqual([...model.keys()]);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("two names with one hash are two nodes", () => {
  const [one, other] = ["costarring-and-more", "liquid-and-more"];
  expect(edgesOf(read(`${one} -> ${other}\n${other} -> ${one}`))).toBe(`${one}>${other} ${other}>${one}`);
});

test("a key that only a late record has is among what was ignored", () => {
  const records = Array.from({ length: 3000 }, (_, id) => ({ source: id, target: id + 1 }));
  const text = JSON.stringify([...records, { target: 0, weak: true, source: 3000 }]);
  expect(read(text, "edges.json").reading.notes).toEqual(['Ignored keys: "weak".']);
});
