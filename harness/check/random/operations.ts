import fc from "fast-check";
import { messageOf, Violation } from "../demands.js";
import { type Subject, TestBed } from "../test-bed.js";
import { type Action, Interpreter, type RandomProgram } from "./interpreter.js";

const WEIGHTS: Record<Action, number> = {
  create: 6,
  write: 3,
  attach: 9,
  detach: 3,
  point: 3,
  share: 3,
  copy: 2,
  drop: 4,
  enter: 1,
  leave: 1,
  churn: 2,
  look: 1,
  verify: 1,
};
export const ACTIONS = Object.entries(WEIGHTS).flatMap(([action, weight]) =>
  new Array<Action>(weight).fill(action as Action),
);
const PROGRAMS_PER_ROUND = 100;
const MOST_STEPS = 200;
/** After so many tries, the shortest program so far will do. */
const MOST_SHRINKS = 1500;

const programs = fc.record({
  pointing: fc.boolean(),
  churns: fc.nat(3).map((value) => value === 3),
  steps: fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat()), { maxLength: MOST_STEPS, size: "max" }),
});

function explain(subject: Subject, program: RandomProgram): Violation {
  const trace: string[] = [];
  try {
    new Interpreter(TestBed.checked(subject), program, trace).run();
  } catch (error) {
    return new Violation([`${messageOf(error)}. The shortest program found:`, ...trace].join("\n"));
  }
  return new Violation(
    "a program failed once and passed when it was run again: the strategy keeps state between containers",
  );
}

/**
 * One round of random programs. Each runs on a fresh checked heap, where a failure can be shrunk, and then on
 * `longLived`, the real allocator with the history of every round before. Returns the number of operations.
 */
export function runRound(subject: Subject, seed: number, longLived: TestBed): number {
  const passed: RandomProgram[] = [];
  let tries = 0;
  const property = fc.property(programs, (program) => {
    if (++tries > PROGRAMS_PER_ROUND + MOST_SHRINKS) return;
    // A user's lines cost a stack trace at every allocation, so they are left to the explanation.
    new Interpreter(TestBed.checked({ ...subject, foreign: false }), program).run();
    passed.push(program);
  });
  const { counterexample } = fc.check(property, { seed, numRuns: PROGRAMS_PER_ROUND });
  if (counterexample) throw explain(subject, counterexample[0]);

  let operations = 0;
  for (const program of passed) {
    const interpreter = new Interpreter(longLived, program);
    try {
      interpreter.run();
    } catch (error) {
      throw new Violation(`only on the real allocator, which reuses memory at once: ${messageOf(error)}`);
    }
    operations += interpreter.operations;
  }
  return operations;
}
