import { basename } from "node:path";
import { sum } from "../../reports/statistics/averages.js";
import { formatBytes, formatList, formatShare, plural } from "../../reports/text/units.js";
import type { Variant } from "../../reports/try/outcome.js";
import { baseName } from "../inputs/traces/stacks.js";
import { UsageError } from "../system/error.js";
import { scratchPath } from "../system/processes/scratch.js";
import { bestScope, passesThrough, servedBy } from "./candidates.js";
import { Code, isOwn, keyOf, type Scope } from "./code.js";
import type { Execution } from "./execute.js";
import { scopeLine } from "./hook.js";
import { Job } from "./library.js";
import type { Program } from "./program.js";
import { type Recording, type Tally, takeRecording } from "./recording.js";

// The untimed runs: one that finds the functions, and one for each function that finds what escapes from it.

const MOST_ARENAS = 3;
/** Some functions turn out to be called only once. */
const MOST_TRIED = 6;
/** With fewer allocations, no function is looked for. */
const FEWEST_BLOCKS = 1000;
/** Half of what the library has, which leaves room for rounding and for other threads. */
const MOST_CALL_BYTES = 2 ** 30;
/** Each call that leaves a block in the arena pins a chunk of it. So few cost less than to give all of their site to malloc. */
const MOST_PINNING_CALLS = 32;
const OWN_ALLOCATOR = /^(_rjem_|je_|mi_|tc_|sn_rust_|rp)(m?alloc)/;

export interface Arena {
  readonly facts: Partial<Variant> & Pick<Variant, "name">;
  /** The jobs that give it its arena, and that do all but that. It has none if it cannot be timed. */
  readonly jobs?: { readonly arena: Job; readonly idle: Job };
}

export interface Search {
  readonly program: Program;
  readonly library: string;
  /** The names that the user has given. */
  readonly named: readonly string[];
  /** Rejects with a `Misbehaved` if the run does not end as the program's own does. */
  run(label: string, job: Job): Promise<Execution>;
  note(text: string): void;
}

export class Misbehaved extends Error {}

async function record(
  { program, library, run }: Search,
  label: string,
  lines: readonly string[],
): Promise<{ job: Job; recording: Recording }> {
  const path = scratchPath("recording");
  const job = new Job(library, program, [...lines, `record ${path}`]);
  await run(label, job);
  const recording = takeRecording(path, program.file);
  if (recording) return { job, recording };
  throw new Misbehaved(
    job.told("unhooked").length > 0
      ? "its library is loaded only later, or the system lets no code be changed"
      : "nothing was recorded",
  );
}

const mustStayOut = ({ blocks, diedInCall, leavingCalls }: Tally): boolean =>
  leavingCalls > MOST_PINNING_CALLS || 2 * diedInCall <= blocks;

/** Why the time of an arena would say nothing of a rewrite. */
function obstacleIn({ blocks, calls, mostCallBytes, untallied, tallies, ...unseen }: Recording): string | undefined {
  const escaped = sum(tallies.map((tally) => tally.blocks - tally.diedInCall));
  const huge = sum(tallies.map((tally) => tally.unserved));
  const unserved = sum(tallies.map((tally) => (mustStayOut(tally) ? tally.blocks : tally.unserved)));
  if (blocks === 0 && unseen.inChildren + unseen.onOtherStacks > 0) return "none of its blocks could be seen";
  if (calls === 0) return "it is never called. If the compiler has inlined it, mark it noinline";
  if (blocks === 0) return "it allocates nothing";
  if (untallied > 0) return "it has too many call paths to find every escape. Name a function further in";
  if (2 * escaped > blocks)
    return `${formatShare(escaped, blocks)} of its blocks outlive it, so it is not the place to reset`;
  if (mostCallBytes > MOST_CALL_BYTES)
    return `one call allocates ${formatBytes(mostCallBytes)}. Name a function further in`;
  if (2 * huge > blocks)
    return `${formatShare(huge, blocks)} of its blocks are too large for this arena, or are older ones that grow. Keep such buffers, and use them again`;
  if (2 * unserved > blocks)
    return `${formatShare(unserved, blocks)} of its blocks come from sites of which some escape. Only a rewrite that copies those out can tell`;
  return undefined;
}

async function arenaIn(search: Search, code: Code, scope: Scope): Promise<Arena> {
  const { name, source, path, module } = scope;
  const facts = {
    name: `arena in ${name}`,
    scope: name,
    file: source ? baseName(source.file) : null,
    line: source?.line ?? null,
    language: code.languageOf(scope),
  };
  const hook = await scopeLine(path, scope, module);
  if (!hook)
    return {
      facts: {
        ...facts,
        untimed: "its first instructions cannot be moved. Name its caller, or build with -fpatchable-function-entry=5",
      },
    };
  try {
    const { recording } = await record(search, `escapes from ${name}`, [hook]);
    const { blocks, calls, mostCallBytes: bytes, tallies } = recording;
    const escapes = await code.escapesOf(tallies.filter((tally) => tally.diedInCall < tally.blocks));
    const known = { ...facts, calls, bytes, allocations: blocks, escapes };
    const untimed = obstacleIn(recording);
    if (untimed) return { facts: { ...known, untimed } };
    const out = tallies.filter(mustStayOut).map(({ hash, depth, lastCall }) => `out ${hash} ${depth} ${lastCall}`);
    const [arena, idle] = ["arena", "idle"].map(
      (mode) => new Job(search.library, search.program, [hook, ...out, mode]),
    );
    return { facts: known, jobs: { arena, idle } };
  } catch (error) {
    if (!(error instanceof Misbehaved)) throw error;
    return { facts: { ...facts, untimed: error.message } };
  }
}

/** Of several functions with one name, the one that allocates most. */
async function namedScope(name: string, code: Code, { tallies }: Recording, { file }: Program): Promise<Scope> {
  const served = servedBy(tallies);
  const blocksOf = (key: string): number => served.get(key)?.blocks ?? 0;
  const [found] = [...(await code.scopesAt(code.named(name)))].sort(([a], [b]) => blocksOf(b) - blocksOf(a));
  if (found) return found[1];
  const cure = code.namesIn(file).includes("main")
    ? "If the compiler has inlined it, mark it __attribute__((noinline)) or #[inline(never)]"
    : `${basename(file)} is stripped, so build it with -g and do not strip it`;
  throw new UsageError(
    `--scope ${name}: there is no such function in ${basename(file)} or in the libraries that it allocates through. ${cure}`,
  );
}

function noteBlindSpots({ program, note }: Search, code: Code, job: Job, recording: Recording): void {
  const { blocks, inChildren, onOtherStacks } = recording;
  const all = blocks + inChildren + onOtherStacks;
  if (inChildren >= FEWEST_BLOCKS)
    note(
      `It allocates ${formatShare(inChildren, all)} of its blocks in forked children, where no function is looked for and no escape is seen. Run it as one process.`,
    );
  if (onOtherStacks >= FEWEST_BLOCKS)
    note(
      `It allocates ${formatShare(onOtherStacks, all)} of its blocks on the stacks of fibers or coroutines, which get no arena. Call the same code from a plain thread.`,
    );
  const others = job.told("started").map((path) => basename(path));
  if (others.length > 0)
    note(
      `It starts ${formatList(others, 3)}. Another malloc serves those too, but an arena does not. If the work is done there, try that program itself.`,
    );
  const own = code.namesIn(program.file).find((name) => OWN_ALLOCATOR.test(name));
  if (own)
    note(
      `It has an allocator of its own, with ${own}, and no variant changes what that serves. Build it without, to compare.`,
    );
}

/** The arenas worth timing, and those that the user has named. */
export async function findArenas(search: Search): Promise<{ arenas: Arena[]; allocations: number }> {
  const { program, named, note } = search;
  const { job, recording } = await record(search, "a recording", []);
  const { blocks: allocations, tallies } = recording;
  const code = await Code.of(recording);
  noteBlindSpots(search, code, job, recording);
  const scopes = await code.scopesAt([
    ...new Map(tallies.flatMap(({ frames }) => frames.map((frame) => [keyOf(frame), frame]))).values(),
  ]);
  const tried = new Set<string>();
  const isAllowed = (key: string): boolean => {
    const scope = scopes.get(key);
    return scope !== undefined && isOwn(scope) && !/(^|::)main$/.test(scope.name) && !tried.has(key);
  };
  const arenas: Arena[] = [];
  const calledOnce: string[] = [];

  /** Each next function is the best for the blocks that the earlier ones leave. */
  const pickAmong = async (some: readonly Tally[], most: number): Promise<void> => {
    for (let [left, found, tries] = [some, 0, 0]; found < most && tries < MOST_TRIED; tries++) {
      const key = bestScope(left, some === tallies ? allocations : 1, isAllowed);
      if (!key) return;
      tried.add(key);
      const arena = await arenaIn(search, code, scopes.get(key) as Scope);
      if (arena.facts.calls === 1) calledOnce.push(arena.facts.scope ?? "");
      else arenas.push(arena);
      if (arena.facts.calls === 1 || !arena.jobs) continue;
      left = left.filter((tally) => !passesThrough(key)(tally));
      found++;
    }
  };

  const chosen = await Promise.all(named.map((name) => namedScope(name, code, recording, program)));
  const keys = chosen.map(({ module, start }) => keyOf({ module, function: start }));
  for (const key of keys) tried.add(key);
  for (const [index, scope] of chosen.entries()) {
    const arena = await arenaIn(search, code, scope);
    arenas.push(arena);
    // It hands its blocks to its callers, so the place is further up.
    if (!arena.jobs && arena.facts.escapes?.length) await pickAmong(tallies.filter(passesThrough(keys[index])), 1);
  }
  if (named.length === 0 && allocations >= FEWEST_BLOCKS) await pickAmong(tallies, MOST_ARENAS);

  // Each of these has its own reason already.
  if (arenas.length > 0 || recording.inChildren + recording.onOtherStacks >= Math.max(FEWEST_BLOCKS, allocations))
    return { arenas, allocations };
  const dyingInMain =
    bestScope(tallies, allocations, (key) => /(^|::)main$/.test(scopes.get(key)?.name ?? "")) && "main";
  const once = calledOnce[0] ?? dyingInMain;
  if (allocations < FEWEST_BLOCKS) note(`It allocates only ${plural(allocations, "block")}, so no arena was tried.`);
  else if (!code.namesIn(program.file).includes("main"))
    note(
      `${basename(program.file)} is stripped, so its functions cannot be told. Build it with -g and do not strip it, or name one that it or a library exports with --scope.`,
    );
  else if (once)
    note(
      `Its blocks die in ${once}, which is called once, so an arena there would never be reset. If that has a loop, give the loop's body a function of its own, and mark it noinline.`,
    );
  else note("No function of its own frees most of the blocks that it allocates, so none is a place for an arena.");
  return { arenas, allocations };
}
