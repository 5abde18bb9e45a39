import { terminalTable } from "../../reports/export/terminal.js";
import type { Sample } from "../../reports/results/schema.js";
import { geometricMean, median } from "../../reports/statistics/averages.js";
import { iterationMs, judge } from "../../reports/statistics/timing.js";
import { formatRatio, formatTime } from "../../reports/text/units.js";
import { DEFAULT_HEAP_LIMIT } from "../../strategies/memory/linear-heap.js";
import { palette, print, tell } from "../cli/output.js";
import { cpuToPin, workerFlags } from "../measure/machine.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../measure/run.js";
import { FULL_PACE } from "../measure/timing/schedule.js";
import { plainRunner, type Runner, runSet, type SetOptions, workerRunner } from "../measure/timing/set.js";
import { loadWorkload } from "../modules/load.js";
import { type ResolvedWorkload, resolveStrategies, resolveWorkloads } from "../modules/resolve.js";
import { UsageError } from "../usage-error.js";
import { buildNative, nativeRunner } from "./native.js";

// Sets ownbench's strategies beside C++, hand-written JavaScript and two libraries, all in the same slices.

const WORKLOADS = ["teardown", "sorted-insert", "binary-trees", "treap"];
const NATIVE = { manual: "new/delete", refcount: "std::shared_ptr", arena: "std::pmr arena" };
const RIVALS = { "typed-arrays": "typed arrays", literals: "object literals" };
const TEARDOWN_RIVALS = { yallist: "yallist", "thing-malloc": "@thi.ng/malloc" };
const PAIRS = [...Object.entries(NATIVE), ["gc", RIVALS.literals], ["manual", RIVALS["typed-arrays"]]];
/** V8 may decide to make all of a literal's objects in the old generation, which halves its speed on binary-trees. */
const RIVAL_FLAGS = ["--no-allocation-site-pretenuring"];
const SETS = 6;
/** More than any of these cells needs, so that no heap grows. */
const HEAP_BYTES = 8 * 2 ** 20;

type Times = Map<string, number[]>;

async function measure(workload: ResolvedWorkload, program: string, options: SetOptions): Promise<Times> {
  const {
    name,
    url,
    size: { default: size },
  } = workload;
  const expected = (await loadWorkload(url)).expected({ size, seed: 1 }) >>> 0;
  const entrants = new Map<string, () => Runner>();
  for (const strategy of await resolveStrategies([...Object.keys(NATIVE), "gc"])) {
    const job = {
      strategy,
      workloadUrl: url,
      size,
      seed: 1,
      expected,
      heapBytes: HEAP_BYTES,
      heapLimitBytes: DEFAULT_HEAP_LIMIT,
    };
    entrants.set(strategy.name, () =>
      workerRunner(job, workerFlags(strategy.capabilities.managed, DEFAULT_HEAP_LIMIT), options),
    );
  }
  for (const [strategy, label] of Object.entries(NATIVE))
    entrants.set(label, () => nativeRunner(program, name, strategy, size, expected));
  for (const [file, label] of Object.entries({ ...RIVALS, ...(name === "teardown" && TEARDOWN_RIVALS) })) {
    entrants.set(label, () =>
      plainRunner(new URL(`./rivals/${file}.js?${name}`, import.meta.url), size, expected, options, RIVAL_FLAGS),
    );
  }

  const sets: Sample[][] = [];
  for (let set = 0; set < SETS; set++) {
    const outcomes = await runSet(set, [...entrants.values()], options);
    sets.push(
      outcomes.map((outcome) => {
        if (outcome instanceof Error) throw new UsageError(`${name} failed: ${outcome.message}`);
        return outcome;
      }),
    );
  }
  return new Map(
    [...entrants.keys()].map((label, index) => [label, sets.map((samples) => iterationMs(samples[index]))]),
  );
}

function printTables(all: readonly Times[]): void {
  const timeRows = [...all[0].keys()].map((label) => [
    label,
    ...all.map((times) => (times.has(label) ? formatTime(median(times.get(label) ?? [])) : "")),
  ]);
  const ratioRows = PAIRS.map(([ours, theirs]) => {
    const judged = all.map((times) =>
      judge((times.get(ours) ?? []).map((ms, set) => ms / (times.get(theirs) ?? [])[set])),
    );
    const cells = judged.map(
      ({ ratio, low, high }) => `${formatRatio(ratio)} (${formatRatio(low)}–${formatRatio(high)})`,
    );
    return [`${ours} / ${theirs}`, ...cells, formatRatio(geometricMean(judged.map(({ ratio }) => ratio)))];
  });
  print(`${terminalTable({ columns: ["One iteration", ...WORKLOADS], rows: timeRows }, palette)}\n\n`);
  print(terminalTable({ columns: ["Ratio (95% interval)", ...WORKLOADS, "geometric mean"], rows: ratioRows }, palette));
}

try {
  const program = buildNative();
  const options = { ...FULL_PACE, cpu: cpuToPin(), timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  if (!options.cpu) tell("Note: without taskset the processes are not pinned to one CPU.");
  const all: Times[] = [];
  for (const workload of await resolveWorkloads(WORKLOADS)) {
    tell(workload.name);
    all.push(await measure(workload, program, options));
  }
  printTables(all);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  tell(`error: ${error.message}`);
  process.exitCode = 2;
}
