import { palette, print, tell } from "../harness/cli/output.js";
import type { LaneStrategy } from "../harness/lanes/lane-strategies.js";
import type { Step } from "../harness/measure/step.js";
import { FULL_EFFORT } from "../harness/measure/timing/effort.js";
import { nodeRunner, plainJob } from "../harness/measure/timing/node-runner.js";
import type { Stage } from "../harness/measure/timing/stage.js";
import { workerFlags } from "../harness/measure/v8-flags.js";
import { planRun } from "../harness/run/plan.js";
import { built } from "../harness/system/own-files.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { geometricMean, median } from "../reports/statistics/averages.js";
import { iterationMs } from "../reports/statistics/ratios.js";
import { judge } from "../reports/statistics/timing.js";
import { formatRatio, formatTime } from "../reports/text/units.js";
import gc from "../strategies/gc.js";
import { benchmark, fixedRepetitions, supervision, timeableCells } from "./repetitions.js";

// Sets ownbench's strategies beside C++, hand-written JavaScript and two libraries, all in the same slices.

const WORKLOADS = ["teardown", "sorted-insert", "binary-trees", "treap"];
const NATIVE = ["manual", "refcount", "arena"].map((name) => [name, `${name}@cpp`]);
const RIVALS = { "typed-arrays": "typed arrays", literals: "object literals" };
const TEARDOWN_RIVALS = { yallist: "yallist", "thing-malloc": "@thi.ng/malloc" };
const PAIRS = [...NATIVE, ["gc", RIVALS.literals], ["manual", RIVALS["typed-arrays"]]];
const REPETITIONS = 6;

type Times = Map<string, number[]>;

async function measure(step: Step, natives: readonly LaneStrategy[], stage: Stage): Promise<Times> {
  const [{ name }, { size }] = [step.workload, step];
  const cells = await timeableCells({ ...step, brief: true }, natives);
  const launchers = new Map(cells.map(({ cell, launch }) => [cell.strategy, launch]));
  const expected = cells[0].cell.checksum;
  for (const [file, label] of Object.entries({ ...RIVALS, ...(name === "teardown" && TEARDOWN_RIVALS) })) {
    const job = plainJob(built(`bench/rivals/${file}.js?${name}`), size);
    const warmUp = { quietIterations: FULL_EFFORT.quotaWithPauses.rounds, limitMs: FULL_EFFORT.warmUpLimitMs };
    const flags = workerFlags(gc.capabilities, step.heapLimitBytes);
    launchers.set(label, () => nodeRunner({ ...job, expected, warmUp }, { ...supervision, flags }));
  }
  const samples = await fixedRepetitions(stage, [...launchers.values()], REPETITIONS, FULL_EFFORT.quotaWithPauses);
  return new Map([...launchers.keys()].map((label, index) => [label, samples[index].map(iterationMs)]));
}

function printTables(all: readonly Times[]): void {
  const timeRows = [...all[0].keys()].map((label) => [
    label,
    ...all.map((times) => (times.has(label) ? formatTime(median(times.get(label) ?? [])) : "")),
  ]);
  const ratioRows = PAIRS.map(([ours, theirs]) => {
    const judged = all.map((times) =>
      judge((times.get(ours) ?? []).map((ms, repetition) => ms / (times.get(theirs) ?? [])[repetition])),
    );
    const cells = judged.map(
      ({ ratio, low, high }) => `${formatRatio(ratio)} (${formatRatio(low)}–${formatRatio(high)})`,
    );
    return [`${ours} / ${theirs}`, ...cells, formatRatio(geometricMean(judged.map(({ ratio }) => ratio)))];
  });
  print(`${terminalTable({ columns: ["One iteration", ...WORKLOADS], rows: timeRows }, palette)}\n\n`);
  print(terminalTable({ columns: ["Ratio (95% interval)", ...WORKLOADS, "geometric mean"], rows: ratioRows }, palette));
}

await benchmark(async (stage) => {
  const all: Times[] = [];
  const { steps, laneStrategies } = await planRun({ strategies: [...NATIVE.flat(), "gc"], workloads: WORKLOADS });
  for (const step of steps) {
    tell(step.workload.name);
    all.push(await measure(step, laneStrategies, stage));
  }
  printTables(all);
});
