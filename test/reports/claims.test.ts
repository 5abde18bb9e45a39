import colors from "picocolors";
import { expect, test } from "vitest";
import { readResults } from "../../harness/system/files/results-file.js";
import { answerOf } from "../../reports/choice/answer.js";
import { choose } from "../../reports/choice/choose.js";
import { findingText } from "../../reports/choice/finding.js";
import { PREFERENCES } from "../../reports/choice/rule.js";
import { runText } from "../../reports/export/terminal.js";
import { mainComparisons } from "../../reports/results/comparisons.js";
import { Random } from "../../workloads/common/random.js";
import { root } from "../harness/command.js";
import { COUNTED, harmedBy, RAW, SCOPED, withCapabilities } from "./programs.js";
import { defaultOf, holding, one, synthetic } from "./synthetic.js";

// Nothing that the answer says may be contradicted by the figures around it.

const NAMES = ["a", "bb", "c", "dd", "e"];
const QUESTIONS = [undefined, ...PREFERENCES].map((prefer) => ({ prefer }));

function generated(seed) {
  const random = new Random(seed);
  const pick = (...values) => values[random.below(values.length)];
  const names = NAMES.slice(0, 2 + random.below(4));
  const hasResources = pick(false, true);
  const figures = () => ({
    ms: pick(0.5, 1, 1.02, 1.3, 2),
    peak: pick(4e5, 1e6, 1.01e6, 3e6),
    pause: pick(0.01, 1, 5),
    estimate: pick(false, false, false, true),
    leak: pick(0, 0, 0, 0, 3),
    ...(hasResources && holding(pick(10, 10, 12, 90))),
  });
  const cells = Object.fromEntries(names.map((name) => [name, figures()]));
  const harms = Object.fromEntries(names.map((name) => [name, pick({}, RAW, { cycle: "leak" })]));
  const capabilities = Object.fromEntries(names.map((name) => [name, pick(undefined, SCOPED, COUNTED)]));
  return { cells, harms, results: withCapabilities(synthetic([["w", 100, cells]], harmedBy(harms)), capabilities) };
}

test("every claim of an answer holds against all the strategies of its run", () => {
  const met = new Set();
  for (let seed = 1; seed <= 300; seed++) {
    const { cells, harms, results } = generated(seed);
    for (const question of QUESTIONS) {
      const [[, name, time, , because]] = answerOf(results, question).table.rows;
      const { strategy, ruledOut } = choose(results, question).choices[0];
      expect(name).toBe(strategy ?? "none");
      if (!strategy) continue;
      const own = cells[strategy];
      const others = Object.keys(cells).filter((each) => each !== strategy);
      const isOut = (each) => ruledOut.some((out) => out.strategy === each);
      const faster = others.filter((each) => cells[each].ms * 1.1 < own.ms);
      const claims = [
        [/none is (clearly )?faster/, () => faster.length === 0],
        [/none is .*leaner/, () => others.every((each) => cells[each].peak * 1.02 >= own.peak)],
        [/the faster ones/, () => faster.length > 0 && faster.every(isOut)],
        [/the others /, () => others.every(isOut)],
        [/on time/, () => own.resources.mostOpen === own.resources.needed],
        [/with (\w+), a use after free/, ([, rival]) => harms[rival] === RAW && harms[strategy] !== RAW],
        [/(\w+) takes more memory/, ([, rival]) => cells[rival].estimate || cells[rival].peak > own.peak],
        [/(\w+) has longer pauses/, ([, rival]) => cells[rival].pause > own.pause],
      ];
      for (const [pattern, holds] of claims) {
        const match = pattern.exec(because);
        if (match) met.add(pattern.source);
        expect(!match || holds(match), `seed ${seed}, ${question.prefer}: ${because}`).toBe(true);
      }
      const fastest = Math.min(own.ms, ...others.filter((each) => !isOut(each)).map((each) => cells[each].ms));
      expect(Math.abs(Number(/[\d.]+/.exec(time)) - own.ms / fastest)).toBeLessThan(0.11);
    }
  }
  expect(met.size).toBe(8);
});

const example = readResults(`${root}/docs/example-report`);

test("a workload's kind is the same under every language and preference", () => {
  const kinds = (question) => choose(example, question).choices.map(({ workload, kind }) => `${workload}: ${kind}`);
  for (const language of ["js", "cpp", "rust"])
    for (const question of QUESTIONS) expect(kinds({ ...question, language })).toEqual(kinds({}));
});

test("a default run ends in 50 lines at most, with the answer last", () => {
  const text = runText(defaultOf(example), colors.createColors(false));
  // The paths take three more.
  expect(text.split("\n").length).toBeLessThanOrEqual(47);
  expect(text.split("\n\n").at(-2)).toMatch(/If your program.*opens and closes/s);
});

test("its tables and its answer fit a terminal of 80 columns", () => {
  const lines = runText(defaultOf(example), colors.createColors(false), 80).split("\n");
  expect(lines.filter((line) => line.length > 80 && !line.startsWith("Note:"))).toEqual([]);
});

test("a narrow interval without a verdict is shown as how close the two are", () => {
  const results = one({ a: { ms: Array(6).fill(1) }, b: { ms: [0.95, 0.97, 0.96, 0.94, 0.98, 0.96] } });
  expect(results.cells[1].time.verdict).toBe("unresolved");
  expect(runText(results, colors.createColors(false))).toMatch(/ b .*within \d%/);
});

test("a ratio whose interval is wide is never shown as a bare figure", () => {
  const cells = { a: { ms: [1, 1, 1] }, b: { ms: [6, 7, 9] } };
  const results = synthetic([..."wxyzuvst"].map((name) => [name, 100, cells]));
  const [comparison] = mainComparisons(results);
  const { low, high, verdict } = comparison.cells[1].time;
  const range = `${low.toFixed(1)}–${Math.round(high)}×`;
  expect(verdict).toBe("slower");
  expect(runText(results, colors.createColors(false))).toMatch(new RegExp(`^ +w +1.00 ms +${range}$`, "m"));
  expect(findingText(results, comparison)).toContain(`b is the slowest, at ${range} the time of a`);
});
