import { stripVTControlCharacters } from "node:util";
import CliTable from "cli-table3";
import type colors from "picocolors";
import { sum } from "../statistics/averages.js";
import { printable } from "../text/escape.js";
import type { Table } from "../text/table.js";

// How tables and prose are fitted to a terminal.

export type Palette = ReturnType<typeof colors.createColors>;

const BORDERS =
  "top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid middle";
const NO_BORDERS = Object.fromEntries(BORDERS.split(" ").map((name) => [name, ""]));

function tint(text: string, palette: Palette): string {
  if (/^(faster|safe|refused|rejected)[†*]*$/.test(text)) return palette.green(text);
  if (/^(slower|leak)†?$/.test(text)) return palette.yellow(text);
  return /\(leaks\)$|^(corrupt†?|crash†?|error|timeout|wrong result|stack overflow|out of memory|workload at fault)$/.test(
    text,
  )
    ? palette.red(text)
    : text;
}

/** Takes out the middle, since names of one kind tend to differ at either end. */
export function cut(name: string, width: number): string {
  const letters = [...name];
  if (letters.length <= width) return name;
  const tail = (width - 1) >> 1;
  return `${letters.slice(0, width - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
}

/** Every line keeps the indent of the first. A word that is wider than a line is cut. */
export function wrapped(text: string, width: number): string {
  const indent = " ".repeat(text.length - text.trimStart().length);
  const room = Math.max(1, width - indent.length);
  const words = text.trimStart().replace(/\S+/g, (word) => cut(word, room));
  return words.replace(new RegExp(`(.{1,${room}})(?: +|$)`, "gu"), `${indent}$1\n`).trimEnd();
}

/** The least that a column keeps, and what it must make do with if the table is then still too wide. */
const NARROWEST = [
  { prose: 16, name: 36 },
  { prose: 11, name: 36 },
  { prose: 11, name: 20 },
];

const widthsOf = ({ columns, rows }: Table): number[] =>
  columns.map((name, index) =>
    Math.max(...[name, ...rows.map((row) => row[index])].map((text) => printable(text).length)),
  );

/**
 * Where the table is too wide, the widest columns give way first: those of prose are wrapped, and long names are cut.
 * @param prose The numbers of the columns that may wrap.
 */
export function terminalTable(
  table: Table,
  palette: Palette,
  width = Number.POSITIVE_INFINITY,
  prose: readonly number[] = [],
): string {
  const limits = widthsOf(table);
  for (const narrowest of NARROWEST) {
    // Prose keeps room for the name of a type.
    const least = limits.map((_, index) => {
      if (!prose.includes(index)) return narrowest.name;
      const words = table.rows.flatMap(
        (row) => row[index].match(/\S+/g)?.map((word) => /^ */.exec(row[index]) + word) ?? [],
      );
      return Math.max(narrowest.prose, ...words.map(({ length }) => Math.min(length, narrowest.name)));
    });
    while (sum(limits) + 2 * limits.length > width) {
      const spare = limits.map((limit, index) => limit - least[index]);
      if (Math.max(...spare) <= 0) break;
      limits[spare.indexOf(Math.max(...spare))]--;
    }
  }
  const fitted = (text: string, index: number): string =>
    printable(text).length <= limits[index]
      ? printable(text)
      : (prose.includes(index) ? wrapped : cut)(printable(text), limits[index]);
  const drawn = new CliTable({
    chars: NO_BORDERS,
    style: { "padding-left": 2, "padding-right": 0, head: [], border: [] },
  });
  drawn.push(table.columns.map((name, index) => palette.dim(fitted(name, index))));
  for (const row of table.rows)
    drawn.push(row.map((text, index) => (index ? tint(fitted(text, index), palette) : fitted(text, 0))));
  return drawn.toString().replace(/ +$/gm, "");
}

/** A table of prose. Where it cannot be made to fit, each row is a paragraph under its first cell. */
export function tableOrParagraphs(table: Table, palette: Palette, width: number, prose: readonly number[]): string {
  const drawn = terminalTable(table, palette, width, prose);
  const drawnLines = stripVTControlCharacters(drawn).split("\n");
  if (drawnLines.every(({ length }) => length <= width)) return drawn;
  const [title, ...columns] = table.columns;
  const lines = table.rows.flatMap(([first, ...cells]) => {
    const said = cells.flatMap((text, index) => (text ? `${columns[index]} ${text}` : []));
    return [`  ${first}`, ...(said.length > 0 ? [`      ${said.join(". ")}.`] : [])];
  });
  return [palette.dim(`  ${title}`), ...lines.map((line) => wrapped(printable(line), width))].join("\n");
}

/** A table that may be too wide, in parts that each have its first column. */
export function inParts(table: Table, palette: Palette, width: number): string[][] {
  const widths = widthsOf(table).map((each, index) => 2 + (index === 0 ? Math.min(each, NARROWEST[0].name) : each));
  const parts: number[][] = [];
  for (const index of [...widths.keys()].slice(1)) {
    const last = parts.at(-1);
    if (last && sum([...last, index].map((each) => widths[each])) <= width) last.push(index);
    else parts.push([0, index]);
  }
  return parts.map((part) => {
    const keep = (row: readonly string[]): string[] => part.map((index) => row[index]);
    const rows = table.rows.map(([name, ...rest]) => keep([cut(name, widths[0] - 2), ...rest]));
    return [terminalTable({ columns: keep(table.columns), rows }, palette, width)];
  });
}

export const paragraphs = (blocks: readonly (readonly string[])[]): string =>
  blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
