/** Widths in em, a little above Helvetica's, so that a label also fits in a somewhat wider font. */
const WIDTHS: [RegExp, number][] = [
  [/[ijl.,:;'|! ]/, 0.31],
  [/[ftrI()[\]/\\·-]/, 0.39],
  [/[mwMW@%]/, 0.98],
  [/[A-Z&]/, 0.78],
  [/[ -\u024f]/, 0.6],
];
const OTHER_SCRIPTS = 1.1;

/** Without a canvas Vega takes every character for 0.8 em, and leaves a third of each margin empty. */
export function textWidth(item: { fontSize?: number; fontWeight?: string }, text: unknown): number {
  let ems = 0;
  for (const character of String(text ?? ""))
    ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? OTHER_SCRIPTS;
  return Math.ceil(ems * (item.fontSize ?? 11) * (item.fontWeight === "bold" ? 1.08 : 1));
}
