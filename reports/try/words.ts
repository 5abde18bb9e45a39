import { shellWord } from "../results/command.js";
import { noiseOf } from "../statistics/verdict.js";
import { NO_FIGURE } from "../text/cells.js";
import { type Table, tableOf } from "../text/table.js";
import { formatBytes, formatCount, formatList, formatTime, plural } from "../text/units.js";
import type { Figures, Language, Outcome, Site, Variant } from "./outcome.js";

const percent = (share: number): string => `${Math.max(1, Math.round(100 * share))}%`;
const pays = ({ verdict }: Figures): boolean => verdict === "faster";
const isTimed = ({ kind, ratio }: Variant): boolean => kind !== "baseline" && ratio !== null;
const savingOf = ({ ratio, low, high }: Figures): string =>
  `${percent(1 - Number(ratio))} (${percent(1 - Number(high))} to ${percent(1 - Number(low))})`;
const placeOf = ({ file, line }: Pick<Site, "file" | "line">): string =>
  file ? file + (line ? `:${line}` : "") : NO_FIGURE;
const located = (arena: Variant): string => `${arena.scope}${arena.file ? ` (${placeOf(arena)})` : ""}`;

export const commandText = ({ command }: Outcome): string => command.map((word) => shellWord(word)).join(" ");

function ratioText({ ratio, low, high }: Figures): string {
  return ratio === null ? NO_FIGURE : `${ratio.toFixed(2)}× (${low?.toFixed(2)}–${high?.toFixed(2)})`;
}

function remarkOn({ kind, untimed, calls, bytes, escapes }: Variant): string {
  if (untimed) return `no time: ${untimed}`;
  if (kind !== "arena") return kind === "malloc" ? "needs no edit" : "";
  const out = escapes.length > 0 ? `, and ${plural(escapes.length, "site")} must stay out` : "";
  return `${plural(calls ?? 0, "call")}, needs ${formatBytes(bytes ?? 0)}${out}`;
}

export function variantsTable({ variants, medianMs }: Outcome): Table {
  return tableOf(variants, [
    ["Variant", ({ name }) => name],
    ["Time", (each) => (each.kind === "baseline" ? formatTime(medianMs) : ratioText(each))],
    ["Verdict", ({ verdict }) => (verdict === "baseline" ? "" : (verdict ?? NO_FIGURE))],
    ["Peak RSS", ({ peakRssBytes }) => (peakRssBytes ? formatBytes(peakRssBytes) : NO_FIGURE)],
    ["Remark", remarkOn],
  ]);
}

export function methodText({ rounds, preload, variants }: Outcome): string {
  if (!variants.some(isTimed)) return "";
  const cost = preload?.ratio
    ? ` The library that gives the arenas takes ${ratioText(preload)} by itself, which is part of their times.`
    : "";
  return `Each ratio is from ${rounds} whole runs in turns, with its 95% interval.${cost}`;
}

export function escapesTable({ escapes }: Variant): Table {
  return tableOf(escapes, [
    ["Site", (site) => site.function],
    ["Line", (site) => (site.caller ? `${placeOf(site)}, from ${placeOf(site.caller)}` : placeOf(site))],
    ["Blocks", ({ allocations }) => formatCount(allocations)],
  ]);
}

export const escapesHeading = (arena: Variant): string =>
  `These blocks outlive the call of ${arena.scope} that made them, so they must stay out of its arena:`;

export const fastestOf = (variants: readonly Variant[], kind: Variant["kind"]): Variant | undefined =>
  variants.filter((each) => each.kind === kind && pays(each)).sort((a, b) => Number(a.ratio) - Number(b.ratio))[0];

const WHAT_TO_WRITE: Readonly<Record<Language, string>> = {
  c: "take blocks from a bump allocator, such as an obstack, and reset it as the function returns. Whatever a block holds besides memory, such as a file, must still be closed.",
  cpp: "make a std::pmr::monotonic_buffer_resource on a buffer that you keep, and give it to std::pmr containers. It runs no destructors, so an object that you place in it yourself must not own a file or a std::string.",
  rust: "keep a bumpalo::Bump, and reset it at each call. It runs no destructors, so a File or a String in it leaks, unless it is in a bumpalo::boxed::Box.",
};

function whatToWrite({ scope, escapes, language }: Variant): string[] {
  const places = escapes.map((each) => each.caller ?? each).map((site) => (site.line ? placeOf(site) : site.function));
  return [
    `To write it: in ${scope}, ${WHAT_TO_WRITE[language ?? "c"]}`,
    ...(places.length > 0
      ? [`Keep the blocks of ${formatList([...new Set(places)], 4)} on the heap, or copy them there.`]
      : []),
    "Other input may let other blocks escape, so try the arena on all that you have.",
  ];
}

/** A rewrite has no call and no check for each block, so it usually saves more, and our arena's time is no reason against one. */
function arenaSentence(arena: Variant, malloc: Variant | undefined): string {
  const saving = `An arena in ${located(arena)} saves ${savingOf(arena)}`;
  const rival = arena.againstMalloc;
  if (!malloc) return `${saving}.`;
  if (rival && pays(rival))
    return `${saving}, and takes ${percent(1 - Number(rival.ratio))} less time than ${malloc.name}.`;
  return `${saving}, which is ${rival?.verdict === "slower" ? "less" : "not clearly more"}. A rewrite can save more than that, since it makes no call for each block. Try one only if ${malloc.name} is not enough.`;
}

function arenaAdvice({ variants, preload }: Outcome, malloc: Variant | undefined): string[] {
  const best = fastestOf(variants, "arena");
  if (best) return [arenaSentence(best, malloc), ...whatToWrite(best)];
  // The library's own cost was measured with the first.
  const first = variants.find((each) => each.kind === "arena" && isTimed(each));
  if (!first || preload?.verdict !== "slower") return [];
  const cost = Number(preload.ratio) - 1;
  if ((Number(first.ratio) - cost) * (1 + noiseOf({})) >= 1) return [];
  return [
    `An arena in ${located(first)} is not seen to pay, but our library's own checks cost ${percent(cost)} of the program's time. A rewrite has none, and may pay.`,
    ...whatToWrite(first),
  ];
}

/** What to do, or why there is nothing to do. */
export function adviceText(outcome: Outcome): string[] {
  const malloc = fastestOf(outcome.variants, "malloc");
  const timed = outcome.variants.filter(isTimed);
  if (timed.length === 0) return ["There is no advice, since no other variant could be timed."];
  const advice = [
    ...(malloc
      ? [
          `Try ${malloc.name} first. It saves ${savingOf(malloc)} with no edit: LD_PRELOAD=${shellWord(malloc.library ?? "")}`,
        ]
      : []),
    ...arenaAdvice(outcome, malloc),
  ];
  if (advice.length > 0) return advice;
  const bound = 1 - Math.min(...timed.map(({ low }) => Number(low)));
  const isOpen = timed.some(({ verdict, ratio }) => verdict === "unresolved" && Number(ratio) < 1) && bound > 0.1;
  const most = bound > 0 ? `None of these saves more than ${Math.ceil(100 * bound)}%.` : "All of these are slower.";
  return [
    isOpen
      ? `Nothing is seen to pay, but the times are noisy. ${most} A larger --budget would tell more.`
      : `Nothing pays. ${most}`,
  ];
}
