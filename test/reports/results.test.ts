import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { mergeResults } from "../../reports/changes/merge.js";
import { jsonText } from "../../reports/export/json.js";
import { runCommand, shellWord } from "../../reports/results/command.js";
import { parseResults } from "../../reports/results/parse.js";
import { resultsJsonSchema } from "../../reports/results/schema.js";
import { withBaseline, withNoise } from "../../reports/statistics/view.js";
import { awkward, HOSTILE, one, synthetic } from "./synthetic.js";

const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

test.each([
  "./formats/1.json",
  "./formats/1-second-release.json",
  "./formats/1-third-release.json",
  "./formats/1-fourth-release.json",
  "../../docs/example-report/results.json",
])("%s opens whole", (path) => {
  const opened = parseResults(text(path));
  expect(opened).toMatchObject(JSON.parse(text(path)));
  expect(parseResults(jsonText(opened))).toEqual(opened);
});

test.each(["1.json", "1-second-release.json"])(
  "%s shows the figures and verdicts that it was saved with, even when they are derived again",
  (name) => {
    const stored = parseResults(text(`./formats/${name}`));
    expect(stored.cells.some((cell) => cell.time?.verdict === "slower")).toBe(true);
    expect(withBaseline(stored, stored.strategies[0].name).cells).toEqual(stored.cells);
  },
);

test("the samples of the fourth release give the very intervals that it stored", () => {
  const stored = parseResults(text("./formats/1-fourth-release.json"));
  expect(withNoise(stored, 5).cells.map(({ time }) => time)).toEqual(stored.cells.map(({ time }) => time));
});

test("the published JSON Schema comes from the one definition", async () => {
  await expect(jsonText(resultsJsonSchema())).toMatchFileSnapshot("../../docs/results.schema.json");
});

test("results survive being written", () => {
  expect(parseResults(jsonText(awkward()))).toEqual(awkward());
});

test.each([
  ["", /empty/],
  ["hello", /not JSON/],
  [jsonText(one({ a: {} })).slice(0, 300), /cut short/],
  ['{"results": []}', /not from ownbench/],
  ["null", /not from ownbench/],
  [jsonText(one({ a: {} }, { format: 2 })), /newer format 2/],
  [jsonText(one({ a: {} }, { cells: [{}] })), /damaged at cells.0.workload/],
  [jsonText(one({ a: {} }, { workloads: [] })), /a on w is not described/],
])("bad results %#: the reason is given", (content, reason) => {
  expect(() => parseResults(content)).toThrow(reason);
});

test("runs with different settings do not merge", () => {
  const other = synthetic([["v", 1, { a: {} }]]);
  other.settings.seed = 2;
  expect(() => mergeResults([one({ a: {} }), other])).toThrow(/differ in their settings: seed/);
});

test("the command that repeats a run keeps names as text", () => {
  const input = { file: "./my file.csv", options: { header: false, source: "2" } };
  expect(runCommand({ strategies: ["a", "b"], workloads: ["w"], seed: 3, input })).toBe(
    "ownbench run -s a,b -w w --input './my file.csv' --source 2 --no-header --seed 3",
  );
});

// Windows has no sh, and its own quoting is tested below.
test.skipIf(process.platform === "win32")("a quoted word reaches a program as it was", () => {
  for (const word of [HOSTILE, "$(echo no) `echo no`;"]) {
    expect(execFileSync("sh", ["-c", `printf %s ${shellWord(word)}`], { encoding: "utf8" })).toBe(word);
  }
});

test.each([
  [String.raw`results\2026-01-01`, String.raw`results\2026-01-01`],
  [String.raw`C:\my runs\a`, String.raw`"C:\my runs\a"`],
  ["it's $HOME", "'it''s $HOME'"],
])("on Windows %s is quoted as %s", (word, quoted) => {
  expect(shellWord(word, "Windows_NT")).toBe(quoted);
});
