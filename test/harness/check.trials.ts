import { expect, test } from "vitest";
import { fixture, ownbench } from "./command.js";

const check = (bug, ...flags) => ownbench(["check", "-s", fixture("broken.ts"), ...flags], { env: { BROKEN: bug } });
const firstFailure = (stdout) => stdout.slice(stdout.indexOf("FAIL")).split(/\n(?=ok|FAIL)/)[0];

test.each([
  ["truncates data words", "data words keep their values", /is 16777215, but should be -1/],
  ["allocates a word too few", "data words keep their values", /out-of-bounds/],
  ["does not clear new links", "a new node has its shape and empty links", /uninitialised-read/],
  [
    "frees before it reads the children",
    "data words keep their values",
    /use-after-free: created at create.*freed at drop.*misused at drop/,
  ],
  ["misses the decrement of children", "drop frees a node and all that it owns", /live nodes after the drop is 6/],
  ["leaves a detached link filled", "detach moves ownership out", /the link after detach/],
  ["overwrites a link without dropping", "attach drops what the link held", /live nodes/],
  ["frees the target of a non-owning link", "a non-owning link does not own", /live nodes/],
  ["shares without counting", "share does what the capabilities declare", /use-after-free/],
  ["copies by aliasing", "a copy is independent", /the original after writes/],
  ["leaves parent links in the original", "a copy redirects non-owning links", /does not lead to the copy/],
  ["forgets to count inside a copy", "a copy keeps shared nodes shared", /created at copy.*freed at attach/],
  ["rewinds too far", "scopes nest, return and rethrow", /freed at the end of the scope/],
  ["skips the clean-up after a scope", "a scope cleans up if the capabilities say so", /live nodes/],
  ["claims to reclaim cycles", "cycles are reclaimed if the capabilities say so", /live nodes/],
  ["keeps a view across an allocation", "the heap may grow at any allocation", /stale-view/],
  ["loses writes in a large scope", "scopes in turn may hold over 100,000 nodes", /the height .* is 0/],
  ["keeps state through a reset", "reset forgets every node", /in "/],
  ["leaks when an allocation fails", "a failed allocation changes nothing", /allocation 2 of copy/],
  ["spoils the original when an allocation fails", "a failed allocation changes nothing", /the original is 0/],
])("check catches a strategy that %s", async (bug, rule, evidence) => {
  const { status, stdout } = await check(bug, "--timeout", "10");
  expect(firstFailure(stdout)).toContain(`breaks the rule "${rule}"`);
  expect(firstFailure(stdout)).toMatch(evidence);
  expect(status).toBe(1);
});

test("a failure of random operations is shrunk, and its command replays it", async () => {
  const bug = "drops nothing from a fourth link";
  const failure = firstFailure((await check(bug, "--seed", "5")).stdout);
  expect(failure).toContain('breaks the rule "random operations agree with a model"');
  expect(failure.match(/attach\(n\d+, 3, /g)).toHaveLength(2);
  expect(failure.split("\n").length).toBeLessThan(15);
  const [, seed] = /Replay: ownbench check -s \.\/broken\.ts --seed (\d+)/.exec(failure);
  expect(firstFailure((await check(bug, "--seed", seed)).stdout)).toBe(failure);
});

test("a strategy that hangs fails its rule", async () => {
  const { status, stdout } = await check("never returns", "--timeout", "3");
  expect(firstFailure(stdout)).toContain("timeout");
  expect(status).toBe(1);
});
