import fc from "fast-check";
import { Random } from "../../../workloads/common/random.js";
import { messageOf, Violation } from "../demands.js";
import { type Subject, TestBed } from "../test-bed.js";
import { type Action, Interpreter, type RandomProgram } from "./interpreter.js";

const WEIGHTS: Record<Action, number> = {
  create: 6,
  write: 3,
  attach: 9,
  detach: 3,
  point: 3,
  store: 4,
  share: 3,
  copy: 2,
  drop: 4,
  enter: 1,
  leave: 1,
  churn: 2,
  look: 1,
  verify: 1,
};

/** Each action so many times, in this order. */
const spelled = (counts: Partial<Record<Action, number>>): Action[] =>
  Object.entries(counts).flatMap(([action, count]) => new Array<Action>(count).fill(action as Action));

export const ACTIONS = spelled(WEIGHTS);
const PROGRAMS_PER_ROUND = 120;
const MOST_STEPS = 200;
/** After so many tries, the shortest program so far will do. */
const MOST_SHRINKS = 3000;

const entropies = fc.noBias(fc.nat());

const anyOrder = (churns: boolean): fc.Arbitrary<RandomProgram> =>
  fc.record({
    pointing: fc.boolean(),
    churns: fc.constant(churns),
    steps: fc.array(fc.tuple(fc.constantFrom(...ACTIONS), entropies), { maxLength: MOST_STEPS, size: "max" }),
  });

/** Programs that go through the same actions again and again, in an order that chance seldom finds. */
function repeating(order: readonly Action[], times: number, pointing: boolean): fc.Arbitrary<RandomProgram> {
  const length = times * order.length;
  return fc.array(entropies, { minLength: length, maxLength: length }).map((numbers) => ({
    pointing,
    churns: order.includes("churn"),
    steps: numbers.map((entropy, index) => [order[index % order.length], entropy]),
  }));
}

/** Nodes grow old, get new ones, and meet a collection that nobody asked for. */
const ageing = repeating(spelled({ create: 4, verify: 1, store: 4, churn: 3, look: 1 }), 3, true);

const few = fc.noBias(fc.integer({ min: 1, max: 3 }));
/** Short scopes build a structure and hand it outwards. Where more begin than end, they do so inside lasting ones. */
const returning = fc
  .tuple(
    fc.record({ enter: few, create: few, store: few, leave: few, verify: fc.constant(1), drop: few }),
    fc.boolean(),
  )
  .chain(([counts, pointing]) => repeating(spelled(counts), 12, pointing));

const programs = fc.oneof(
  { arbitrary: anyOrder(false), weight: 16 },
  { arbitrary: anyOrder(true), weight: 1 },
  { arbitrary: ageing, weight: 3 },
  { arbitrary: returning, weight: 4 },
);

interface Failure {
  readonly error: unknown;
  /** How many had run by then. */
  readonly operations: number;
}

/** What a program throws on a fresh checked heap, if anything. */
function failureOf(subject: Subject, program: RandomProgram, trace?: string[]): Failure | undefined {
  let interpreter: Interpreter | undefined;
  try {
    interpreter = new Interpreter(TestBed.checked(subject), program, trace);
    interpreter.run();
    return undefined;
  } catch (error) {
    return { error, operations: interpreter?.operations ?? 0 };
  }
}

/**
 * Leaves steps out, or gives one other operands, while it still fails. One step may run many operations, so it is those
 * that must not become more.
 */
function shrunk(subject: Subject, program: RandomProgram): RandomProgram {
  const random = new Random(1);
  let [shortest, fewest] = [program, Number.POSITIVE_INFINITY];
  for (let tries = 0; tries < MOST_SHRINKS && shortest.steps.length > 0; tries++) {
    const { length } = shortest.steps;
    const steps = shortest.steps.toSpliced(random.below(length), random.below(2 + random.below(length >> 1 || 1)));
    const rolled = random.below(2 * steps.length || 1);
    if (rolled < steps.length) steps[rolled] = [steps[rolled][0], random.next()];
    const candidate = { ...shortest, steps };
    // One with garbage in bulk takes far longer.
    if (shortest.churns && steps.some(([action]) => action === "churn")) tries += 9;
    const failure = failureOf(subject, candidate);
    if (failure && failure.operations <= fewest) [shortest, fewest] = [candidate, failure.operations];
  }
  return shortest;
}

function explain(subject: Subject, program: RandomProgram): Violation {
  const trace: string[] = [];
  const failure = failureOf(subject, shrunk({ ...subject, foreign: false }, program), trace);
  return new Violation(
    failure
      ? [`${messageOf(failure.error)}. The shortest program found:`, ...trace].join("\n")
      : "a program failed once and passed when it was run again: the strategy keeps state between containers",
  );
}

/**
 * One round of random programs. Each runs on a fresh checked heap, where a failure can be shrunk, and then on
 * `longLived`, the real allocator with the history of every round before. Returns the number of operations.
 */
export function runRound(subject: Subject, seed: number, longLived: TestBed): number {
  const round = fc.sample(programs, { seed, numRuns: PROGRAMS_PER_ROUND });
  // A user's lines cost a stack trace at every allocation, so they are left to the explanation.
  const failing = round.find((program) => failureOf({ ...subject, foreign: false }, program));
  if (failing) throw explain(subject, failing);

  let operations = 0;
  for (const program of round) {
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
