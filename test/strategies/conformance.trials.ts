import { describe, expect, test } from "vitest";
import { LONG_RULES } from "../../harness/check/contract/rules.js";
import { runRound } from "../../harness/check/random/operations.js";
import { tryStructures } from "../../harness/check/random/structures.js";
import { TestBed } from "../../harness/check/test-bed.js";
import { strategies } from "../../strategies/registry.js";

describe.each(strategies)("$name", (strategy) => {
  const subject = { strategy };

  test.each(Object.keys(LONG_RULES))("%s", async (rule) => {
    expect(await LONG_RULES[rule](subject)).not.toMatch(/^not checked/);
  });

  test("random operations agree with a model", () => {
    expect(runRound(subject, 77, TestBed.real(subject))).toBeGreaterThan(1000);
  });

  test("every container agrees with arrays and Map under the checked heap", () => {
    expect(tryStructures(subject, 77)).toBe("8 kinds of container");
  });
});

describe("each of three rounds of random programs shows a fault in a scope's result", () => {
  function expectCaught(name, spoil, message) {
    const sound = strategies.find((strategy) => strategy.name === name);
    const subject = { strategy: { ...sound, create: (...args) => spoil(sound.create(...args)) } };
    for (const seed of [1, 2, 3]) expect(() => runRound(subject, seed, TestBed.real(subject))).toThrow(message);
  }

  test("such as nodes below the root that still count as the inner scope's", () => {
    const spoil = (c) => {
      const [moveOut, moveTo] = [c.moveOutOfScope.bind(c), c.moveToScope.bind(c)];
      c.moveOutOfScope = (root) => {
        c.moveToScope = (node, depth) => node === root && moveTo(node, depth);
        const moved = moveOut(root);
        c.moveToScope = moveTo;
        return moved;
      };
      return c;
    };
    expectCaught("clone", spoil, /the number of live nodes/);
  });

  test("such as a negative word that is taken for a mark", () => {
    const spoil = (c) => {
      const returning = c.scopeReturning.bind(c);
      c.scopeReturning = (body) => {
        const result = returning(body);
        const { links, slots } = result ? c.shapeOf(result) : {};
        if (slots > links && c.read(result, links) < 0) c.write(result, links, 0);
        return result;
      };
      return c;
    };
    expectCaught("arena", spoil, /word 0 of n\d+ is 0, but should be -/);
  });
});
