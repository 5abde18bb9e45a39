import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { planSentences, proposalsOf } from "../../reports/text/plan.js";
import { newFolder, ownbench, readJson } from "../harness/command.js";
import { recorded, serving } from "../workloads/recorder.js";

const NAME = "=<img/src=x/onerror=alert(1)>\x1b[31m";
const cwd = newFolder();
let [stdout, trace] = [];

beforeAll(async () => {
  writeFileSync(
    join(cwd, "trace"),
    recorded((allocate) => serving(allocate, { from: `main ${NAME}` })),
  );
  ({ stdout } = await ownbench(["run", "--input", "trace", "--language", "js", "-s", "manual", "--out", "r"], {
    cwd,
    report: true,
  }));
  ({ trace } = readJson(cwd, "r/results.json"));
});

test("a run measures the plan and ends with it, and its results name no folder", () => {
  expect(trace.savings).toMatchObject([{ change: "arena 1", plainMs: expect.any(Number) }]);
  expect(stdout).toMatch(/An arena in .*Replayed in TypeScript.*has no returns.*ownbench try/s);
  expect(stdout).not.toContain("If your program");
  expect(JSON.stringify(trace)).not.toContain("/home");
});

test("a name from the file stays text in the terminal and the page", () => {
  const page = readFileSync(join(cwd, "r/report.html"), "utf8");
  expect([
    stdout.includes("\x1b"),
    page.includes("<img/"),
    page.includes('id="chart-trace-live-bytes-close-up"'),
  ]).toEqual([false, false, true]);
});

const measuring = { lane: "cpp", titleOf: (lane) => lane ?? "TypeScript", malloc: "mimalloc" };
const saving = (lane, ratio, verdict, change = "arena 1") => ({
  ...{ change, lane, plainMs: 10, ratio, low: ratio - 0.05, high: ratio + 0.05, verdict, extraBytes: 2048 },
});
const said = (...savings) => {
  const [{ heading, sentences }] = proposalsOf({ ...trace, savings }, measuring);
  return [heading, ...sentences, ...planSentences({ ...trace, savings }, measuring)].join(" ");
};

test("the saving is in time, for the run and for 100,000 resets, beside that of another malloc", () => {
  expect(said(saving("cpp", 0.4, "faster"), saving("cpp", 0.8, "faster", "malloc"))).toMatch(
    /could serve 86%.*in cpp, it saves 6\.00 ms.*2\.00 KiB more.*6\.00 s for each 100,000 resets.*mimalloc.*2\.00 ms less/,
  );
});

test.each([
  [1.5, "slower", /takes 5\.00 ms more/],
  [0.98, "same", /saves no time/],
])("a plan at %f times the time is not advised, whatever another lane finds", (ratio, verdict, words) => {
  const text = said(saving(undefined, 0.5, "faster"), saving("cpp", ratio, verdict));
  expect([text, text]).toEqual([expect.stringContaining("is not advised"), expect.stringMatching(words)]);
});
