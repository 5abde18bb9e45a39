import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { palette, print, tell } from "../harness/cli/output.js";
import { FULL_EFFORT } from "../harness/measure/timing/effort.js";
import { nodeTimeable } from "../harness/measure/timing/node-timeable.js";
import type { Census } from "../harness/measure/untimed/census.js";
import { planRun } from "../harness/run/plan.js";
import { UsageError } from "../harness/system/error.js";
import { built } from "../harness/system/own-files.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import type { Sample } from "../reports/results/schema.js";
import { USUAL } from "../reports/results/settings.js";
import { pairedRatios } from "../reports/statistics/ratios.js";
import { judge, type Ratio } from "../reports/statistics/timing.js";
import { formatRatio } from "../reports/text/units.js";
import { benchmark, fixedRepetitions, supervision, timeableCells } from "./repetitions.js";

// Times the default cells beside those of another checkout, which has been built, in the same slices and by this
// checkout's method: `npm run bench:earlier -- CHECKOUT [WORKLOAD...]`.

/** A cell gets more repetitions for as long as it may or may not be 5% slower. */
const REPETITIONS = { each: 4, most: 24 };
const NOISE = USUAL.noisePercent / 100;
const QUOTA = { rounds: 24, mostMs: 400 };

const text = ({ ratio, low, high }: Ratio): string =>
  `${formatRatio(ratio)} (${formatRatio(low)}–${formatRatio(high)})`;
const lastPhaseMs = ({ phasesMs, iterations }: Sample): number => phasesMs[phasesMs.length - 1] / iterations;

await benchmark(async (stage) => {
  const [checkout = "", ...named] = process.argv.slice(2);
  const build = resolve(checkout);
  if (!checkout || !existsSync(`${build}/dist`)) throw new UsageError("give another checkout, which has been built");
  const rows: string[][] = [];
  for (const step of (await planRun({ workloads: named.length > 0 ? named : undefined, quick: true })).steps) {
    const { workload } = step;
    if (!existsSync(`${build}/dist/workloads/${workload.name}.js`)) continue;
    tell(workload.name);
    const theirs = { ...workload, url: pathToFileURL(`${build}/dist/workloads/${workload.name}.js`).href };
    const prepared = await timeableCells(step);
    const launchers = prepared.flatMap(({ cell, census, launch }, index) => {
      const query = new URLSearchParams({ build, name: cell.strategy });
      const strategy = { ...step.strategies[index], url: built(`bench/earlier-strategy.js?${query}`).href };
      return [
        launch,
        nodeTimeable({ ...step, workload: theirs }, strategy, census as Census, FULL_EFFORT, supervision).launch,
      ];
    });
    const samples = launchers.map((): Sample[] => []);
    const wholeOf = (pair: number): Ratio =>
      judge(pairedRatios({ samples: samples[2 * pair] }, { samples: samples[2 * pair + 1] }));
    const isOpen = (pair: number): boolean => wholeOf(pair).low < 1 + NOISE && wholeOf(pair).high > 1 + NOISE;
    for (
      let open = [...prepared.keys()], done = 0;
      open.length > 0 && done < REPETITIONS.most;
      done += REPETITIONS.each
    ) {
      const places = open.flatMap((pair) => [2 * pair, 2 * pair + 1]);
      const found = await fixedRepetitions(
        stage,
        places.map((place) => launchers[place]),
        REPETITIONS.each,
        QUOTA,
        done,
      );
      for (const [index, place] of places.entries()) samples[place].push(...found[index]);
      open = open.filter(isOpen);
    }
    for (const [index, strategy] of step.strategies.entries()) {
      const [now, before] = samples.slice(2 * index);
      const whole = wholeOf(index);
      const last = judge(now.map((sample, repetition) => lastPhaseMs(sample) / lastPhaseMs(before[repetition])));
      rows.push([workload.name, strategy.name, text(whole), `${workload.info.phases.at(-1)}: ${text(last)}`]);
    }
  }
  print(terminalTable({ columns: ["Workload", "Strategy", "This / that", "Last phase"], rows }, palette));
});
