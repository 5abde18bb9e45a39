import { expect, test } from "vitest";
import { ClockCheck } from "../../harness/lanes/clock-check.js";
import { readCounted, readGreeting, readRan } from "../../harness/lanes/protocol.js";

const greeting = (line) => readGreeting(["lane toy", "strategy a", line]);

test.each([
  [readCounted, "counted 16199910000", /CHECKSUM must be a whole number of 32 bits/],
  [readCounted, "counted 1 2 3", /has 3 numbers.*has 1 or 7/],
  [readCounted, "counted 1 8 1 1 1 0 -4", /LEAKED_BYTES must be a whole number from 0 up/],
  [readCounted, "counted 1 most-open=3", /go together/],
  [readCounted, "fail badly", /the status must be one of/],
  [readRan, "ran 1 2", /lacks the CHECKSUM/],
  [readRan, "ran 0 2 7", /ITERATIONS must be a whole number from 1 up/],
  [readRan, "ran 1 2ms 7", /TOTAL_MS must be milliseconds/],
  [greeting, "strategy a", /for the second time/],
  [greeting, "joins b treap", /no earlier line names that strategy/],
])("the refusal of a line names its cause: %#", (reader, line, cause) => {
  expect(() => reader(line)).toThrow(cause);
});

test("memory that a program did not see is unknown, and not zero", () => {
  expect(readCounted("counted 7 0 0 0 0 0 0")).toEqual({ checksum: 7, memory: undefined });
});

test("resources are optional, and figures that are not known are passed over", () => {
  expect(readCounted("counted -1 acquired=9 most-open=2 unreleased=1 later=x")).toMatchObject({
    checksum: 2 ** 32 - 1,
    resources: { acquired: 9, mostOpen: 2, unreleased: 1 },
  });
});

test.each([
  ["true times", [[3, 3.2]], undefined],
  [
    "true times on a busy machine",
    [
      [3, 300],
      [3, 4],
    ],
    undefined,
  ],
  ["seconds", [[0.003, 3]], /1,?000.* times as short/],
  ["microseconds", [[3000, 3]], /1,?000.* times as long/],
])("the clock check of %s", (_, slices, refusal) => {
  const clock = new ClockCheck();
  for (const [reportedMs, waitedMs] of slices) clock.add(reportedMs, waitedMs);
  if (refusal) expect(() => clock.demandPlausible()).toThrow(refusal);
  else expect(() => clock.demandPlausible()).not.toThrow();
});
