import { palette, print, tell } from "../harness/cli/output.js";
import { planRun } from "../harness/run/plan.js";
import { built } from "../harness/system/own-files.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { median } from "../reports/statistics/averages.js";
import { withPriors } from "../reports/statistics/prior.js";
import { judgePair } from "../reports/statistics/timing.js";
import { thresholdOf } from "../reports/statistics/verdict.js";
import { formatPercent } from "../reports/text/units.js";
import harmless from "./harmless.js";
import { benchmark, fixedRepetitions, timeableCells } from "./repetitions.js";

// Measures how far harmless variants are from manual, which tells whether a workload needs a noise threshold of its own.
// `npm run bench:luck -- [WORKLOAD...]` takes names or paths, and by default every built-in workload.

const REPETITIONS = 6;
const QUOTA = { rounds: 24, mostMs: 400 };

await benchmark(async (stage) => {
  const named = process.argv.slice(2);
  const { steps, strategies } = await planRun({
    strategies: ["manual"],
    all: true,
    workloads: named.length > 0 ? named : undefined,
  });
  const [manual] = strategies;
  const url = built("bench/harmless.js").href;
  const variants = Array.from({ length: 1 + (harmless.options?.variant.max ?? 0) }, (_, variant) => ({
    ...manual,
    name: `variant ${variant}`,
    url,
    options: { variant },
  }));
  const rows: string[][] = [];
  const differences: number[] = [];
  for (const plain of steps) {
    tell(plain.workload.name);
    const step = { ...plain, strategies: [manual, ...variants], brief: true };
    const launchers = (await timeableCells(step)).map(({ launch }) => launch);
    const sampled = await fixedRepetitions(stage, launchers, REPETITIONS, QUOTA);
    const cells = withPriors(sampled.map((samples) => ({ samples })));
    const judged = cells.slice(1).flatMap((cell) => judgePair(cell, cells[0]) ?? []);
    const own = judged.map(({ ratio }) => Math.max(ratio, 1 / ratio) - 1);
    differences.push(...own);
    rows.push([
      step.workload.name,
      ...judged.map(({ ratio, low, high }) => `${ratio.toFixed(3)} (${low.toFixed(2)}–${high.toFixed(2)})`),
      ...[Math.max(...own), thresholdOf(step.workload)].map(formatPercent),
    ]);
  }
  const columns = ["Against manual", ...variants.map(({ name }) => name), "Largest", "Threshold"];
  print(terminalTable({ columns, rows }, palette));
  print(`The median difference is ${formatPercent(median(differences))}.`);
});
