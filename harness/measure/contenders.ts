import type { Cell } from "../../reports/results/schema.js";
import { guestContender } from "../lanes/contender.js";
import { inParallel } from "../workers/pool.js";
import type { Supervision } from "../workers/subprocess.js";
import { cellsAtOnce } from "./machine.js";
import type { Step } from "./step.js";
import type { Contender } from "./timing/comparison.js";
import { nodeContender } from "./timing/node-contender.js";
import type { Pace } from "./timing/pace.js";
import { askModel, surveyStep } from "./untimed/survey.js";

/** Takes every cell of a step, in every lane, through its untimed passes. */
export async function contendersOf(
  step: Step,
  pace: Pace,
  supervision: Supervision,
  onCell: (cells: Cell[], doing: string) => void = () => {},
): Promise<Contender[]> {
  const model = askModel(step, supervision);
  const surveying = surveyStep(step, model, supervision, onCell);
  // Neither may be left running if the other is aborted.
  await Promise.allSettled([model, surveying]);
  const own = (await surveying).map((survey) => nodeContender(step, survey, pace, supervision));
  const guests = await inParallel(
    step.guests,
    (guest) => guestContender(step, guest, model, supervision),
    cellsAtOnce(step.heapLimitBytes),
  );
  return [...own, ...guests];
}
