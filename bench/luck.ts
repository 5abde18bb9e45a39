import { parseArgs } from "node:util";
import { palette, print, tell } from "../harness/cli/output.js";
import type { Step } from "../harness/measure/step.js";
import { planRun } from "../harness/run/plan.js";
import { built } from "../harness/system/own-files.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { median } from "../reports/statistics/averages.js";
import { withPriors } from "../reports/statistics/prior.js";
import { judgePair } from "../reports/statistics/timing.js";
import { thresholdOf } from "../reports/statistics/verdict.js";
import { NO_FIGURE } from "../reports/text/cells.js";
import { formatPercent } from "../reports/text/units.js";
import harmless from "./harmless.js";
import { benchmark, fixedRepetitions, timeableCells } from "./repetitions.js";

// Measures how far apart strategies are that do the same work, which tells whether a workload needs a noise threshold of its
// own. `npm run bench:luck -- [--lane cpp|rust] [WORKLOAD...]` takes names or paths, and by default the built-in workloads.

const REPETITIONS = 6;
const QUOTA = { rounds: 24, mostMs: 400 };

const { values, positionals } = parseArgs({ options: { lane: { type: "string" } }, allowPositionals: true });
const workloads = positionals.length > 0 ? positionals : undefined;

/** The first name is the baseline's. */
interface Lineup {
  readonly names: readonly string[];
  readonly steps: readonly Step[];
  cellsOf(step: Step): ReturnType<typeof timeableCells>;
}

async function variantsOfManual(): Promise<Lineup> {
  const { steps, strategies } = await planRun({ strategies: ["manual"], all: true, workloads });
  const [manual] = strategies;
  const url = built("bench/harmless.js").href;
  const variants = Array.from({ length: 1 + (harmless.options?.variant.max ?? 0) }, (_, variant) => ({
    ...manual,
    name: `variant ${variant}`,
    url,
    options: { variant },
  }));
  const all = [manual, ...variants];
  return { names: all.map(({ name }) => name), steps, cellsOf: (step) => timeableCells({ ...step, strategies: all }) };
}

/** A sole owner in two processes, and under the name of a strategy that copies nothing on most workloads. */
async function soleOwnersIn(lane: string): Promise<Lineup> {
  const strategies = ["unique", "unique", "clone"].map((name) => `${name}@${lane}`);
  const { steps, laneStrategies } = await planRun({ strategies, workloads });
  return {
    names: laneStrategies.map(({ name }) => name),
    steps,
    cellsOf: (step) => timeableCells(step, laneStrategies),
  };
}

await benchmark(async (stage) => {
  const { names, steps, cellsOf } = await (values.lane ? soleOwnersIn(values.lane) : variantsOfManual());
  const rows: string[][] = [];
  const differences: number[] = [];
  for (const step of steps) {
    tell(step.workload.name);
    const prepared = (await cellsOf({ ...step, brief: true })).filter(
      ({ cell }, _, [first]) => cell.form === first.cell.form,
    );
    const launchers = prepared.map(({ launch }) => launch);
    const sampled = await fixedRepetitions(stage, launchers, REPETITIONS, QUOTA);
    const cells = withPriors(sampled.map((samples) => ({ samples })));
    const judged = cells.slice(1).flatMap((cell) => judgePair(cell, cells[0]) ?? []);
    const own = judged.map(({ ratio }) => Math.max(ratio, 1 / ratio) - 1);
    differences.push(...own);
    const texts = judged.map(({ ratio, low, high }) => `${ratio.toFixed(3)} (${low.toFixed(2)}–${high.toFixed(2)})`);
    rows.push([
      step.workload.name,
      ...names.slice(1).map((_, index) => texts[index] ?? NO_FIGURE),
      ...[Math.max(...own), thresholdOf(prepared[0].cell)].map(formatPercent),
    ]);
  }
  const columns = [`Against ${names[0]}`, ...names.slice(1), "Largest", "Threshold"];
  print(terminalTable({ columns, rows }, palette));
  print(`The median difference is ${formatPercent(median(differences))}.`);
});
