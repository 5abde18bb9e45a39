import type { Cell } from "../../reports/results/schema.js";
import { usesV8Heap } from "../../strategies/strategy.js";
import { explain, firstLook } from "../check/sanitizer/diagnosis.js";
import { laneCell } from "../lanes/lane-cell.js";
import { type LaneStrategy, laneStrategiesOn } from "../lanes/lane-strategies.js";
import { countExecuted } from "../measure/counts/pass.js";
import { blankCell, failed, type Step } from "../measure/step.js";
import type { Effort } from "../measure/timing/effort.js";
import { nodeTimeable } from "../measure/timing/node-timeable.js";
import type { PreparedCell } from "../measure/timing/repetitions.js";
import type { Census } from "../measure/untimed/census.js";
import { addPauses, countCell } from "../measure/untimed/passes.js";
import { askReference, type Reference } from "../measure/untimed/reference.js";
import type { ResolvedStrategy } from "../system/modules/resolve.js";
import { asFailure, WorkerFailure } from "../system/processes/failure.js";
import { cellsAtOnce, inParallel } from "../system/processes/pool.js";
import type { Supervision } from "../system/processes/subprocess.js";

type Counted = PreparedCell & { readonly census?: Census };

const NO_THREADS = "JavaScript's threads share no objects";

/** A user's module meets the checked heap before it is counted, and a failure is taken there to be explained. */
async function nodeCell(
  step: Step,
  strategy: ResolvedStrategy,
  reference: Reference,
  effort: Effort,
  supervision: Supervision,
): Promise<Counted> {
  const cell = blankCell(step, strategy);
  if (step.threads) return { cell: failed(cell, { failure: new WorkerFailure("unsupported", NO_THREADS) }) };
  const isForeign = step.workload.foreign || strategy.foreign;
  const found =
    isForeign && typeof (await reference.model) === "number" ? await firstLook(step, strategy, supervision) : undefined;
  if (found && "failure" in found) return { cell: failed(cell, found) };
  const census = await countCell(cell, step, strategy, reference, supervision).catch(asFailure);
  if (census === (await reference.model))
    return { cell: failed(cell, { failure: census as WorkerFailure, fault: "workload" }) };
  if (census instanceof Error) return { cell: failed(cell, await explain(step, strategy, census, supervision)) };
  if (cell.memory?.leakedNodes) cell.memory.leakedAt = found?.lostAt;
  return { cell, census, timeable: nodeTimeable(step, strategy, census, effort, supervision) };
}

/**
 * Takes every cell of a step, in every lane, through its untimed passes, on all the job's CPUs.
 * @param onCell Called with the cells so far, whenever one has grown.
 */
export async function prepareCells(
  step: Step,
  laneStrategies: readonly LaneStrategy[],
  effort: Effort,
  supervision: Supervision,
  onCell: (cells: Cell[], doing: string) => void = () => {},
): Promise<Counted[]> {
  const { strategies } = step;
  const reference = askReference(step, supervision);
  const cells: Cell[] = [];
  const counted: Promise<Counted>[] = [];
  const passes = {
    async memory(index: number) {
      counted[index] = nodeCell(step, strategies[index], reference, effort, supervision);
      cells[index] = (await counted[index]).cell;
    },
    async pauses(index: number) {
      const { cell, census } = await counted[index];
      if (census) await addPauses(cell, step, strategies[index], census, supervision);
    },
    async counts(index: number) {
      const { cell, census } = await counted[index];
      if (census && !step.isForTimeAlone)
        Object.assign(cell, await countExecuted(step, strategies[index], census, supervision));
    },
  };
  // V8's own heap takes longest to measure, and must not be left for last.
  const isManaged = (index: number): number => Number(usesV8Heap(strategies[index].capabilities));
  const order = [...strategies.keys()].sort((a, b) => isManaged(b) - isManaged(a));
  const atOnce = cellsAtOnce(step.heapLimitBytes);
  const counting = inParallel(
    Object.entries(passes).flatMap(([name, pass]) => order.map((index) => ({ name, pass, index }))),
    async ({ name, pass, index }) => {
      await pass(index);
      onCell(cells.flat(), `${name} of ${strategies[index].name}`);
    },
    atOnce,
  );
  // None may be left running if another is aborted.
  await Promise.allSettled([reference.model, reference.needs, counting]);
  await counting;
  const others = laneStrategiesOn(step.workload, laneStrategies);
  return [
    ...(await Promise.all(counted)),
    ...(await inParallel(others, (each) => laneCell(step, each, reference, supervision), atOnce)),
  ];
}
