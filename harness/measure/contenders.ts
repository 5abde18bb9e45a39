import type { Cell } from "../../reports/results/schema.js";
import { guestContender } from "../lanes/contender.js";
import { inParallel } from "../workers/pool.js";
import type { Supervision } from "../workers/subprocess.js";
import { cellsAtOnce } from "./machine.js";
import type { Step } from "./step.js";
import type { Contender } from "./timing/comparison.js";
import { nodeContender } from "./timing/node-contender.js";
import type { Pace } from "./timing/pace.js";
import { askReference, surveyStep } from "./untimed/survey.js";

/** Takes every cell of a step, in every lane, through its untimed passes. */
export async function contendersOf(
  step: Step,
  pace: Pace,
  supervision: Supervision,
  onCell: (cells: Cell[], doing: string) => void = () => {},
): Promise<Contender[]> {
  const reference = askReference(step, supervision);
  const surveying = surveyStep(step, reference, supervision, onCell);
  // None may be left running if another is aborted.
  await Promise.allSettled([reference.model, reference.needs, surveying]);
  const own = (await surveying).map((survey) => nodeContender(step, survey, pace, supervision));
  const guests = await inParallel(
    step.guests,
    (guest) => guestContender(step, guest, reference, supervision),
    cellsAtOnce(step.heapLimitBytes),
  );
  return [...own, ...guests];
}
