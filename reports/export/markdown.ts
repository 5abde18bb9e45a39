import { type Block, type Document, panelTitle } from "../document/blocks.js";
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
        .map((panel, index) =>
          index === 0 ? all(panel.blocks) : folded(panelTitle(block.axes, panel), all(panel.blocks)),
        )
        .join("\n\n");
    case "charts":
      return block.charts
        .flatMap(({ id, title, caption, table }) => [
          `### ${escapeMarkdown(title)}`,
          `![${escapeMarkdown(title)}](${imageOf(id)})`,
          escapeMarkdown(caption),
          folded("Numbers", markdownTable(table)),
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
