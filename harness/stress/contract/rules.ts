import { inContext } from "../demands.js";
import { type Subject, TestBed } from "../test-bed.js";
import { failEveryAllocation } from "./allocation-failure.js";
import { CONFORMANCE, type Program, wideNode } from "./conformance.js";

/** Throws if the strategy breaks the rule. Otherwise it may say what it tried. */
type Rule = (subject: Subject) => string | undefined;

function eachProgram(run: (program: Program) => void): undefined {
  for (const [name, program] of Object.entries(CONFORMANCE)) inContext(`in "${name}"`, () => run(program));
}

function runOn(bed: TestBed, program: Program): undefined {
  bed.run(() => program(bed));
}

const conformance = Object.entries(CONFORMANCE).map(([name, program]): [string, Rule] => [
  name,
  (subject) => runOn(TestBed.checked(subject), program),
]);

/** What `check` demands before its random operations, in order. */
export const RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(conformance),

  "the heap may grow at any allocation": (subject) =>
    eachProgram((program) => {
      const bed = TestBed.checked(subject);
      bed.heap.growsAlways = true;
      runOn(bed, program);
    }),

  "a node may have a million links": (subject) => runOn(TestBed.real(subject), (bed) => wideNode(bed, 1_000_000)),

  "reset forgets every node"(subject) {
    const bed = TestBed.real(subject);
    return eachProgram((program) => {
      runOn(bed, program);
      bed.heap.clear();
      bed.c.reset();
    });
  },

  "a failed allocation changes nothing": failEveryAllocation,
};
