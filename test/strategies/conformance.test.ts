import { describe, expect, test } from "vitest";
import { LONG_RULES, RULES } from "../../harness/check/contract/rules.js";
import { strategies } from "../../strategies/registry.js";

describe.each(strategies)("$name", (strategy) => {
  test.each(Object.keys(RULES).filter((rule) => !(rule in LONG_RULES)))("%s", async (rule) => {
    expect(await RULES[rule]({ strategy })).not.toMatch(/^not checked/);
  });
});
