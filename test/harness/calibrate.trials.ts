import { expect, test } from "vitest";
import { json } from "./command.js";

test("calibrate runs a strategy against itself and against both kinds of planted work", async () => {
  const { trials } = await json(["calibrate", "--repeats", "1", "--size", "2000", "--extra", "900"]);
  expect(trials.map(({ name, truth, times }) => [name, truth, times.map((time) => time.confidence)])).toEqual([
    ["itself", 1, [0.95]],
    ["itself + 900%", 10, [0.95]],
    ["itself + 900% in every 20th", 10, [0.95]],
  ]);
  // No test of speed: ten times the work is more than three times on any machine, unless nothing was planted.
  expect(trials.map(({ times }) => times[0].ratio > 3)).toEqual([false, true, true]);
});
