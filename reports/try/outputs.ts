import { type Block, type Document, paragraph } from "../document/blocks.js";
import { type Palette, paragraphs, terminalTable, wrapped } from "../export/terminal-layout.js";
import { printable } from "../text/escape.js";
import type { Outcome } from "./outcome.js";
import { adviceText, commandText, escapesHeading, escapesTable, methodText, variantsTable } from "./words.js";

const withEscapes = ({ variants }: Outcome): Outcome["variants"] =>
  variants.filter(({ escapes }) => escapes.length > 0);

/** It ends with the advice. */
export function tryText(outcome: Outcome, palette: Palette, width: number): string {
  const lines = (texts: readonly string[]): string[] =>
    texts.filter(Boolean).map((text) => wrapped(printable(text), width));
  return paragraphs([
    [terminalTable(variantsTable(outcome), palette, width, [0, 4]), ...lines([methodText(outcome)]).map(palette.dim)],
    ...withEscapes(outcome).map((arena) => [
      ...lines([escapesHeading(arena)]),
      terminalTable(escapesTable(arena), palette, width),
    ]),
    lines(outcome.notes.map((note) => `Note: ${note}`)),
    lines(adviceText(outcome)),
  ]);
}

export function tryDocument(outcome: Outcome): Document {
  const escapes = withEscapes(outcome).flatMap((arena): Block[] => [
    ...paragraph(escapesHeading(arena)),
    { kind: "table", table: escapesTable(arena) },
  ]);
  const advice = [
    ...adviceText(outcome).flatMap((text) => paragraph(text)),
    ...outcome.notes.flatMap((note) => paragraph(note, "warning")),
  ];
  const times: Block[] = [{ kind: "table", table: variantsTable(outcome) }, ...paragraph(methodText(outcome), "quiet")];
  return {
    title: "What another allocator or an arena would save",
    lead: `${commandText(outcome)}, on ${outcome.machine}.`,
    sections: [
      { id: "recommendation", heading: "What to do", blocks: advice },
      { id: "variants", heading: "Time and memory", blocks: times },
      ...(escapes.length > 0 ? [{ id: "escapes", heading: "Blocks that escape", blocks: escapes }] : []),
    ],
  };
}
