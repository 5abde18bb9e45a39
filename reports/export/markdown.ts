import type { Block, Document } from "../document/blocks.js";
import { escapeMarkdown, printable } from "../text/escape.js";
import type { Table } from "../text/table.js";

export function markdownTable({ columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  return [line(columns), `|${"---|".repeat(columns.length)}`, ...rows.map(line)].join("\n");
}

function folded(summary: string, content: string): string {
  return `<details><summary>\n\n${escapeMarkdown(summary)}\n\n</summary>\n\n${content}\n\n</details>`;
}

function blockMarkdown(block: Block, imageOf: (id: string) => string): string {
  const all = (blocks: readonly Block[]): string => blocks.map((each) => blockMarkdown(each, imageOf)).join("\n\n");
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
      return markdownTable(block.table);
    case "fold":
      return folded(block.summary, all(block.blocks));
    case "switch":
      return block.panels
        .slice(0, block.isExclusive ? 1 : undefined)
        .map(({ blocks }) => all(blocks))
        .join("\n\n");
    case "prose":
      return block.prose.markdown.trimEnd();
    case "pictures":
      return block.charts
        .map(({ id, title, subject }) => `![${escapeMarkdown(`${title}: ${subject?.text}`)}](${imageOf(id)})`)
        .join("\n\n");
    case "charts":
      return block.charts
        .flatMap(({ id, title, table }) => [
          `### ${escapeMarkdown(title)}`,
          `![${escapeMarkdown(title)}](${imageOf(id)})`,
          folded("Numbers", markdownTable(table)),
        ])
        .join("\n\n");
  }
}

export function markdownReport({ title, lead, sections }: Document, imageOf: (id: string) => string): string {
  const body = sections.flatMap(({ heading, blocks }) => [
    heading ? `## ${escapeMarkdown(heading)}` : "",
    ...blocks.map((block) => blockMarkdown(block, imageOf)),
  ]);
  return `${[`# ${escapeMarkdown(title)}`, escapeMarkdown(lead), ...body].filter(Boolean).join("\n\n")}\n`;
}
