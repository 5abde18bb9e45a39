import type { Site } from "./figures.js";
import type { CallStacks, Frame } from "./stacks.js";

/** What was allocated from one call stack. */
export interface Tally {
  readonly stack: number;
  allocations: number;
  bytes: number;
  leakedBlocks: number;
  leakedBytes: number;
  /** The other allocations that its freed blocks have outlived, in all. */
  ages: number;
  /** Its blocks that came from a realloc, and those that were freed as soon as a larger one had taken their place. */
  grown: number;
  outgrown: number;
  /** That of all its blocks, or -1 if they differ. */
  size: number;
}

/** A frame of the program's own, and those that led to it. */
export interface Call {
  readonly frame: Frame;
  readonly caller?: Call;
  /** Tells two calls on one line apart. A frame into which the next is inlined has none. */
  readonly stack?: number;
}

/** A function with such a name hands out memory for others. */
export const ALLOCATOR_NAME = /(malloc|calloc|realloc|memalign|strn?dup|memdup)[^:]*$|alloc(ate)?$/i;
/** So does one with such a share of all allocations, from so many callers. */
const FUNNELS = [
  { share: 0.9, callers: 2 },
  { share: 0.2, callers: 8 },
];
/** One that allocates in more places than this does work of its own. */
const MOST_WRAPPER_LINES = 3;

function ownCalls(stacks: CallStacks): (Call | undefined)[] {
  const calls: (Call | undefined)[] = [undefined];
  for (let stack = 1; stack <= stacks.count; stack++) {
    const own = stacks.framesOf(stack).filter(({ isOwn }) => isOwn);
    calls.push(
      own.reduceRight(
        (caller, frame, at): Call | undefined => ({ frame, caller, stack: at === 0 ? stack : undefined }),
        calls[stacks.callerOf(stack)],
      ),
    );
  }
  return calls;
}

function pastWrappers(first: Call, wrappers: ReadonlySet<string>): Call {
  const isWrapper = ({ frame }: Call): boolean =>
    wrappers.has(frame.function) || (frame.isNamed && ALLOCATOR_NAME.test(frame.function));
  let call = first;
  // A stripped library has names only for what it exports, and the inner half of its wrapper has none.
  while (call.caller && (isWrapper(call) || (!call.frame.isNamed && isWrapper(call.caller)))) call = call.caller;
  return call;
}

function isRecursive({ frame, caller }: Call): boolean {
  for (let call = caller; call; call = call.caller) if (call.frame.function === frame.function) return true;
  return false;
}

export function groupedBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
}

export const allocationsOf = (some: readonly Tally[]): number => some.reduce((sum, one) => sum + one.allocations, 0);

/** The functions through which blocks of many sizes pass, for many callers. */
function funnelsAmong(calls: ReadonlyMap<Tally, Call>): string[] {
  const all = allocationsOf([...calls.keys()]);
  const callOf = (tally: Tally): Call => calls.get(tally) as Call;
  const byFunction = groupedBy(calls.keys(), (tally) => callOf(tally).frame.function);
  return [...byFunction].flatMap(([name, own]) => {
    const distinct = (of: (call: Call) => unknown): number => new Set(own.map(callOf).map(of)).size;
    const isFunnel =
      FUNNELS.some(
        ({ share, callers }) =>
          allocationsOf(own) >= share * all && distinct(({ caller }) => caller?.frame.function) >= callers,
      ) &&
      own.some(({ size }) => size < 0 || size !== own[0].size) &&
      distinct(({ frame }) => frame) <= MOST_WRAPPER_LINES &&
      own.every((tally) => callOf(tally).caller && !isRecursive(callOf(tally)));
    return isFunnel ? name : [];
  });
}

/**
 * The site of each stack, which is its first frame that is the program's own and no wrapper of the allocator. A stack
 * without one, such as the loader's, has its innermost frame.
 */
export function sitesOfStacks(stacks: CallStacks, tallies: readonly Tally[]): Map<Tally, Call> {
  const own = ownCalls(stacks);
  const calls = new Map<Tally, Call>();
  for (const tally of tallies) {
    const [frame] = stacks.framesOf(tally.stack);
    const call = own[tally.stack] ?? (frame && { frame });
    if (call) calls.set(tally, call);
  }
  for (let wrappers = new Set<string>(); ; ) {
    for (const [tally, call] of calls) calls.set(tally, pastWrappers(call, wrappers));
    const found = funnelsAmong(calls).filter((name) => !wrappers.has(name));
    if (found.length === 0) return calls;
    wrappers = new Set([...wrappers, ...found]);
  }
}

export function siteOf({ function: name, file, line }: Frame, tallies: readonly Tally[]): Site {
  const total = (field: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[field], 0);
  const [allocations, leakedBlocks] = [total("allocations"), total("leakedBlocks")];
  return {
    ...{ function: name, file, line, allocations, bytes: total("bytes") },
    meanLifetime: allocations > leakedBlocks ? Math.round(total("ages") / (allocations - leakedBlocks)) : null,
    leakedBlocks,
    leakedBytes: total("leakedBytes"),
  };
}

/** The most allocations first. */
export function sitesOf(tallies: readonly Tally[], calls: ReadonlyMap<Tally, Call>): Site[] {
  return [...groupedBy(tallies, (tally) => calls.get(tally)?.frame)]
    .flatMap(([frame, own]) => (frame ? siteOf(frame, own) : []))
    .sort((a, b) => b.allocations - a.allocations);
}
