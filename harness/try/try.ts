import { statSync } from "node:fs";
import { basename } from "node:path";
import { machineText } from "../../reports/document/provenance.js";
import { median } from "../../reports/statistics/averages.js";
import { CONFIDENCE, FEWEST_REPETITIONS, momentsOf, tInterval } from "../../reports/statistics/interval.js";
import { verdictOf } from "../../reports/statistics/verdict.js";
import { formatList, formatTime } from "../../reports/text/units.js";
import type { Figures, Outcome, Variant } from "../../reports/try/outcome.js";
import { fastestOf } from "../../reports/try/words.js";
import { findLibrary, MallocError } from "../lanes/preload.js";
import { CompileError, firstError, firstToolchain } from "../lanes/toolchain.js";
import { describeEnvironment } from "../run/empty-results.js";
import { estimateSecondsLeft, type Progress } from "../run/progress.js";
import { UsageError, withFile } from "../system/error.js";
import { scrub } from "../system/privacy.js";
import { type Arena, findArenas, Misbehaved, type Search } from "./arenas.js";
import { type Execution, Executor } from "./execute.js";
import { Standard, type Stream } from "./faults.js";
import { buildLibrary, preloading } from "./library.js";
import { findProgram, isGlibc, mallocOf, type Program } from "./program.js";
import { BINUTILS } from "./symbols.js";

/** Each field matches a flag of `ownbench try`. */
export interface TryRequest {
  readonly command: readonly string[];
  readonly scopes?: readonly string[];
  readonly mallocs?: readonly string[];
  readonly stdin?: string;
  readonly ignore?: readonly Stream[];
  readonly budgetSeconds?: number;
  readonly signal?: AbortSignal;
  onNotice?(message: string): void;
  onProgress?(progress: Progress): void;
}

export const USUAL_BUDGET_SECONDS = 80;
/** Each with the names of its library, and Debian's package. */
const ALLOCATORS = [
  { name: "mimalloc", files: ["mimalloc"], from: "libmimalloc2.0" },
  { name: "jemalloc", files: ["jemalloc"], from: "libjemalloc2" },
  { name: "tcmalloc", files: ["tcmalloc_minimal", "tcmalloc"], from: "libtcmalloc-minimal4" },
];
/** Below this, a run is mostly the start of a process. */
const SHORTEST_MS = 25;
/** Their number is fixed before the first, since to stop at a pleasing moment would make the intervals too narrow. */
const ROUNDS = { fewest: 5, most: 60 };
/** A variant is taken to hang once it has run this many times as long as the program, and some seconds more. */
const PATIENCE = { timed: 10, recorded: 100, ms: 10_000 };

const NO_TIME: Figures = { ratio: null, low: null, high: null, verdict: null };
const BLANK: Omit<Variant, "name" | "kind"> = {
  ...{ ...NO_TIME, peakRssBytes: null, untimed: null, library: null, scope: null, file: null, line: null },
  ...{ calls: null, bytes: null, allocations: null, language: null, escapes: [], againstMalloc: null },
};

/** A way to run the program, and its runs so far. The first is not timed. */
interface Entrant {
  readonly variant: Variant;
  readonly env?: NodeJS.ProcessEnv;
  readonly runs: Execution[];
}

const entrant = (kind: Variant["kind"], facts: Arena["facts"], env?: NodeJS.ProcessEnv): Entrant => ({
  variant: { ...{ name: facts.name, kind }, ...BLANK, ...facts },
  env,
  runs: [],
});

function installed(name: string): string | undefined {
  try {
    return findLibrary(name);
  } catch {
    return undefined;
  }
}

function allocatorsFor(program: Program, given: readonly string[], note: Search["note"]): Entrant[] {
  const usual = ALLOCATORS.map((each) => ({ ...each, library: each.files.map(installed).find(Boolean) }));
  const missing = usual.filter(({ library }) => !library);
  if (missing.length > 0)
    note(
      `To try ${formatList(missing.map(({ name }) => name))} too: apt install ${missing.map(({ from }) => from).join(" ")}`,
    );
  const replaces = (library: string): boolean => !/[\s:]/.test(library) && mallocOf(program, library) === library;
  const named = given.map((name) => ({ name: basename(name), library: findLibrary(name) }));
  const useless = named.findIndex(({ library }) => !replaces(library));
  if (useless >= 0)
    throw new MallocError(given[useless], "it does not take the place of malloc, or its path has a space or a colon");
  const all = [
    ...usual.flatMap(({ name, library }) => (library && replaces(library) ? { name, library } : [])),
    ...named,
  ];
  return all
    .filter(({ library }, index) => all.findIndex((each) => each.library === library) === index)
    .map((facts) => entrant("malloc", facts, preloading(facts.library)));
}

/** The library that gives arenas, or why there can be none. */
async function arenaLibrary(program: Program): Promise<{ library: string } | { why: string }> {
  const own = mallocOf(program);
  if (!isGlibc(own))
    return { why: `it takes malloc from ${basename(own ?? "an unknown place")}. Link it without that` };
  if (process.arch !== "x64") return { why: "they need x86-64" };
  const tools = await Promise.all(BINUTILS.map((tool) => firstToolchain([[tool]])));
  const library = tools.every(Boolean) ? await buildLibrary().catch((error: Error) => error) : undefined;
  if (library instanceof CompileError) return { why: `their library could not be built: ${firstError(library)}` };
  if (library instanceof Error) throw library;
  return library ? { library } : { why: "they need a C compiler and binutils: apt install gcc binutils" };
}

/** The times of one against those of another, round by round. */
function figuresOf(one: Entrant, other: Entrant, rounds: number): Figures {
  if (rounds < FEWEST_REPETITIONS || one.runs.length <= rounds) return NO_TIME;
  const ratios = Array.from({ length: rounds }, (_, round) => one.runs[1 + round].ms / other.runs[1 + round].ms);
  const estimate = tInterval(momentsOf(ratios), rounds - 1, 1 - CONFIDENCE);
  return { ratio: estimate.ratio, low: estimate.low, high: estimate.high, verdict: verdictOf(estimate, {}) };
}

function judged(entrants: readonly Entrant[], standard: Standard, rounds: number): Variant[] {
  const [baseline] = entrants;
  const variants = entrants.map((each): Variant => {
    const untimed =
      each.variant.untimed ??
      each.runs.map((run) => standard.faultOf(run)).find(Boolean) ??
      (rounds > 0 && each.runs.length <= rounds ? "it differed from the plain runs, before those differed too" : null);
    const figures: Figures =
      each === baseline ? { ratio: 1, low: 1, high: 1, verdict: "baseline" } : figuresOf(each, baseline, rounds);
    return {
      ...each.variant,
      ...(untimed ? { untimed } : { ...figures, peakRssBytes: each.runs[0]?.peakRssBytes ?? null }),
    };
  });
  const rival = fastestOf(variants, "malloc");
  return variants.map((variant, index) =>
    rival && variant.kind === "arena" && variant.ratio !== null
      ? {
          ...variant,
          againstMalloc: { name: rival.name, ...figuresOf(entrants[index], entrants[variants.indexOf(rival)], rounds) },
        }
      : variant,
  );
}

function demandSuccess(
  { behaviour, lastLines, hasTimedOut }: Execution,
  { words }: Program,
  note: Search["note"],
): void {
  if (hasTimedOut)
    throw new UsageError(
      `${words[0]} did not end within --budget. Give it less work, or a larger budget. A server must stop by itself`,
    );
  const [status, said] = [behaviour["exit status"], lastLines["error output"]];
  if (status === "0") return;
  const ending = `ends with ${status.startsWith("SIG") ? status : `status ${status}`}${said ? ` and says "${scrub(said)}"` : ""}`;
  if (status.startsWith("SIG")) throw new UsageError(`${words[0]} ${ending}, even as it is`);
  note(
    `It ${ending}. Make sure that it does its usual work. It reads no standard input, unless you give --stdin FILE.`,
  );
}

function demandFile(stdin: string): void {
  const kind = withFile("read", stdin, () => statSync(stdin));
  if (kind.isFIFO() || kind.isSocket())
    throw new UsageError(`--stdin ${stdin} is a pipe, which only the first run could read. Save it in a file`);
}

/** Runs a program as it is, on other allocators, and with an arena in some of its functions. An abort keeps the whole rounds. */
export async function tryProgram(request: TryRequest): Promise<Outcome> {
  const { scopes: named = [], mallocs = [], budgetSeconds = USUAL_BUDGET_SECONDS, signal, onProgress } = request;
  const start = performance.now();
  const program = findProgram(request.command);
  if (request.stdin) demandFile(request.stdin);
  const notes: string[] = [];
  const note = (text: string): void => void notes.push(text);
  const allocators = allocatorsFor(program, mallocs, note);
  const means = await arenaLibrary(program);
  if ("why" in means && named.length > 0) throw new UsageError(`--scope cannot be tried: ${means.why}`);
  request.onNotice?.(
    "The command will run many times, so it should change nothing that matters. Its output is not shown.",
  );

  const executor = new Executor(program, request.stdin, signal);
  const show = (done: number, label: string, step: string, secondsLeft?: number): void =>
    onProgress?.({ label, step, done, total: 3, secondsLeft });
  show(0, "as it is", "two runs");
  await executor.calibrate();
  const first = await executor.run({ watchesMemory: true, limitMs: 1000 * budgetSeconds + PATIENCE.ms });
  demandSuccess(first, program, note);
  const second = await executor.run();
  const baseline = entrant("baseline", { name: "as it is" });
  baseline.runs.push(first);
  const standard = new Standard(() => [second, ...baseline.runs], request.ignore ?? []);
  const limitMs = (times: number): number => times * Math.max(first.ms, second.ms) + PATIENCE.ms;

  const run: Search["run"] = async (step, { env }) => {
    show(1, "finding arenas", step);
    const execution = await executor.run({ env, limitMs: limitMs(PATIENCE.recorded) });
    // Its output may well differ, as when it prints the time that it took.
    const fault = standard.faultOf(execution, ["exit status"]);
    if (fault) throw new Misbehaved(`${fault}, while it was recorded`);
    return execution;
  };
  const found =
    "why" in means
      ? means
      : await findArenas({ ...means, program, named, run, note }).catch((error) => {
          if (error instanceof Misbehaved) return { why: error.message };
          throw error;
        });
  if ("why" in found) note(`No arena was tried, since ${found.why}.`);
  const { arenas = [], allocations = null } = "why" in found ? {} : found;
  const idle = arenas
    .flatMap(({ jobs }) => (jobs ? entrant("arena", { name: "the preload" }, jobs.idle.env) : []))
    .slice(0, 1);
  const entrants = [
    baseline,
    ...allocators,
    ...arenas.map(({ facts, jobs }) => entrant("arena", facts, jobs?.arena.env)),
    ...idle,
  ];
  const isIn = ({ variant, runs }: Entrant): boolean =>
    !variant.untimed && !runs.some((each) => standard.faultOf(each));

  for (const each of entrants.slice(1).filter(isIn)) {
    show(2, "timing", `the memory of ${each.variant.name}`);
    each.runs.push(await executor.run({ env: each.env, limitMs: limitMs(PATIENCE.timed), watchesMemory: true }));
  }
  const isTooShort = Math.min(first.ms, second.ms) < SHORTEST_MS;
  if (isTooShort)
    note(
      `A run takes ${formatTime(Math.min(first.ms, second.ms))}, which is too short to time. Give it work for a tenth of a second or more.`,
    );
  // Its memory is read every millisecond, which may miss all of so short a run.
  if (isTooShort)
    for (const { runs } of entrants) runs.splice(0, 1, ...runs.slice(0, 1).map(({ peakRssBytes, ...rest }) => rest));
  const roundMs = entrants.filter(isIn).reduce((sum, { runs }) => sum + runs[0].ms, 0);
  const fitting = Math.floor((1000 * budgetSeconds - (performance.now() - start)) / roundMs);
  const planned =
    isTooShort || entrants.filter(isIn).length < 2 ? 0 : Math.max(ROUNDS.fewest, Math.min(ROUNDS.most, fitting));
  if (planned > Math.max(0, fitting))
    request.onNotice?.(`An interval needs ${planned} rounds, which will take longer than --budget allows.`);

  let rounds = 0;
  try {
    for (const began = performance.now(); rounds < planned; rounds++) {
      show(2, "timing", `round ${rounds + 1} of ${planned}`, estimateSecondsLeft(began, rounds, planned));
      const order = entrants.filter((each) => each.runs.length > rounds && isIn(each));
      // Each takes every place in the round, and follows others than before.
      const turned = [...order.slice(rounds % order.length), ...order.slice(0, rounds % order.length)];
      for (const each of rounds % 2 ? turned.reverse() : turned)
        each.runs.push(await executor.run({ env: each.env, limitMs: limitMs(PATIENCE.timed) }));
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }

  const variants = judged(entrants, standard, rounds);
  notes.push(...standard.notes(variants.map(({ untimed }) => untimed)));
  const { ratio, low, high, verdict } = idle.length > 0 ? (variants.pop() as Variant) : NO_TIME;
  return {
    command: request.command.map(scrub),
    machine: machineText(describeEnvironment()),
    medianMs: median([second, ...baseline.runs.slice(1)].map(({ ms }) => ms)),
    rounds: rounds < FEWEST_REPETITIONS ? 0 : rounds,
    allocations,
    variants,
    preload: ratio === null ? null : { ratio, low, high, verdict },
    notes,
  };
}
