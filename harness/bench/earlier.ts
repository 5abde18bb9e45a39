import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { terminalTable } from "../../reports/export/terminal.js";
import type { Sample } from "../../reports/results/schema.js";
import { judge, pairedRatios, type Ratio } from "../../reports/statistics/timing.js";
import { DEFAULT_NOISE_PERCENT } from "../../reports/statistics/verdict.js";
import { formatRatio } from "../../reports/text/units.js";
import { palette, print, tell } from "../cli/output.js";
import { built } from "../files/own-files.js";
import { planRun } from "../measure/planning/plan.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../measure/run.js";
import { FULL_EFFORT } from "../measure/timing/effort.js";
import { nodeCell } from "../measure/timing/node-cell.js";
import type { PreparedCell } from "../measure/timing/repetitions.js";
import { askReference, surveyStep } from "../measure/untimed/survey.js";
import { UsageError } from "../usage/error.js";
import { benchmark, fixedRepetitions } from "./repetitions.js";

// Times the default cells beside those of another checkout, which has been built, in the same slices and by this
// checkout's method: `npm run bench:earlier -- CHECKOUT [WORKLOAD...]`.

/** A cell gets more repetitions for as long as it may or may not be 5% slower. */
const REPETITIONS = { each: 4, most: 24 };
const NOISE = DEFAULT_NOISE_PERCENT / 100;
const QUOTA = { rounds: 24, mostMs: 400 };
const supervision = { timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };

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
    const surveys = await surveyStep(step, askReference(step, supervision), supervision, () => {});
    const prepared = surveys.flatMap((survey): PreparedCell[] => {
      const query = new URLSearchParams({ build, name: survey.strategy.name });
      const strategy = { ...survey.strategy, url: built(`harness/bench/earlier-strategy.js?${query}`).href };
      return [
        nodeCell(step, survey, FULL_EFFORT, supervision),
        nodeCell({ ...step, workload: theirs }, { ...survey, strategy }, FULL_EFFORT, supervision),
      ];
    });
    const launchers = prepared.map(({ cell, timeable }) => {
      if (!timeable) throw new UsageError(`${cell.strategy} failed on ${workload.name}: ${cell.detail}`);
      return (repetition: number) => timeable.launch({ repetition, setbacks: 0 });
    });
    const samples = launchers.map((): Sample[] => []);
    const wholeOf = (pair: number): Ratio =>
      judge(pairedRatios({ samples: samples[2 * pair] }, { samples: samples[2 * pair + 1] }));
    const isOpen = (pair: number): boolean => wholeOf(pair).low < 1 + NOISE && wholeOf(pair).high > 1 + NOISE;
    for (
      let open = [...surveys.keys()], done = 0;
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
    for (const [index, { strategy }] of surveys.entries()) {
      const [now, before] = samples.slice(2 * index);
      const whole = wholeOf(index);
      const last = judge(now.map((sample, repetition) => lastPhaseMs(sample) / lastPhaseMs(before[repetition])));
      rows.push([workload.name, strategy.name, text(whole), `${workload.info.phases.at(-1)}: ${text(last)}`]);
    }
  }
  print(terminalTable({ columns: ["Workload", "Strategy", "This / that", "Last phase"], rows }, palette));
});
