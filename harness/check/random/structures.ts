import { Random } from "../../../workloads/common/random.js";
import { inContext } from "../demands.js";
import { type Subject, TestBed } from "../test-bed.js";
import { MAP_KINDS, tryMap } from "./map-trial.js";
import { SEQUENCE_KINDS, trySequence } from "./sequence-trial.js";

const STRUCTURE_ROUNDS = 6;

/** Every container, with and without its option, against arrays and `Map`. */
export function tryStructures(subject: Subject, seed: number): string {
  const random = new Random(seed);
  const trials = [
    ...Object.keys(SEQUENCE_KINDS).map((kind) => ({ kind, trial: trySequence })),
    ...Object.keys(MAP_KINDS).map((kind) => ({ kind, trial: tryMap as typeof trySequence })),
  ];
  for (const { kind, trial } of trials) {
    for (const option of [false, true]) {
      const bed = TestBed.checked(subject);
      inContext(kind, () => bed.run(() => trial(bed, kind, option, random, STRUCTURE_ROUNDS)));
    }
  }
  return `${trials.length} kinds of container`;
}
