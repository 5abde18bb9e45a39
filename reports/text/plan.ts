import type { Arena, Pool, Saving, Site, TraceFacts } from "../results/trace.js";
import { NO_FIGURE } from "./cells.js";
import { type Table, tableOf } from "./table.js";
import { formatBytes, formatCount, formatList, formatShare, formatTime, plural } from "./units.js";

// The words for a trace's call sites, and for the arenas and pools that could serve them.

/** One change to the program, as a heading, the sites that it concerns and what is known of it. */
export interface Proposal {
  readonly heading: string;
  readonly sites: Table;
  readonly sentences: readonly string[];
}

/** What a run adds to the plan. */
export interface Measuring {
  /** The lane whose figures decide, if it has any. */
  readonly lane?: string;
  titleOf(lane: string | undefined): string;
  readonly malloc?: string;
}

const MOST_SITES = { all: 10, proposal: 5 };
const RESETS = 100_000;

const placeOf = ({ file, line }: Site): string => (file ? file + (line ? `:${line}` : "") : NO_FIGURE);

export function sitesTable(trace: TraceFacts, sites = trace.sites ?? [], most = MOST_SITES.all): Table {
  return tableOf(sites.slice(0, most), [
    ["Site", (site) => site.function],
    ["Line", placeOf],
    ["Allocations", ({ allocations }) => formatCount(allocations)],
    ["Share", ({ allocations }) => formatShare(allocations, trace.allocations)],
    ["Bytes", ({ bytes }) => formatBytes(bytes)],
    ["Lifetime", ({ meanLifetime }) => (meanLifetime === null ? NO_FIGURE : formatCount(meanLifetime))],
    ["Never freed", ({ leakedBlocks, leakedBytes }) => (leakedBlocks > 0 ? formatBytes(leakedBytes) : NO_FIGURE)],
  ]);
}

export const SITES_KEY = "A lifetime is the mean number of other allocations that a block outlives.";

const savedMs = ({ plainMs, ratio }: Saving): number => plainMs * (1 - ratio);
const pays = ({ verdict }: Saving): boolean => verdict === "faster";

/** The deciding lane's figure comes first. */
function savingsOf({ savings = [] }: TraceFacts, change: string, { lane }: Measuring): Saving[] {
  const own = savings.filter((each) => each.change === change);
  return own.toSorted((a, b) => Number(b.lane === lane) - Number(a.lane === lane));
}

function differenceText(saving: Saving): string {
  const amount = formatTime(Math.abs(savedMs(saving)));
  if (saving.verdict === "faster") return `${amount} less`;
  return saving.verdict === "slower" ? `${amount} more` : "no clear difference";
}

function measuredSentences([first, ...others]: readonly Saving[], { titleOf }: Measuring, resets?: number): string[] {
  if (!first) return [];
  const [lane, whole] = [titleOf(first.lane), formatTime(first.plainMs)];
  const besides = others.map(
    (each) => `In ${titleOf(each.lane)}: ${differenceText(each)}, of ${formatTime(each.plainMs)}.`,
  );
  if (!pays(first)) {
    const outcome =
      first.verdict === "slower" ? `takes ${differenceText(first)}` : "saves no time that this run can show";
    return [`Replayed in ${lane}, it ${outcome}. Allocating and freeing take ${whole} as they are.`, ...besides];
  }
  const { extraBytes = 0, low, high, plainMs } = first;
  const rate = resets
    ? ` That is ${formatTime((savedMs(first) * RESETS) / resets)} for each ${formatCount(RESETS)} resets.`
    : "";
  const range = `${formatTime(plainMs * (1 - high))} to ${formatTime(plainMs * (1 - low))}`;
  const memory =
    extraBytes === 0
      ? "the same memory"
      : `${formatBytes(Math.abs(extraBytes))} ${extraBytes > 0 ? "more" : "less"} memory`;
  return [
    `Replayed in ${lane}, it saves ${formatTime(savedMs(first))} (${range}) of the ${whole} that allocating and freeing take, with ${memory}.${rate}`,
    ...besides,
  ];
}

const headingOf = (subject: string, share: string, [deciding]: readonly Saving[]): string =>
  deciding && !pays(deciding) ? `${subject} is not advised.` : `${subject} could serve ${share} of all allocations.`;

function arenaProposal(trace: TraceFacts, arena: Arena, savings: readonly Saving[], measuring: Measuring): Proposal {
  const { scope, file, sites, allocations, resets, bytes, leftOut } = arena;
  const names = [...new Set(leftOut.map((site) => site.function))];
  const subject = `An arena in ${scope}${file ? ` (${file})` : ""}`;
  return {
    heading: arena.isGrowth
      ? `Reserve or reuse the buffer in ${scope} first.`
      : headingOf(subject, formatShare(allocations, trace.allocations), savings),
    sites: sitesTable(trace, sites, MOST_SITES.proposal),
    sentences: [
      ...(arena.isGrowth
        ? [
            "Most of these blocks only take the place of a smaller one. To reserve its room, or to keep it between calls, beats any arena.",
          ]
        : []),
      `${arena.isGrowth ? "An arena for them" : "It"} is empty ${formatCount(resets)} times, and needs ${formatBytes(bytes)}.` +
        (names.length > 0
          ? ` Some blocks from ${formatList(names)} do not die with the others, and must stay out of it.`
          : ""),
      ...measuredSentences(savings, measuring, resets),
    ],
  };
}

function poolProposal(trace: TraceFacts, pool: Pool, savings: readonly Saving[], measuring: Measuring): Proposal {
  const { site, size, allocations, mostLive } = pool;
  const subject = `A pool for ${site ? site.function : `the blocks of ${formatBytes(size)}`}`;
  return {
    heading: headingOf(subject, formatShare(allocations, trace.allocations), savings),
    sites: sitesTable(trace, site ? [site] : []),
    sentences: [
      `That is a plain free list. It needs ${plural(mostLive, "block")} of ${formatBytes(size)}, each used about ${formatCount(Math.round(allocations / mostLive))} times.`,
      ...measuredSentences(savings, measuring),
    ],
  };
}

const UNMEASURED: Measuring = { titleOf: String };

export function proposalsOf(trace: TraceFacts, measuring = UNMEASURED): Proposal[] {
  const { arenas = [], pools = [] } = trace;
  const of = (kind: string, index: number): Saving[] => savingsOf(trace, `${kind} ${index + 1}`, measuring);
  return [
    ...arenas.map((arena, index) => arenaProposal(trace, arena, of("arena", index), measuring)),
    ...pools.map((pool, index) => poolProposal(trace, pool, of("pool", index), measuring)),
  ];
}

/** What is to be said of the plan as a whole. Results from before there were plans get nothing. */
export function planSentences(trace: TraceFacts, measuring = UNMEASURED): string[] {
  const { sites, arenas = [], pools = [], savings = [] } = trace;
  if (!sites) return [];
  const [malloc] = savingsOf(trace, "malloc", measuring);
  const sentences = [
    sites.length === 0 && "This trace has no call sites, so it cannot show where an arena would fit.",
    sites.length > 0 &&
      arenas.length === 0 &&
      "No arena fits: no busy group of sites has all its blocks dead again and again.",
    sites.length > 0 &&
      arenas.length === 0 &&
      "A recording cannot tell threads or connections apart, so an arena for each of those may still fit.",
    arenas.length + pools.length === 0 &&
      "No pool fits either: none of the busy sites keeps reusing blocks of one size.",
    malloc && `With ${measuring.malloc} in place of malloc, and no change to the program: ${differenceText(malloc)}.`,
    arenas.length + pools.length > 0 &&
      savings.length === 0 &&
      "Whether that pays is not measured here. run --input measures it, unless it is quick or untimed.",
    arenas.length > 0 &&
      "A recording has no returns, so the blocks may outlive that function, and the reset may belong in a caller. Other input may keep a block longer too.",
    sites.length > 0 &&
      "If you can run the program, ownbench try -- PROGRAM finds the function and measures the real saving.",
  ];
  return sentences.filter((each) => typeof each === "string");
}
