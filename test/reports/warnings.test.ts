import { expect, test } from "vitest";
import { warningsOf } from "../../reports/text/warnings.js";
import { one } from "./synthetic.js";

test.each([
  ["indicative", (results) => Object.assign(results.settings, { quick: true }), /Run without it/],
  ["unpinned", (results) => Object.assign(results.environment, { pinned: false }), /taskset/],
  ["unfinished", (results) => results.pending.push({ workload: "w", size: 1 }), /--resume/],
  [
    "unsettled",
    (results) => results.cells[0].samples.map((sample) => Object.assign(sample, { settled: false })),
    /--size/,
  ],
  ["cut-cycle", ({ cells }) => Object.assign(cells[1].samples[0], { cutCycle: true }), /b on w.*too low.*fewer live/],
  [
    "luck",
    ({ cells }) => cells.map((cell) => Object.assign(cell, { luck: 0.2 })),
    /noise threshold is higher on w \(20%\).*Choose by memory/,
  ],
  [
    "busy",
    ({ cells }) => cells[0].samples.map((sample) => Object.assign(sample, { lostMs: 20 })),
    /Close other programs/,
  ],
  ["outliers", ({ cells }) => Object.assign(cells[1].time, { outliers: 1 }), /b on w.*quiet machine/],
  ["too-short", (results) => Object.assign(results.environment, { clockMs: 1 }), /--size/],
  [
    "noisy",
    (results) => results.cells[1].samples.map((sample) => Object.assign(sample, { steadyMs: 0.5 + sample.set * 0.3 })),
    /--budget/,
  ],
])("the warning %s names its remedy", (kind, spoil, remedy) => {
  const results = one({ a: {}, b: {} });
  expect(warningsOf(results)).toEqual([]);
  spoil(results);
  expect(warningsOf(results)).toEqual([{ kind, message: expect.stringMatching(remedy) }]);
});

test.each([
  ["is slower and collects often", {}, 1],
  ["seldom collects", { collections: 0.1 }, 0],
  ["is no slower", { ms: 1 }, 0],
  ["is in linear memory", { estimate: false }, 0],
  ["had Node's own settings", { flags: [] }, 0],
])("V8's settings are named as needed for a cell that %s", (_, given, notes) => {
  const { ms = 3, collections = 2, estimate = true, flags = ["--single-threaded", "--max-semi-space-size=16"] } = given;
  const results = one({ a: {}, b: { ms } });
  results.environment.workerFlags = flags;
  results.cells[1].memory.estimate = estimate;
  results.cells[1].process = { peakRssBytes: 0, collectionsPerIteration: collections };
  const note = { kind: "collector", message: expect.stringMatching(/b on w depends.*semi-spaces of 16 MiB/) };
  expect(warningsOf(results)).toEqual(Array(notes).fill(note));
});
