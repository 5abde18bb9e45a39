import { shellWord } from "../results/command.js";
import { NO_FIGURE } from "../text/cells.js";
import { type Table, tableOf } from "../text/table.js";
import { formatBytes, formatCount, formatList, formatTime, plural } from "../text/units.js";
import type { Escape, Figures, Language, Outcome, Variant } from "./outcome.js";

const percent = (share: number): string => `${Math.max(1, Math.round(100 * share))}%`;
const pays = ({ verdict }: Figures): boolean => verdict === "faster";
const placeOf = ({ file, line }: Pick<Escape, "file" | "line">): string =>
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

export function methodText({ rounds, preload }: Outcome): string {
  if (rounds === 0) return "";
  const cost = preload?.ratio
    ? ` The library that gives the arenas takes ${ratioText(preload)} by itself, which is part of their times.`
    : "";
  return `Each ratio is from ${rounds} whole runs in turns, with its 95% interval.${cost}`;
}

export function escapesTable({ escapes }: Variant): Table {
  return tableOf(escapes, [
    ["Site", (site) => site.function],
    ["Line", placeOf],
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

function arenaAdvice(arena: Variant, malloc: Variant | undefined): string[] {
  const saving = `An arena in ${located(arena)} saves ${percent(1 - Number(arena.ratio))}`;
  const { againstMalloc: rival, escapes, language } = arena;
  if (malloc && !(rival && pays(rival)))
    return [
      `${saving}, which is ${rival?.verdict === "slower" ? "less" : "not clearly more"}, so it is not worth the edit.`,
    ];
  const out = formatList(
    escapes.map((site) => (site.line ? placeOf(site) : site.function)),
    4,
  );
  return [
    malloc ? `${saving}, and takes ${percent(1 - Number(rival?.ratio))} less time than ${malloc.name}.` : `${saving}.`,
    `To write it: in ${arena.scope}, ${WHAT_TO_WRITE[language ?? "c"]}`,
    ...(escapes.length > 0 ? [`Keep the blocks of ${out} on the heap.`] : []),
    "Other input may let other blocks escape, so try the arena on all that you have.",
  ];
}

/** What to do, or why there is nothing to do. */
export function adviceText({ variants }: Outcome): string[] {
  const [malloc, arena] = [fastestOf(variants, "malloc"), fastestOf(variants, "arena")];
  const timed = variants.filter(({ kind, low }) => kind !== "baseline" && low !== null);
  if (timed.length === 0) return ["There is no advice, since no other variant could be timed."];
  const bound = 1 - Math.min(...timed.map(({ low }) => Number(low)));
  if (!malloc && !arena) {
    const isOpen = timed.some(({ verdict, ratio }) => verdict === "unresolved" && Number(ratio) < 1) && bound > 0.1;
    const most = bound > 0 ? `None of these saves more than ${Math.ceil(100 * bound)}%.` : "All of these are slower.";
    return [
      isOpen
        ? `Nothing is seen to pay, but the times are noisy. ${most} A larger --budget would tell more.`
        : `Nothing pays. ${most}`,
    ];
  }
  return [
    ...(malloc
      ? [
          `Try ${malloc.name} first. It saves ${percent(1 - Number(malloc.ratio))} with no edit: LD_PRELOAD=${shellWord(malloc.library ?? "")}`,
        ]
      : []),
    ...(arena ? arenaAdvice(arena, malloc) : []),
  ];
}
