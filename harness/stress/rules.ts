import { Random } from "../../workloads/random.js";
import { failEveryAllocation } from "./allocation-failure.js";
import { CONFORMANCE, type Program, wideNode } from "./conformance.js";
import { Lab, type Subject, Violation } from "./lab.js";
import { MAP_KINDS, tryMap } from "./map-trial.js";
import { SEQUENCE_KINDS, trySequence } from "./sequence-trial.js";

/** Throws if the strategy breaks the rule. Otherwise it may say what it tried. */
type Rule = (subject: Subject) => string | undefined;

function inContext(context: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Violation(`${context}: ${(error as Error).message}`);
  }
}

function eachProgram(run: (program: Program) => void): undefined {
  for (const [name, program] of Object.entries(CONFORMANCE)) inContext(`in "${name}"`, () => run(program));
}

function runOn(lab: Lab, program: Program): undefined {
  lab.run(() => program(lab));
}

const conformance = Object.entries(CONFORMANCE).map(([name, program]): [string, Rule] => [
  name,
  (subject) => runOn(Lab.checked(subject), program),
]);

/** What `check` demands before its random operations, in order. */
export const RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(conformance),

  "the heap may grow at any allocation": (subject) =>
    eachProgram((program) => {
      const lab = Lab.checked(subject);
      lab.heap.growsAlways = true;
      runOn(lab, program);
    }),

  "a node may have a million links": (subject) => runOn(Lab.real(subject), (lab) => wideNode(lab, 1_000_000)),

  "reset forgets every node"(subject) {
    const lab = Lab.real(subject);
    return eachProgram((program) => {
      runOn(lab, program);
      lab.heap.clear();
      lab.c.reset();
    });
  },

  "a failed allocation changes nothing": failEveryAllocation,
};

const STRUCTURE_ROUNDS = 6;

/** What `stress` adds: every container, with and without its option, against arrays and `Map`. */
export function tryStructures(subject: Subject, seed: number): string {
  const random = new Random(seed);
  const trials = [
    ...Object.keys(SEQUENCE_KINDS).map((kind) => ({ kind, trial: trySequence })),
    ...Object.keys(MAP_KINDS).map((kind) => ({ kind, trial: tryMap as typeof trySequence })),
  ];
  for (const { kind, trial } of trials) {
    for (const option of [false, true]) {
      const lab = Lab.checked(subject);
      inContext(kind, () => lab.run(() => trial(lab, kind, option, random, STRUCTURE_ROUNDS)));
    }
  }
  return `${trials.length} kinds of container`;
}
