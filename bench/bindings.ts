import { palette, print } from "../harness/cli/output.js";
import { FULL_EFFORT } from "../harness/measure/timing/effort.js";
import { planRun } from "../harness/run/plan.js";
import { built } from "../harness/system/own-files.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import type { Cell } from "../reports/results/schema.js";
import { median } from "../reports/statistics/averages.js";
import { iterationMs, pairedRatios } from "../reports/statistics/ratios.js";
import { judge } from "../reports/statistics/timing.js";
import { formatCount, formatRatio, formatTime } from "../reports/text/units.js";
import { benchmark, fixedRepetitions, timeableCells } from "./repetitions.js";

// Sets `using` and `finalizer` beside a real wasm-bindgen package, on one workload and in the same slices:
// `npm run bench:bindings -- [REQUESTS]`.

const REPETITIONS = 4;
const REQUESTS = 200_000;

await benchmark(async (stage) => {
  const size = Number(process.argv[2] ?? REQUESTS);
  const [planned] = (await planRun({ strategies: ["using", "finalizer"], workloads: ["server"], size, quick: true }))
    .steps;
  const real = planned.strategies.map((strategy) => ({
    ...strategy,
    name: `photon, ${strategy.capabilities.freesByFinalizer ? "forgotten" : "free()"}`,
    url: built(`bench/rivals/photon.js?${strategy.capabilities.freesByFinalizer ? "forget" : "free"}`).href,
  }));
  const workload = { ...planned.workload, url: built("bench/connections.js").href };
  const step = { ...planned, workload, strategies: [...planned.strategies, ...real] };
  const prepared = await timeableCells(step);
  const strategies = prepared.map(({ launch }) => launch);
  const samples = await fixedRepetitions(stage, strategies, REPETITIONS, FULL_EFFORT.quotaWithPauses);
  const cells = prepared.map(
    ({ cell }, index): Cell => ({ ...cell, samples: samples[index].map((each) => ({ ...each, steadyMs: undefined })) }),
  );
  const rows = cells.map((cell, index) => {
    const { ratio, low, high } = judge(pairedRatios(cell, cells[index - (index % 2)]));
    return [
      cell.strategy,
      formatTime(median(cell.samples.map(iterationMs)) / size),
      index % 2 === 1 ? `${formatRatio(ratio)}× (${formatRatio(low)}–${formatRatio(high)})` : "",
      formatCount(cell.resources?.mostOpen ?? 0),
    ];
  });
  const columns = [`${formatCount(size)} objects`, "Time for each", "Against freeing", "Most open"];
  print(terminalTable({ columns, rows }, palette));
});
