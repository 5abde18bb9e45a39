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
