import { formatCount, plural } from "../../../reports/text/units.js";
import { DOES_NOT_APPLY, inContext, NOT_CHECKED } from "../demands.js";
import { type Subject, TestBed } from "../test-bed.js";
import { failEveryAllocation } from "./allocation-failure.js";
import { CONFORMANCE, type Program } from "./conformance.js";
import { FEATURE_RULES, FEATURES } from "./feature-rules.js";
import { largeScopes, MANY_OWNERS, manyOwners, wideNode } from "./large-programs.js";
import { chargesWhatItKeeps, reusesWhatItKeeps } from "./memory-rules.js";

/** Throws if the strategy breaks the rule. Otherwise it says what it tried, or why it did not. */
type Rule = (subject: Subject) => string | Promise<string>;

/** Returns whether the program applies to the strategy. */
function runOn(bed: TestBed, program: Program): boolean {
  let applies = false;
  bed.run(() => {
    applies = program(bed) !== DOES_NOT_APPLY;
  });
  return applies;
}

function eachProgram(run: (program: Program) => boolean): string {
  let tried = 0;
  for (const [name, program] of Object.entries(CONFORMANCE))
    inContext(`in "${name}"`, () => {
      if (run(program)) tried++;
    });
  return `${tried} small programs`;
}

/** Says how far the program went. */
async function runToTheEnd(bed: TestBed, program: Program, extent?: string): Promise<string> {
  const applies = runOn(bed, program);
  await bed.finish();
  const { allocations } = bed.heap.accounts;
  return applies ? (extent ?? (allocations > 0 ? plural(allocations, "node") : "one small program")) : DOES_NOT_APPLY;
}

const MANY_LINKS = 1_000_000;
const MANY_RESOURCES = 100_000;
const UNDECLARED = `${NOT_CHECKED}: it does not declare destructors: true, and does not support them`;

const conformance = Object.entries(CONFORMANCE).map(([name, program]): [string, Rule] => [
  name,
  (subject) => runToTheEnd(TestBed.checked(subject), program),
]);

const features = FEATURES.flatMap((feature) =>
  Object.entries(FEATURE_RULES[feature]).map(([name, program], index): [string, Rule] => [
    name,
    async (subject) => {
      const reason = subject.lacks?.[feature];
      if (reason) return index === 0 ? `${NOT_CHECKED}: ${reason}` : UNDECLARED;
      const growing = TestBed.checked(subject);
      growing.heap.growsAlways = true;
      await runToTheEnd(TestBed.checked(subject), program);
      return runToTheEnd(growing, program);
    },
  ]),
);

/** Each of these runs about ten long programs. */
export const LONG_RULES: Readonly<Record<string, Rule>> = {
  "what it keeps is used again": reusesWhatItKeeps,
  "it charges all that it keeps": chargesWhatItKeeps,
};

/** What `check` demands before its random operations, in order. */
export const RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(conformance),

  "the heap may grow at any allocation": (subject) =>
    eachProgram((program) => {
      const bed = TestBed.checked(subject);
      bed.heap.growsAlways = true;
      return runOn(bed, program);
    }),

  "a node may have a million links": (subject) =>
    runToTheEnd(
      TestBed.real(subject),
      (bed) => wideNode(bed, MANY_LINKS),
      "one node with as many data words, and its copy",
    ),

  "a node may have more than 65,536 owners": (subject) =>
    runToTheEnd(TestBed.real(subject), manyOwners, `${formatCount(MANY_OWNERS)} owners`),

  "scopes in turn may hold over 100,000 nodes": (subject) => runToTheEnd(TestBed.real(subject), largeScopes),

  ...LONG_RULES,

  "reset forgets every node"(subject) {
    const bed = TestBed.real(subject);
    return eachProgram((program) => {
      const applies = runOn(bed, program);
      bed.heap.clear();
      bed.c.reset();
      return applies;
    });
  },

  "a failed allocation changes nothing": failEveryAllocation,

  ...Object.fromEntries(features),

  "each of many destructors runs exactly once"(subject) {
    if (subject.lacks?.destructors) return UNDECLARED;
    const program: Program = ({ c, ledger }) => {
      for (let made = 0; made < MANY_RESOURCES; made += 2) c.drop(ledger.holder(c, 1, ledger.holder(c, 2)));
    };
    return runToTheEnd(TestBed.real(subject), program, `${formatCount(MANY_RESOURCES)} resources`);
  },
};
