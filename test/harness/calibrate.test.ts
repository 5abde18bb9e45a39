import { expect, test } from "vitest";
import { json } from "./command.js";

test("calibrate runs a strategy against itself and against both kinds of planted work", async () => {
  const { trials } = await json(["calibrate", "--repeats", "1", "--size", "2000", "--extra", "50"]);
  expect(trials.map(({ name, truth, times }) => [name, truth, times.map((time) => time.confidence)])).toEqual([
    ["itself", 1, [0.95]],
    ["itself + 50%", 1.5, [0.95]],
    ["itself + 50% in every 20th", 1.5, [0.95]],
  ]);
});
