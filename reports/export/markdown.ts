import type { Block, Document } from "../document/blocks.js";
import { escapeMarkdown, printable } from "../text/escape.js";
import type { Table } from "../text/table.js";

export function markdownTable({ columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  return [line(columns), `|${"---|".repeat(columns.length)}`, ...rows.map(line)].join("\n");
}

function folded(summary: string, table: Table): string {
  return `<details><summary>\n\n${escapeMarkdown(summary)}\n\n</summary>\n\n${markdownTable(table)}\n\n</details>`;
}

function blockMarkdown(block: Block, imageOf: (id: string) => string): string {
  switch (block.kind) {
    case "text":
      return (block.tone === "warning" ? "> " : "") + escapeMarkdown(block.text);
    case "heading":
      return `### ${escapeMarkdown(block.text)}`;
    case "facts":
      return block.facts.map(([label, text]) => `- **${escapeMarkdown(label)}:** ${escapeMarkdown(text)}`).join("\n");
    case "links":
      return block.links.map(({ href, text }) => `[${escapeMarkdown(text)}](${href})`).join(" · ");
    case "code":
      // Indented, because no text can end that as backticks would end a fence.
      return block.text
        .split("\n")
        .map((line) => `    ${printable(line)}`)
        .join("\n");
    case "table":
      return block.foldedAs ? folded(block.foldedAs, block.table) : markdownTable(block.table);
    case "charts":
      return block.charts
        .flatMap(({ id, title, caption, table }) => [
          `### ${escapeMarkdown(title)}`,
          `![${escapeMarkdown(title)}](${imageOf(id)})`,
          escapeMarkdown(caption),
          folded("Numbers", table),
        ])
        .join("\n\n");
  }
}

export function markdownReport({ title, lead, sections }: Document, imageOf: (id: string) => string): string {
  const body = sections.flatMap(({ heading, blocks }) => [
    `## ${escapeMarkdown(heading)}`,
    ...blocks.map((block) => blockMarkdown(block, imageOf)),
  ]);
  return `${[`# ${escapeMarkdown(title)}`, escapeMarkdown(lead), ...body].join("\n\n")}\n`;
}
