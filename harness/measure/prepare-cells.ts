import type { Cell } from "../../reports/results/schema.js";
import { laneCell } from "../lanes/lane-cell.js";
import { inParallel } from "../workers/pool.js";
import type { Supervision } from "../workers/subprocess.js";
import { cellsAtOnce } from "./machine.js";
import type { Step } from "./step.js";
import type { Effort } from "./timing/effort.js";
import { nodeCell } from "./timing/node-cell.js";
import type { PreparedCell } from "./timing/repetitions.js";
import { askReference, surveyStep } from "./untimed/survey.js";

/** Takes every cell of a step, in every lane, through its untimed passes. */
export async function prepareCells(
  step: Step,
  effort: Effort,
  supervision: Supervision,
  onCell: (cells: Cell[], doing: string) => void = () => {},
): Promise<PreparedCell[]> {
  const reference = askReference(step, supervision);
  const surveying = surveyStep(step, reference, supervision, onCell);
  // None may be left running if another is aborted.
  await Promise.allSettled([reference.model, reference.needs, surveying]);
  const own = (await surveying).map((survey) => nodeCell(step, survey, effort, supervision));
  const laneStrategies = await inParallel(
    step.laneStrategies,
    (laneStrategy) => laneCell(step, laneStrategy, reference, supervision),
    cellsAtOnce(step.heapLimitBytes),
  );
  return [...own, ...laneStrategies];
}
