import type { Blocks } from "./figures.js";
import { allocationsOf, type Call, type Tally } from "./sites.js";

// An arena suits a group of call stacks whose blocks are all dead again and again. A trace has no calls or returns, so
// the rhythm is taken from one busy stack, the seed. Every stack whose blocks never outlast one of its pauses may join it.

/** A group that is empty less often than this may be so by chance. */
const LEAST_RESETS = 8;
/** A group with more of its blocks in a single spell dies once, whatever small spells it has besides. */
const MOST_IN_ONE_SPELL = 0.5;
/** An arena may take this many times the whole program's peak, or this much. */
const MOST_PEAKS = 16;
const SMALL_BYTES = 2 ** 16;
/** Of all allocations. Less is not worth a rewrite. */
export const LEAST_SHARE = 0.05;
const MOST_SEEDS = 4;
const MOST_ARENAS = 3;
/** A group with rarer resets must serve this many times the allocations. */
const WORTH_WAITING = 1.1;

/** The stretches in which a group has live blocks. Times count allocations. */
export interface Spells {
  readonly starts: number[];
  readonly ends: number[];
  /** The most that is allocated within one. */
  readonly mostBytes: number;
  /** The share of the group's blocks that the fullest one has. */
  readonly fullestShare: number;
}

export interface Group {
  readonly members: readonly Tally[];
  /** The deepest call that all of them share. */
  readonly scope: Call;
  readonly spells: Spells;
}

export function marksOf(members: readonly Tally[], stacks: number): Uint8Array {
  const marks = new Uint8Array(stacks);
  for (const { stack } of members) marks[stack] = 1;
  return marks;
}

function spellsOf({ stacks, bytes, deaths }: Blocks, isMember: Uint8Array): Spells {
  const [starts, ends]: number[][] = [[], []];
  let [end, taken, mostBytes] = [0, 0, 0];
  let [all, inSpell, mostInSpell] = [0, 0, 0];
  for (let block = 0; block < stacks.length; block++) {
    if (!isMember[stacks[block]]) continue;
    if (end <= block) {
      starts.push(block);
      taken = inSpell = 0;
    }
    end = Math.max(end, deaths[block]);
    ends[starts.length - 1] = end;
    taken += bytes[block];
    mostBytes = Math.max(mostBytes, taken);
    mostInSpell = Math.max(mostInSpell, ++inSpell);
    all++;
  }
  return { starts, ends, mostBytes, fullestShare: mostInSpell / all };
}

/** How often each stack, taken alone, starts again from nothing. */
function resetsByStack({ stacks, deaths }: Blocks, count: number): Int32Array {
  const [resets, ends] = [new Int32Array(count), new Int32Array(count)];
  for (let block = 0; block < stacks.length; block++) {
    if (ends[stacks[block]] <= block) resets[stacks[block]]++;
    ends[stacks[block]] = Math.max(ends[stacks[block]], deaths[block]);
  }
  return resets;
}

/** For each stack: in how many of these spells it has a live block, or -1 if one of its blocks lasts into the next. */
function meetings({ stacks, deaths }: Blocks, { starts, ends }: Spells, count: number): Int32Array {
  const [met, lastMet] = [new Int32Array(count), new Int32Array(count).fill(-1)];
  for (let block = 0, spell = 0; block < stacks.length; block++) {
    while (spell < ends.length && ends[spell] <= block) spell++;
    const stack = stacks[block];
    if (met[stack] < 0 || spell === ends.length) continue;
    if (spell + 1 < starts.length && deaths[block] > starts[spell + 1]) met[stack] = -1;
    else if (deaths[block] > starts[spell] && lastMet[stack] < spell)
      [met[stack], lastMet[stack]] = [met[stack] + 1, spell];
  }
  return met;
}

function pathTo(last: Call): Call[] {
  const path: Call[] = [];
  for (let call: Call | undefined = last; call; call = call.caller) path.push(call);
  return path.reverse();
}

function sharedDepth(scope: readonly Call[], call: Call): number {
  const path = pathTo(call);
  const depth = scope.findIndex(({ frame }, at) => path[at]?.frame.function !== frame.function);
  return depth < 0 ? scope.length : depth;
}

/** The same, but it ends at a function that leads on from two different places. Blocks of both calls are live together. */
function sharedCalls(scope: readonly Call[], call: Call): number {
  const path = pathTo(call);
  const fork = scope.findIndex(({ frame, stack }, at) => path[at]?.frame !== frame || path[at].stack !== stack);
  return Math.min(sharedDepth(scope, call), fork < 0 ? scope.length : fork + 1);
}

export const isWithin = (scope: Call): ((call: Call) => boolean) => {
  const path = pathTo(scope);
  return (call) => sharedDepth(path, call) === path.length;
};

/** The best first. No stack is in two of them. */
export function arenaGroups(
  blocks: Blocks,
  calls: ReadonlyMap<Tally, Call>,
  count: number,
  peakBytes: number,
): Group[] {
  const resets = resetsByStack(blocks, count);
  const callOf = (tally: Tally): Call => calls.get(tally) as Call;
  const recurs = ({ stack }: Tally): boolean => resets[stack] >= LEAST_RESETS;
  const suits = ({ starts, mostBytes, fullestShare }: Spells): boolean =>
    starts.length >= LEAST_RESETS &&
    fullestShare <= MOST_IN_ONE_SPELL &&
    mostBytes <= Math.max(SMALL_BYTES, MOST_PEAKS * peakBytes);
  const all = [...calls.keys()].sort((a, b) => b.allocations - a.allocations);
  const least = LEAST_SHARE * allocationsOf(all);

  function around(seed: Tally, left: readonly Tally[]): Group | undefined {
    const own = spellsOf(blocks, marksOf([seed], count));
    if (!suits(own)) return undefined;
    const met = meetings(blocks, own, count);
    // Only what meets the seed again and again has a say in the place. A stack that was cut short shares no frame.
    const core = left.filter(({ stack }) => met[stack] >= LEAST_RESETS);
    const path = core.reduce(
      (shared, each) => shared.slice(0, sharedCalls(shared, callOf(each)) || shared.length),
      pathTo(callOf(seed)),
    );
    const scope = path[path.length - 1];
    const isInside = isWithin(scope);
    const joins = (each: Tally): boolean =>
      met[each.stack] >= LEAST_RESETS ||
      (met[each.stack] >= Number(!recurs(each)) && each.leakedBlocks === 0 && isInside(callOf(each)));
    for (const [members, place] of [
      [left.filter(joins), scope],
      [core, scope],
      [[seed], callOf(seed)],
    ] as const) {
      const spells = spellsOf(blocks, marksOf(members, count));
      if (suits(spells)) return { members, scope: place, spells };
    }
    return undefined;
  }

  const groups: Group[] = [];
  for (let left = all; groups.length < MOST_ARENAS && allocationsOf(left) >= least; ) {
    // Stacks with the same rhythm would find the same group. A number's length in bits stands for its rhythm.
    const rhythms = new Map(
      left
        .filter(recurs)
        .reverse()
        .map((each) => [Math.clz32(resets[each.stack]), each]),
    );
    const seeds = [...rhythms.values()].sort((a, b) => b.allocations - a.allocations).slice(0, MOST_SEEDS);
    const found = seeds.flatMap((seed) => around(seed, left) ?? []);
    const most = Math.max(least, ...found.map(({ members }) => allocationsOf(members) / WORTH_WAITING));
    const [best] = found
      .filter(({ members }) => allocationsOf(members) >= most)
      .sort((a, b) => a.spells.mostBytes - b.spells.mostBytes);
    if (!best) break;
    groups.push(best);
    const isTaken = marksOf(best.members, count);
    left = left.filter(({ stack }) => !isTaken[stack]);
  }
  return groups.sort((a, b) => allocationsOf(b.members) - allocationsOf(a.members));
}
