import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fixture, ownbench, root } from "./command.js";

// `check` says ok only of what it has tried, and blames nothing that is correct.

const lineOf = (name, words) =>
  readFileSync(fixture(name), "utf8")
    .split("\n")
    .findIndex((line) => line.includes(words)) + 1;

async function checked(args, env) {
  const { status, stdout } = await ownbench(["check", ...args], { env });
  return { status, stdout, broken: [...stdout.matchAll(/breaks the rule "(.*)"/g)].map(([, rule]) => rule) };
}

describe("a workload whose usual size is too much for the checked heap", () => {
  const WORKLOAD = ["-w", fixture("heavy-frames.ts")];

  test("has the double drop at its end found by check and by run, with the line", async () => {
    const line = `freed again at drop() (heavy-frames.ts:${lineOf("heavy-frames.ts", "env.TWICE")})`;
    for (const command of [["check"], ["run", "--no-timing"]]) {
      const { status, stdout } = await ownbench([...command, ...WORKLOAD, "-s", "manual,gc"], { env: { TWICE: "1" } });
      expect([status, stdout.replace(/\s+/g, " ")]).toEqual([1, expect.stringContaining(line)]);
    }
  });

  test("is tried under every strategy, at a size that check names", async () => {
    const { status, stdout } = await checked([...WORKLOAD, "--operations", "1000000"]);
    expect(stdout).toMatch(
      /^ok +it misuses no memory \((\d+) of \1 strategies, twice each, to a size of \d+ out of 300\. --operations/m,
    );
    expect([status, stdout]).toEqual([0, expect.stringContaining("keeps all 4 rules")]);
  });

  test("is not checked for a misuse under a strategy that would not show one", async () => {
    const { stdout } = await checked([...WORKLOAD, "-s", "gc", "--operations", "100000"], { TWICE: "1" });
    expect(stdout).toMatch(/^-- +it misuses no memory \(not checked: .*Add manual to -s/m);
    expect(stdout).toMatch(/1 ok, 0 failed, 3 not checked\.\n$/);
  });
});

test("a write barrier must watch non-owning links too", async () => {
  expect(await checked(["-s", fixture("young.ts")])).toMatchObject({ status: 0, broken: [] });
  expect(await checked(["-s", `${fixture("young.ts")}:points=0`])).toMatchObject({
    status: 1,
    broken: ["random operations agree with a model"],
    stdout: expect.stringMatching(/use-after-free.*point\(/s),
  });
});

test("a strategy that takes large blocks has those fail", async () => {
  expect(await checked(["-s", fixture("slabs.ts")])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^ok +a failed allocation changes nothing \([1-9]\d* allocations/m),
  });
  const { broken } = await checked(["-s", `${fixture("slabs.ts")}:hasty=1`]);
  expect(broken).toEqual(["a failed allocation changes nothing"]);
});

test("a table that grows at every share is a leak", async () => {
  expect(await checked(["-s", fixture("keeping.ts")], { KEEPING: "every share" })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("its memory grows by 4 bytes for each share()"),
  });
});

test("a record of 80 kB that fills up is no leak, and a line that no rule ran is named", async () => {
  const { status, stdout } = await checked(["-s", fixture("keeping.ts")], { KEEPING: "recent nodes" });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^ok +what it keeps is used again/m)]);
  expect(stdout).toMatch(
    new RegExp(`^-- +the rules have run every line.*\\b${lineOf("keeping.ts", "no rule comes")}\\b`, "m"),
  );
  expect(stdout).toMatch(/0 failed, 1 not checked\.\n$/);
});

test("a seeded handful of broken mutants is caught", () => {
  const args = [join(root, "dist/bench/mutants/main.js"), "--seed", "3", "--broken", "3"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/check caught [34] of those/)]);
});
