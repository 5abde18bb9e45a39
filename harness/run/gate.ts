import { limitsIn, oldNameOf } from "../../reports/changes/against.js";
import { timeThresholdOf } from "../../reports/changes/change.js";
import type { Against } from "../../reports/results/against.js";
import type { Settings } from "../../reports/results/schema.js";
import { gatePriorityOf } from "../measure/timing/priority.js";
import type { PreparedCell, Question } from "../measure/timing/repetitions.js";
import type { RunPlan } from "./plan.js";

// What a run times, and for how long, when it has the old version of each strategy beside the new.

export const gate = (against: Against, settings: Settings): Question => ({
  rivalOf: ({ strategy }) => oldNameOf(against, strategy),
  priorityOf: (judged, repetitions, cell) =>
    gatePriorityOf(judged, repetitions, cell, timeThresholdOf(cell, limitsIn(settings))),
});

/** Of two versions, neither is timed unless both can be. */
export function isWorthTiming(
  { settings, against }: RunPlan,
  { cell }: PreparedCell,
  all: readonly PreparedCell[],
): boolean {
  if (!against || settings.timing === false) return settings.timing !== false;
  const canBeTimed = (name: string): boolean => all.some((each) => each.cell.strategy === name && each.timeable);
  return against.pairs.some(
    (pair) => [pair.old, pair.new].includes(cell.strategy) && [pair.old, pair.new].every(canBeTimed),
  );
}
