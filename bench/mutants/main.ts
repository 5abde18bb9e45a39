import { basename } from "node:path";
import { parseArgs } from "node:util";
import { missingFeatures } from "../../harness/check/features.js";
import { EXIT, print, tell } from "../../harness/cli/output.js";
import { planRun } from "../../harness/run/plan.js";
import { checkStrategy } from "../../harness/run/stress.js";
import { UsageError } from "../../harness/system/error.js";
import { type ResolvedStrategy, resolveStrategies } from "../../harness/system/modules/resolve.js";
import { once } from "../../harness/system/once.js";
import { inParallel } from "../../harness/system/processes/pool.js";
import { formatPercent } from "../../reports/text/units.js";
import { Random } from "../../workloads/common/random.js";
import { type Mutation, mutated, mutationsOf } from "./mutations.js";
import { breakageOf, outcomesOf, TIMEOUT_SECONDS } from "./oracle.js";
import { allSubjects, type Subject, writeModule } from "./subjects.js";

// Holds `check` to mutants: makes small seeded changes to the built-in and example strategies, finds those that break
// something, and says how many of them `check` catches. It exits with 1 if `check` misses more than one in fifty.
// `npm run bench:mutants -- [--seed N] [--broken N] [--only NUMBERS]`. A mutant's number holds for its seed.

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    broken: { type: "string", default: "200" },
    only: { type: "string" },
  },
});
const MOST_MISSED = 0.02;

interface Mutant {
  readonly subject: Subject;
  readonly path: string;
  readonly mutation: Mutation;
}

/** Every mutation once, in a seeded order. One of a mechanism that strategies share is tried under one of them. */
function shuffledMutants(random: Random): Mutant[] {
  const subjects = allSubjects();
  const sources = new Map(subjects.flatMap(({ files }) => [...files]));
  const mutants = [...sources].flatMap(([path, source]) => {
    const users = subjects.filter(({ files }) => files.has(path));
    return mutationsOf(source).map((mutation) => ({ subject: users[random.below(users.length)], path, mutation }));
  });
  return mutants
    .map((mutant) => ({ mutant, order: random.next() }))
    .sort((a, b) => a.order - b.order)
    .map(({ mutant }) => mutant);
}

function describe({ subject, path, mutation: { kind, start, end } }: Mutant): string {
  const source = subject.files.get(path) ?? "";
  const lines = source.slice(source.lastIndexOf("\n", start), source.indexOf("\n", end));
  return `${subject.name}, ${basename(path)}, ${kind}: ${lines.replace(/\s+/g, " ").trim().slice(0, 120)}`;
}

async function resolved(path: string): Promise<ResolvedStrategy> {
  return (await resolveStrategies([path], undefined, missingFeatures))[0];
}

const { steps } = await planRun({ all: true, strategies: ["manual"] });
const originals = new Map<Subject, () => Promise<string[]>>();

async function isCaught(strategy: ResolvedStrategy): Promise<boolean> {
  const checks = await checkStrategy(strategy, { seed: 1, timeoutSeconds: TIMEOUT_SECONDS }, true);
  return checks.some(({ passed }) => !passed);
}

/** To catch a mutant would mean nothing if its original were blamed too. */
async function outcomesOfOriginal(subject: Subject): Promise<string[]> {
  const original = await resolved(writeModule(subject));
  if (await isCaught(original)) throw new Error(`check blames ${subject.name} as it is`);
  return outcomesOf(original, steps);
}

function usualOutcomes(subject: Subject): Promise<string[]> {
  const ask = originals.get(subject) ?? once(() => outcomesOfOriginal(subject));
  originals.set(subject, ask);
  return ask();
}

/** Nothing, for a mutant that breaks nothing or does not even load. */
async function trial({ subject, path, mutation }: Mutant): Promise<{ shownBy: string; isCaught: boolean } | undefined> {
  const changed = new Map([[path, mutated(subject.files.get(path) ?? "", mutation)]]);
  const mutant = await resolved(writeModule(subject, changed)).catch((error) => {
    if (!(error instanceof UsageError)) throw error;
  });
  const shownBy = mutant && (await breakageOf(mutant, steps, await usualOutcomes(subject)));
  if (!mutant || !shownBy) return undefined;
  return { shownBy, isCaught: await isCaught(mutant) };
}

const mutants = shuffledMutants(new Random(Number(values.seed)));
const numbers = values.only?.split(",").map(Number) ?? [...mutants.keys()];
const missed: string[] = [];
let [tried, broken] = [0, 0];
await inParallel(numbers, async (number) => {
  if (broken >= Number(values.broken)) return;
  const found = await trial(mutants[number]);
  tried++;
  if (found) broken++;
  const line = `${number}: ${describe(mutants[number])}`;
  if (found && !found.isCaught) missed.push(`${line}\n    shown by ${found.shownBy}`);
  tell(`${found ? (found.isCaught ? "caught  " : "MISSED  ") : "harmless"} ${line}`);
});

print(
  `Seed ${values.seed}: ${tried} of ${mutants.length} possible mutants were tried, and ${broken} of them were broken.`,
);
print(`check caught ${broken - missed.length} of those, which is ${formatPercent(1 - missed.length / broken)}.`);
for (const text of missed) print(`Missed ${text}`);
if (missed.length > MOST_MISSED * broken) process.exitCode = EXIT.finding;
