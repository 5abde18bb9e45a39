import { FREE, Route, slotCount, type Trace } from "../../../workloads/data/trace.js";
import { arenaGroups, type Group, isWithin, LEAST_SHARE, marksOf } from "./arenas.js";
import type { Arena, Blocks, Plan, Pool } from "./figures.js";
import { allocationsOf, type Call, groupedBy, siteOf, sitesOf, sitesOfStacks, type Tally } from "./sites.js";
import type { CallStacks } from "./stacks.js";

/** A pool pays only if each of its blocks is used at least this often. */
const LEAST_TURNOVER = 10;
const MOST_POOLS = 2;
/** A chart's close view has so many of the first arena's spells, and each view so many points. */
const VIEW = { spells: 6, points: 150 };

/** A plan, and for each of its arenas and then its pools, the route of every event under that change alone. */
export interface Planned extends Plan {
  readonly routes: readonly (() => Uint8Array)[];
}

/** What the reader of a trace has gathered. */
export interface Gathered {
  readonly trace: Trace;
  readonly blocks: Blocks;
  readonly stacks?: CallStacks;
  readonly tallies: readonly Tally[];
  readonly peakBytes: number;
}

/** Calls `visit` for each event, with the number of its block. */
function eachEvent({ slots, bytes }: Trace, visit: (event: number, block: number, isFree: boolean) => void): void {
  const blockIn = new Int32Array(slotCount(slots));
  for (let event = 0, made = 0; event < slots.length; event++) {
    if (bytes[event] !== FREE) blockIn[slots[event]] = made++;
    visit(event, blockIn[slots[event]], bytes[event] === FREE);
  }
}

function routesOf(
  { trace, blocks }: Gathered,
  isMember: Uint8Array,
  route: number,
  starts: readonly number[] = [],
): Uint8Array {
  const routes = new Uint8Array(trace.slots.length);
  let spell = 0;
  eachEvent(trace, (event, block, isFree) => {
    if (!isMember[blocks.stacks[block]]) return;
    const isFirst = !isFree && block === starts[spell];
    routes[event] = isFirst ? Route.EmptiedArena : route;
    if (isFirst) spell++;
  });
  return routes;
}

function mostLiveOf({ trace, blocks }: Gathered, isMember: Uint8Array): number {
  let [live, most] = [0, 0];
  eachEvent(trace, (_, block, isFree) => {
    live += isMember[blocks.stacks[block]] * (isFree ? -1 : 1);
    most = Math.max(most, live);
  });
  return most;
}

/** The live bytes of each arena and of the rest, through the whole trace and through a few spells in its middle. */
function viewsOf({ trace, blocks }: Gathered, groups: readonly Group[], count: number): Plan["views"] {
  const groupOf = new Uint8Array(count).fill(groups.length);
  for (const [index, { members }] of groups.entries()) for (const { stack } of members) groupOf[stack] = index;
  const { starts = [] } = groups[0]?.spells ?? {};
  const middle = Math.max(0, (starts.length - VIEW.spells) >> 1);
  const ranges = [[0, blocks.stacks.length], ...(groups[0] ? [[starts[middle], starts[middle + VIEW.spells]]] : [])];
  const views = ranges.map(([from, to]) => {
    const points = Math.min(VIEW.points, to - from);
    const series = (): number[][] => Array.from({ length: groups.length + 1 }, () => Array(points).fill(-1));
    return { from, to, least: series(), most: series() };
  });
  const live = new Float64Array(groups.length + 1);
  let made = 0;
  eachEvent(trace, (_, block, isFree) => {
    live[groupOf[blocks.stacks[block]]] += isFree ? -blocks.bytes[block] : blocks.bytes[block];
    if (!isFree) made = block;
    for (const { from, to, least, most } of views) {
      if (made < from || made >= to) continue;
      const point = Math.floor(((made - from) * most[0].length) / (to - from));
      for (let group = 0; group < live.length; group++) {
        if (live[group] > most[group][point]) most[group][point] = live[group];
        if (live[group] < least[group][point] || least[group][point] < 0) least[group][point] = live[group];
      }
    }
  });
  return views;
}

function arenaOf({ members, scope, spells }: Group, calls: ReadonlyMap<Tally, Call>, taken: ReadonlySet<Tally>): Arena {
  const isInside = isWithin(scope);
  const others = [...calls].flatMap(([tally, call]) => (!taken.has(tally) && isInside(call) ? tally : []));
  return {
    scope: scope.frame.function,
    file: scope.frame.file,
    sites: sitesOf(members, calls),
    allocations: allocationsOf(members),
    resets: spells.starts.length,
    bytes: spells.mostBytes,
    isGrowth: 2 * members.reduce((sum, { grown, outgrown }) => sum + grown + outgrown, 0) > allocationsOf(members),
    leftOut: sitesOf(others, calls),
  };
}

/** Where an arena or a pool could serve. Whether it would pay is for a replay to say. */
export function planOf(gathered: Gathered): Planned {
  const { blocks, stacks, tallies, peakBytes } = gathered;
  const count = 1 + tallies.reduce((most, { stack }) => Math.max(most, stack), 0);
  const calls = stacks ? sitesOfStacks(stacks, tallies) : new Map<Tally, Call>();
  const groups = calls.size > 0 ? arenaGroups(blocks, calls, count, peakBytes) : [];
  const taken = new Set(groups.flatMap(({ members }) => members));
  const least = LEAST_SHARE * allocationsOf(tallies);
  // Without callers, each tally is that of one size.
  const pools = [
    ...groupedBy(
      tallies.filter((tally) => !taken.has(tally)),
      (tally) => calls.get(tally)?.frame ?? tally,
    ).values(),
  ]
    .filter((own) => allocationsOf(own) >= least && own.every(({ size }) => size >= 0 && size === own[0].size))
    .map((own): Pool & { own: Tally[] } => {
      const frame = calls.get(own[0])?.frame;
      const mostLive = mostLiveOf(gathered, marksOf(own, count));
      return {
        own,
        site: frame ? siteOf(frame, own) : null,
        size: own[0].size,
        allocations: allocationsOf(own),
        mostLive,
      };
    })
    .filter(({ allocations, mostLive }) => mostLive > 0 && allocations >= LEAST_TURNOVER * mostLive)
    .sort((a, b) => b.allocations - a.allocations)
    .slice(0, MOST_POOLS);
  return {
    sites: sitesOf(tallies, calls),
    arenas: groups.map((group) => arenaOf(group, calls, taken)),
    pools: pools.map(({ own, ...pool }) => pool),
    views: viewsOf(gathered, groups, count),
    routes: [
      ...groups.map(
        ({ members, spells }) =>
          () =>
            routesOf(gathered, marksOf(members, count), Route.Arena, spells.starts),
      ),
      ...pools.map(
        ({ own }) =>
          () =>
            routesOf(gathered, marksOf(own, count), Route.Pool),
      ),
    ],
  };
}
