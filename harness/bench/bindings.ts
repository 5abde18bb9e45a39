import { terminalTable } from "../../reports/export/terminal.js";
import type { Cell } from "../../reports/results/schema.js";
import { median } from "../../reports/statistics/averages.js";
import { iterationMs, judge, pairedRatios } from "../../reports/statistics/timing.js";
import { formatCount, formatRatio, formatTime } from "../../reports/text/units.js";
import { palette, print } from "../cli/output.js";
import { built } from "../files/own-files.js";
import { planRun } from "../measure/planning/plan.js";
import { prepareCells } from "../measure/prepare-cells.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../measure/run.js";
import { FULL_EFFORT } from "../measure/timing/effort.js";
import { UsageError } from "../usage/error.js";
import { benchmark, fixedRepetitions } from "./repetitions.js";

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
    url: built(`harness/bench/rivals/photon.js?${strategy.capabilities.freesByFinalizer ? "forget" : "free"}`).href,
  }));
  const workload = { ...planned.workload, url: built("harness/bench/connections.js").href };
  const step = { ...planned, workload, strategies: [...planned.strategies, ...real] };
  const prepared = await prepareCells(step, FULL_EFFORT, { timeoutSeconds: DEFAULT_TIMEOUT_SECONDS });
  const strategies = prepared.map(({ cell, timeable }) => {
    if (!timeable) throw new UsageError(`${cell.strategy} failed: ${cell.detail}`);
    return (repetition: number) => timeable.launch({ repetition, setbacks: 0 });
  });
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
