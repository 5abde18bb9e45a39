import fc from "fast-check";
import { expect, test } from "vitest";
import { Names } from "../../../workloads/inputs/names.js";
import { edgesOf, read } from "./reading.js";

test("names get the numbers that a Map would give them", () => {
  const property = fc.property(fc.array(fc.string({ maxLength: 2 }), { maxLength: 400, size: "max" }), (given) => {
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
  expect(edgesOf(read("costarring -> liquid\nliquid -> costarring"))).toBe("costarring>liquid liquid>costarring");
});

test("a key that only a late record has is among what was ignored", () => {
  const records = Array.from({ length: 3000 }, (_, id) => ({ source: id, target: id + 1 }));
  const text = JSON.stringify([...records, { target: 0, weak: true, source: 3000 }]);
  expect(read(text, "edges.json").reading.notes).toEqual(['Ignored keys: "weak".']);
});
